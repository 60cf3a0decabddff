import { isMarkupLanguage } from "../../indexing/classify.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { SkipReason } from "../../protocol/indexing.ts";
import type { FileCount } from "../../protocol/relations.ts";
import { mainWordOf } from "../../syntax/mentions.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";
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
  const words = [...new Set(names.flatMap((name) => mainWordOf(name) ?? []))];
  const { indexed, skipped } = index.files;
  // Of a page, the index has only the prose.
  const isPage = ({ language, sourceType }: CheckoutFile): boolean =>
    sourceType === "doc" && isMarkupLanguage(language);
  const byPage = groupBy(indexed.values(), isPage);
  const onDisk = [
    ...[...skipped].flatMap(([path, { reason }]) => (COUNTED.includes(reason) ? path : [])),
    ...(byPage.get(true) ?? []).map(({ path }) => path),
  ].map((path) => ({ path, textStart: 0 }));
  const holders = new Map<string | undefined, Holders>(words.map((word) => [word, { indexed: [], unindexed: [] }]));
  for (let from = 0; from < words.length; from += WORDS_PER_SEARCH) {
    const some = words.slice(from, from + WORDS_PER_SEARCH);
    const found = await count(index, some, [...(byPage.get(false) ?? []), ...onDisk]);
    const pattern = new RegExp(`(?<![\\p{L}\\p{N}_])(?:${some.join("|")})(?![\\p{L}\\p{N}_])`, "gu");
    for (const { path } of byPage.get(false)?.filter((file) => found.has(file.path)) ?? []) {
      for (const word of new Set(index.code.textOf(path)?.match(pattern))) holders.get(word)?.indexed.push(path);
    }
    const unread = onDisk.filter(({ path }) => found.has(path));
    for (const word of unread.length > 0 ? some : []) {
      const counts = await count(index, [word], unread);
      for (const file of [...counts.keys()].sort())
        holders.get(word)?.unindexed.push({ file, count: counts.get(file)?.count ?? 0 });
    }
  }
  return (name) =>
    holders.get(mainWordOf(name)) ?? {
      indexed: index.code.filesWith("refers", name).map(({ path }) => path),
      unindexed: [],
    };
}

async function count(index: CheckoutIndex, words: string[], files: Searched[]): Promise<ReadonlyMap<string, FileHits>> {
  const ripgrep = new Ripgrep({ pattern: `\\b(?:${words.join("|")})\\b`, ignoreCase: false }, index.paths.root ?? "/");
  const lines = new MatchingLines(index, ripgrep, { keep: 0, codeOnly: false, countsAll: true });
  await lines.findIn(files);
  return lines.byPath;
}
