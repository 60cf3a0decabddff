import { unique } from "../../graph/memo.ts";
import { isMarkupLanguage } from "../../indexing/classify.ts";
import type { SkipReason } from "../../protocol/indexing.ts";
import type { FileCount } from "../../protocol/relations.ts";
import { mainWordOf, occurrencesOf } from "../../syntax/mentions.ts";
import type { CheckoutIndex } from "../checkout-index.ts";
import { type FileHits, MatchingLines, type Searched } from "./matching-lines.ts";
import { Ripgrep } from "./ripgrep.ts";

interface Holders {
  indexed: string[];
  unindexed: FileCount[];
}

/** Text that is not worth indexing. A file of secrets is not even counted. */
const COUNTED: SkipReason[] = ["lockfile", "minified", "too_large"];
/** A command line has a limit, which is lowest on Windows. */
const WORDS_PER_SEARCH = 200;

/** The files in which `grep -w` finds each of these names. The index alone would miss `$total` and `total?` for `total`. */
export async function filesHolding(index: CheckoutIndex, names: string[]): Promise<(name: string) => Holders> {
  const { code, files } = index;
  const words = unique(names.flatMap((name) => mainWordOf(name) ?? []));
  for (const word of words) code.needs?.word(word);
  const indexed = [...files.read.values()];
  const skipped = [...files.skipped].flatMap(([path, { reason }]) =>
    COUNTED.includes(reason) ? { path, textStart: 0 } : [],
  );
  // Of a page, the index may have only the prose.
  const partlyIndexed = [...skipped, ...indexed.filter(({ language }) => isMarkupLanguage(language))];
  const holders = new Map<string | undefined, Holders>(words.map((word) => [word, { indexed: [], unindexed: [] }]));
  for (let from = 0; from < words.length; from += WORDS_PER_SEARCH) {
    const some = words.slice(from, from + WORDS_PER_SEARCH);
    const found = await count(index, some, [...indexed, ...skipped]);
    const pattern = new RegExp(`(?<![\\p{L}\\p{N}_])(?:${some.join("|")})(?![\\p{L}\\p{N}_])`, "gu");
    for (const path of [...found.keys()].sort()) {
      for (const word of new Set(code.textOf(path)?.match(pattern))) holders.get(word)?.indexed.push(path);
    }
    const unread = partlyIndexed.filter(({ path }) => found.has(path));
    for (const word of unread.length > 0 ? some : [])
      holders.get(word)?.unindexed.push(...(await linesLacked(index, word, unread)));
  }
  return (name) =>
    holders.get(mainWordOf(name)) ?? { indexed: code.filesWith("refers", name).map(({ path }) => path), unindexed: [] };
}

/** How many lines hold a word on the disk and not in the index. */
async function linesLacked(index: CheckoutIndex, word: string, files: Searched[]): Promise<FileCount[]> {
  const counts = await count(index, [word], files);
  return [...counts.keys()].sort().flatMap((file) => {
    const lines = index.code.textOf(file)?.split("\n") ?? [];
    const lacked =
      (counts.get(file)?.count ?? 0) - lines.filter((line) => [...occurrencesOf(word, line)].length > 0).length;
    return lacked > 0 ? { file, count: lacked } : [];
  });
}

async function count(index: CheckoutIndex, words: string[], files: Searched[]): Promise<ReadonlyMap<string, FileHits>> {
  const ripgrep = new Ripgrep({ pattern: `\\b(?:${words.join("|")})\\b`, ignoreCase: false }, index.paths.root ?? "/");
  const lines = new MatchingLines(index, ripgrep, { keep: 0, codeOnly: false, countsAll: true });
  await lines.findIn(files);
  return lines.byPath;
}
