import type { LocatedSymbol } from "../../store/code-index.ts";
import { contains } from "../../syntax/offsets.ts";
import { Budget } from "../budget.ts";
import { CallGraph } from "../call-graph.ts";
import type { Route } from "../routes/route.ts";
import { readRoutes } from "../routes/route-table.ts";
import { type LinkedFiles, ValueReader } from "./value-reader.ts";

export class LinkedGraph extends CallGraph {
  constructor(
    private readonly files: LinkedFiles,
    private readonly plain: CallGraph,
    private readonly links_: { version?: number; routes?: Route[] } = {},
  ) {
    super(...plain.parts);
  }

  override charging(budget: Budget): LinkedGraph {
    return new LinkedGraph(this.files, this.plain.charging(budget), this.links_);
  }

  get routes(): Route[] {
    const { code } = this.files;
    if (this.links_.version !== code.version) {
      const reader = new ValueReader(this.files, this.plain.charging(new Budget()));
      Object.assign(this.links_, { version: code.version, routes: code.reading(() => readRoutes(reader)) });
    }
    return this.links_.routes ?? [];
  }

  /** Those whose handler is this symbol, or is written in place around this offset. */
  handledAt(path: string, offset: number, symbol: LocatedSymbol | null): Route[] {
    return this.routes.filter(({ handler, isInline }) => {
      if (handler?.path !== path) return false;
      return isInline ? contains(handler.symbol, offset) : handler.symbol.start === symbol?.symbol.start;
    });
  }
}
