import { clip } from "../render/budget.ts";
import type { Span, SymbolFact } from "./facts.ts";
import { lineFinder } from "./offsets.ts";

const MAX_SIGNATURE = 120;

type Described = Pick<SymbolFact, "name" | "kind"> & Partial<SymbolFact>;

/** For `addImplied`: makes the symbols that a framework reads out of a file's strings and comments. */
export function symbolMaker(text: string): (span: Span, described: Described) => SymbolFact {
  let lineAt: ((offset: number) => number) | undefined;
  return ({ start, end }, described) => {
    lineAt ??= lineFinder(text);
    const [firstLine = ""] = text.slice(start, Math.min(end, start + 2 * MAX_SIGNATURE)).split("\n");
    return {
      parent: null,
      enclosing: null,
      namespace: null,
      signature: clip(firstLine.trim(), MAX_SIGNATURE),
      parameters: null,
      returnType: null,
      doc: null,
      start,
      end,
      leadStart: start,
      startLine: lineAt(start),
      endLine: lineAt(end - 1),
      nameLine: lineAt(start),
      ...described,
    };
  };
}
