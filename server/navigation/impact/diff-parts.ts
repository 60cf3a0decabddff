// A diff, cut at the borders of definitions.

import { existsSync } from "node:fs";
import { isBinaryDocument, isNotebook } from "../../indexing/classify.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { DiffFile, DiffPart, DiffReply, DiffRow } from "../../protocol/page.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import { maskSecrets } from "../../text/secrets.ts";
import { FileText, fileText } from "../files/file-text.ts";
import type { Navigation } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { rowOf } from "../symbols/rows.ts";
import { oldTextOf } from "./breakage.ts";
import { type ChangedFile, readDiff, WHOLE_FILE } from "./git-diff.ts";

const CONTEXT_LINES = 3;

/** One line of the old or the new text, with the definition that holds it. */
interface OwnedRow {
  row: DiffRow;
  owner: SymbolFact | undefined;
}

export async function diffByDefinition(
  navigation: Navigation,
  { base, limit }: { base?: string | undefined; limit: number },
): Promise<DiffReply> {
  const { files } = await readDiff(navigation.paths, navigation.folders, base);
  const first = files.toSorted((a, b) => (a.path < b.path ? -1 : 1)).slice(0, limit);
  return { files: await Promise.all(first.map((changed) => fileOf(navigation, changed))), total_files: files.length };
}

async function fileOf(navigation: Navigation, changed: ChangedFile): Promise<DiffFile> {
  const { path: file, hunks } = changed;
  if (!existsSync(navigation.paths.absolute(file))) return { file, change: "removed", is_shown: false, parts: [] };
  const change = changed.isNew ? "added" : "edited";
  const isShown = navigation.files.indexed.has(file) && !isBinaryDocument(file) && !isNotebook(file);
  if (!isShown || navigation.isPending?.(file)) return { file, change, is_shown: false, parts: [] };

  const source = fileText(navigation, file);
  const symbols = navigation.code.symbolsOf(file);
  const isWhole = hunks.includes(WHOLE_FILE);
  const oldText = isWhole ? "" : oldTextOf(navigation, changed);
  // The removed lines come from git, so they are masked here.
  const parsed = isWhole ? undefined : await navigation.parseText(file, oldText);
  const before = {
    source: new FileText(parsed?.text ?? maskSecrets(oldText, file)),
    symbols: parsed?.outline.symbols ?? [],
  };
  const rows = ownedRows(isWhole ? [{ line: 1, added: source.lineCount, removed: [] }] : hunks, before, {
    source,
    symbols,
  });

  const language = navigation.code.file(file)?.language ?? null;
  const oldNames = new Set(before.symbols.map(qualifiedName));
  const parts = [...groupBy(rows, ({ owner }) => owner ?? "loose")].flatMap(([owner, own]): DiffPart[] => {
    const all = own.map(({ row }) => row);
    const shown = all.filter((_, at) =>
      all.slice(Math.max(0, at - CONTEXT_LINES), at + CONTEXT_LINES + 1).some(isChanged),
    );
    const textOf = (row: DiffRow): string => ("removed" in row ? row.removed : source.line(row.line));
    if (!all.some((row) => isChanged(row) && textOf(row).trim())) return [];
    if (owner === "loose") return [{ name: null, symbol: null, change: "edited", rows: shown }];
    const name = qualifiedName(owner);
    if (!symbols.includes(owner)) return [{ name, symbol: null, change: "removed", rows: shown }];
    const isNew = !oldNames.has(name) && all.every((row) => "line" in row && row.is_added);
    const symbol = rowOf(navigation, { path: file, language, symbol: owner });
    return [{ name, symbol, change: isNew ? "added" : "edited", rows: shown }];
  });
  return { file, change, is_shown: true, parts };
}

function isChanged(row: DiffRow): boolean {
  return "removed" in row || row.is_added;
}

interface Version {
  source: FileText;
  symbols: SymbolFact[];
}

/** Every line of the new text, with the removed ones where they stood. */
function ownedRows(hunks: ChangedFile["hunks"], before: Version, after: Version): OwnedRow[] {
  const [oldOwners, owners] = [ownersByLine(before), ownersByLine(after)];
  const byName = groupBy(after.symbols, qualifiedName);
  const rows: OwnedRow[] = [];
  let next = 1;
  let oldNext = 1;
  const takeUpTo = (end: number, is_added: boolean): void => {
    for (; next < end; next++) {
      rows.push({ row: { line: next, is_added }, owner: owners[next] });
      if (!is_added) oldNext++;
    }
  };
  for (const { line, added, removed } of hunks) {
    takeUpTo(added === 0 ? line + 1 : line, false);
    const [first, end] = [oldNext, oldNext + removed.length];
    /** A definition that was renamed, or has namesakes, goes on in the lines around the removed one. */
    const successorOf = (old: SymbolFact): SymbolFact | undefined => {
      const named = byName.get(qualifiedName(old)) ?? [];
      if (named.length === 1) return named[0];
      // git may take its last lines for those of a neighbour that ends alike.
      const isGone = first <= old.nameLine && (old.endLine < end || added === 0);
      return isGone ? old : owners[old.endLine >= end ? next + added : next - 1];
    };
    for (; oldNext < end; oldNext++) {
      const old = oldOwners[oldNext];
      rows.push({ row: { removed: before.source.line(oldNext) }, owner: old && successorOf(old) });
    }
    takeUpTo(next + added, true);
  }
  takeUpTo(after.source.lineCount + 1, false);
  return rows;
}

/** The innermost definition that others can name, with its comment and decorators. */
function ownersByLine({ source, symbols }: Version): (SymbolFact | undefined)[] {
  const owners = new Array<SymbolFact | undefined>(source.lineCount + 1);
  for (const symbol of symbols)
    if (!symbol.scope) owners.fill(symbol, source.lineAt(symbol.leadStart), symbol.endLine + 1);
  return owners;
}
