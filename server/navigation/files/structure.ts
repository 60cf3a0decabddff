import { posix } from "node:path";
import { BrainError } from "../../platform/errors.ts";
import type { FileSymbols, StructureReply } from "../../protocol/navigation.ts";
import { clip } from "../../render/budget.ts";
import { fileRemark } from "../../render/rows.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import type { CheckoutFile } from "../checkout-index.ts";
import { type Navigation, symbolsIn } from "../navigation.ts";
import { annotatedFiles, notedFile, rowOf } from "../symbols/rows.ts";
import { FileTree } from "./file-tree.ts";
import { findFile, storedPath } from "./find-file.ts";
import { filesUnder } from "./path-filter.ts";

interface StructureRequest {
  /** 0 is unlimited. */
  depth?: number | undefined;
  /** 1 adds each file's top-level symbols, 2 their members, 3 their source. */
  detail: number;
  /** Only this folder or file. */
  path?: string | undefined;
  /** Without `depth`, folders are opened as far as fits in so many tokens. */
  budget?: number | undefined;
}

/** Creating a session returns the symbols, and must stay quick on a project that has a million. */
const MAX_STRUCTURE_SYMBOLS = 20_000;
const MAX_STRUCTURE_SOURCE = 8_000_000;

export function structure(navigation: Navigation, request: StructureRequest): StructureReply {
  const { files, base } = select(navigation, request.path);
  const { depth, budget } = request;
  const fileTree = new FileTree(files, base, (path) => fileRemark(notedFile(navigation, path)));
  const { tree, shown } =
    depth === undefined && budget ? fileTree.drawWithin(budget) : fileTree.drawToDepth(depth || Infinity);
  const reply = {
    tree,
    file_count: files.length,
    language_breakdown: languagesOf(files),
    annotated_files: annotatedFiles(navigation, shown),
  };
  return request.detail ? { ...reply, detail: request.detail, ...symbolsOf(navigation, shown, request.detail) } : reply;
}

function select(navigation: Navigation, name: string | undefined): { files: CheckoutFile[]; base: string } {
  const files = filesUnder(navigation, name);
  const base = name === undefined ? "" : storedPath(navigation, name);
  const [first] = files;
  if (name === undefined || base === "") return { files, base };
  if (!first) {
    // A skipped file has a reason, and a misspelt one suggestions.
    if (posix.extname(name)) findFile(navigation, name);
    throw new BrainError(
      "not_found",
      `No indexed file is in '${clip(base, 300)}'. Leave the path out to see the folders.`,
    );
  }
  // The index may spell it in the other Unicode form.
  const spelt = first.path.split("/").slice(0, base.split("/").length).join("/");
  return { files, base: spelt === first.path ? posix.dirname(spelt).replace(/^\.$/, "") : spelt };
}

function languagesOf(files: CheckoutFile[]): StructureReply["language_breakdown"] {
  const counts = new Map<string, number>();
  for (const { language } of files) counts.set(language ?? "other", (counts.get(language ?? "other") ?? 0) + 1);
  return [...counts]
    .map(([language, count]) => ({ language, count }))
    .sort((a, b) => b.count - a.count || (a.language < b.language ? -1 : 1));
}

function symbolsOf(
  navigation: Navigation,
  paths: string[],
  detail: number,
): { file_symbols: FileSymbols[]; truncated: boolean } {
  const listed: FileSymbols[] = [];
  let symbolCount = 0;
  let sourceLength = 0;
  for (const path of paths) {
    const all = navigation.code.symbolsOf(path);
    const wanted = symbolsIn(navigation, path).filter(
      ({ symbol }) => !symbol.scope && (detail > 1 || isTopLevel(symbol, all)),
    );
    if (wanted.length === 0) continue;
    if (symbolCount >= MAX_STRUCTURE_SYMBOLS || sourceLength >= MAX_STRUCTURE_SOURCE) {
      return { file_symbols: listed, truncated: true };
    }
    const text = detail > 2 ? navigation.code.textOf(path) : null;
    const symbols = wanted.map((located) => {
      const { symbol } = located;
      const { file: _, ...row } = rowOf(navigation, located);
      if (text === null) return row;
      sourceLength += symbol.end - symbol.start;
      return { ...row, source: text.slice(symbol.start, symbol.end) };
    });
    symbolCount += symbols.length;
    listed.push({ file: path, symbols });
  }
  return { file_symbols: listed, truncated: false };
}

/** Modules that only wrap a file, as in Ruby and Elixir, do not hide what is in them. */
function isTopLevel({ enclosing, parent, kind }: SymbolFact, all: SymbolFact[]): boolean {
  if (enclosing === null) return parent === null;
  const outer = all[enclosing];
  return outer?.kind === "module" && kind !== "method" && isTopLevel(outer, all);
}
