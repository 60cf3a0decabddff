import { existsSync, statSync } from "node:fs";
import { type Command, Option } from "commander";
import { renderImpact, renderImpactMermaid } from "../../server/render/impact.ts";
import type { TextOptions } from "../../server/render/rows.ts";
import { renderImplementation, renderOverview, renderSymbols, renderVariables } from "../../server/render/symbols.ts";
import { renderCallees, renderCallers, renderTests } from "../../server/render/uses.ts";
import { fileArgument, type SymbolFlags, symbolOptions, symbolQuery } from "./arguments.ts";
import { type ReadFlags, readCommand, showRead } from "./navigation.ts";
import { integer } from "./options.ts";

interface ListFlags extends ReadFlags, SymbolFlags {
  limit?: number;
}

interface SymbolsFlags extends ListFlags {
  kind?: string;
}

interface ImpactFlags extends ListFlags {
  base?: string;
  depth?: number;
  format?: "text" | "mermaid";
}

const SOURCE_BUDGET = 6000;

export function register(program: Command): void {
  const aboutSymbol = (usage: string, description: string, budget?: number): Command =>
    symbolOptions(readCommand(program, usage, description, budget));

  const addList = <Reply extends object>(
    name: string,
    description: string,
    path: string,
    render: (reply: Reply, options: TextOptions) => string,
  ): void => {
    aboutSymbol(`${name} <name>`, description)
      .option("-n, --limit <count>", "the most entries in a list", integer(1))
      .action((symbol: string, flags: ListFlags) =>
        showRead(path, { ...symbolQuery(symbol, flags), limit: flags.limit }, flags, render),
      );
  };

  addList("symbol", "a symbol's source, notes, callers, callees and tests", "/symbols/overview", renderOverview);

  readCommand(program, "symbols [text]", "list symbols, or find those whose name contains a text")
    .option("-f, --file <path>", "only in this file or folder")
    .option("-k, --kind <kind>", "only this kind, such as function, method or class")
    .option("-n, --limit <count>", "how many (default: 100, or 20 with a text)", integer(1))
    .action((text: string | undefined, flags: SymbolsFlags) => {
      const { kind, limit } = flags;
      const file = flags.file && fileArgument(flags.file);
      if (text) return showRead("/symbols/search", { q: text, file, kind, limit }, flags, renderSymbols);
      const isFolder = file !== undefined && existsSync(file) && statSync(file).isDirectory();
      return showRead("/symbols", { [isFolder ? "path" : "file"]: file, kind, limit }, flags, renderSymbols);
    });

  aboutSymbol("impl <name>", "a symbol's source", SOURCE_BUDGET).action((name: string, flags: ListFlags) =>
    showRead("/symbols/implementation", symbolQuery(name, flags), flags, renderImplementation),
  );

  addList("callers", "what calls or otherwise uses a symbol", "/symbols/callers", renderCallers);
  addList("callees", "what a symbol calls", "/symbols/callees", renderCallees);
  addList("tests", "the tests that use a symbol", "/symbols/tests", renderTests);

  aboutSymbol("variables <function>", "a function's local variables").action((name: string, flags: ListFlags) => {
    const { symbol, ...place } = symbolQuery(name, flags);
    return showRead("/symbols/variables", { function: symbol, ...place }, flags, renderVariables);
  });

  aboutSymbol("impact [name]", "what depends on a symbol, a --file or the git diff, and which tests to run")
    .option("--base <commit>", "diff from where the branch left this commit (default: the last commit)")
    .option("-d, --depth <steps>", "how far to follow (default: to the end)", integer(0))
    .option("-n, --limit <count>", "the most dependents to follow (default: 300)", integer(1))
    .addOption(new Option("--format <format>", "mermaid draws it").choices(["text", "mermaid"]))
    .action((name: string | undefined, flags: ImpactFlags) => {
      const { base, depth, limit, format } = flags;
      const query = { ...symbolQuery(name ?? "", flags), base, depth, limit };
      return showRead("/impact", query, flags, format === "mermaid" ? renderImpactMermaid : renderImpact);
    });
}
