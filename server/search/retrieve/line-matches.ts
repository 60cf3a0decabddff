import { best } from "../../platform/top-k.ts";
import type { FileKind } from "../../store/format/file-record.ts";
import type { SearchFilter } from "../../store/search-filter.ts";
import { CHUNKS_PER_FILE, type SearchStore } from "../../store/search-store.ts";
import { ENGLISH } from "../../text/messages.ts";
import { escapeRegex } from "../../text/regex.ts";
import { termsOfWord, wordsOf } from "../../text/tokens.ts";
import { unicodeForms } from "../../text/unicode-forms.ts";
import type { Query } from "../query/query.ts";
import { layerOf } from "./layers.ts";

/** The lines that hold one text: an alternative of the pattern, a literal of the query, or a translation's key. */
export interface LineMatches {
  kind: "pattern" | "literal" | "key";
  /** From 0 to 1: how much a match says. It is less the more files have one. */
  weight: number;
  /** By file id. */
  lines: Map<number, number[]>;
}

/** For each alternative of a pattern, the lines that it matches, by path. A common one has only each file's first. */
export type PatternLines = ReadonlyMap<string, ReadonlyMap<string, number[]>>;

export interface Lookup {
  store: SearchStore;
  filter: SearchFilter;
  /** The files that the query's words and meaning chose. */
  nominated: ReadonlySet<number>;
}

/** A file that has all the words of a text in one chunk, and so may hold it. */
export interface Holder extends FileKind {
  id: number;
  isMessages: boolean;
}

/** Of the files that may hold a text, or that match an alternative, so many are read. */
const MAX_READ = { literal: 16, quotation: 200, messages: 3, pattern: 40 };
const MAX_LINES_PER_FILE = 20;

export function rarityOf(fileCount: number): number {
  return 1 / Math.sqrt(Math.max(1, fileCount));
}

/** A literal or a key that at most three files hold. */
export function isRareText({ kind, weight }: LineMatches): boolean {
  return kind !== "pattern" && weight >= rarityOf(3);
}

export async function matchPattern(
  pattern: PatternLines,
  { store, filter, nominated }: Lookup,
): Promise<LineMatches[]> {
  const chosen = (await store.records([...nominated])).map(({ path }) => path);
  const all: LineMatches[] = [];
  for (const byPath of pattern.values()) {
    // They come with production code first.
    const paths = new Set([
      ...[...byPath.keys()].slice(0, MAX_READ.pattern),
      ...chosen.filter((path) => byPath.has(path)),
    ]);
    const records = await store.records(await store.findByPaths([...paths], filter));
    const inCode = records.filter((file) => file.sourceType === "code" && layerOf(file) !== "messages").length;
    const lines = new Map(records.map(({ id, path }) => [id, byPath.get(path) ?? []]));
    all.push({ kind: "pattern", weight: rarityOf((inCode * byPath.size) / Math.max(1, records.length)), lines });
  }
  return all;
}

/** A literal is looked for as it is written, and only failing that in any case. */
export async function matchLiterals({ literals, isQuotation }: Query, lookup: Lookup): Promise<LineMatches[]> {
  const holders = await holdersOf(literals, lookup);
  const all: LineMatches[] = [];
  for (const [position, literal] of literals.entries()) {
    const possible = holders[position] ?? [];
    const read = likeliest(possible, lookup, isQuotation ? MAX_READ.quotation : MAX_READ.literal);
    const source = unicodeForms(literal).map(sourceOf).join("|");
    let lines = await linesMatching(new RegExp(source, "g"), read, lookup.store);
    if (lines.size === 0) lines = await linesMatching(new RegExp(source, "gi"), read, lookup.store);
    if (lines.size === 0) continue;
    // One language's file stands for the others that repeat it.
    for (const { id } of read.filter((file) => file.isMessages && lines.has(file.id)).slice(1)) lines.delete(id);
    const countCode = (files: Holder[]): number =>
      files.filter(({ sourceType, isMessages }) => sourceType === "code" && !isMessages).length;
    const found = countCode(read.filter(({ id }) => lines.has(id)));
    // The files that were not read are taken to hold it as often as those that were.
    all.push({
      kind: "literal",
      weight: rarityOf((found * countCode(possible)) / Math.max(1, countCode(read))),
      lines,
    });
  }
  return all;
}

/** A file may break the text's lines, and escape or curl its apostrophes. */
function sourceOf(literal: string): string {
  return escapeRegex(literal).replace(/\s+/g, "\\s+").replace(/['’]/g, "\\\\?['’]");
}

export async function holdersOf(texts: string[], { store, filter }: Lookup): Promise<Holder[][]> {
  const groups = texts.map((text) => [...new Set(wordsOf(text).flatMap((word) => termsOfWord(word)[0] ?? []))]);
  const asked = groups.filter(({ length }) => length > 0);
  if (asked.length === 0) return texts.map(() => []);
  const { keys, kindOf } = await store.findChunks(asked, filter);
  return groups.map((group) => {
    const ids = new Set(keys[asked.indexOf(group)]?.map((key) => Math.floor(key / CHUNKS_PER_FILE)));
    return [...ids].flatMap((id) => {
      const kind = kindOf(id);
      if (!kind) return [];
      const { path, language, sourceType } = kind;
      return { id, path, language, sourceType, isMessages: layerOf(kind) === "messages" };
    });
  });
}

/** As many as are worth reading. Ties fall by path, so that they do not fall by the order of indexing. */
export function likeliest(holders: Holder[], { nominated }: Lookup, count = MAX_READ.literal): Holder[] {
  const inOrder = holders.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  const messages = inOrder.filter(({ isMessages }) => isMessages);
  const others = inOrder.filter(({ isMessages }) => !isMessages);
  return [
    ...best(messages, MAX_READ.messages, ({ id, path }) => 2 * Number(ENGLISH.test(path)) + Number(nominated.has(id))),
    ...best(others, count, ({ id, sourceType }) => Number(nominated.has(id)) + Number(sourceType === "code")),
  ];
}

export async function linesMatching(text: RegExp, files: Holder[], store: SearchStore): Promise<Map<number, number[]>> {
  const byFile = new Map<number, number[]>();
  for (const { id } of files) {
    const content = (await store.content(id))?.text ?? "";
    const lines = new Set<number>();
    let line = 1;
    let lineEnd = content.indexOf("\n");
    for (const { index } of content.matchAll(text)) {
      for (; lineEnd >= 0 && lineEnd < index; line++) lineEnd = content.indexOf("\n", lineEnd + 1);
      lines.add(line);
      if (lines.size === MAX_LINES_PER_FILE) break;
    }
    if (lines.size > 0) byFile.set(id, [...lines]);
  }
  return byFile;
}
