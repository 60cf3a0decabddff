import { best } from "../../platform/top-k.ts";
import type { FileRecord } from "../../store/format/file-record.ts";
import { ENGLISH, ENTRY } from "../../text/messages.ts";
import { escapeRegex } from "../../text/regex.ts";
import { wordsOf } from "../../text/tokens.ts";
import type { Query } from "../query/query.ts";
import { layerOf } from "./layers.ts";
import { holdersOf, type LineMatches, type Lookup, likeliest, linesMatching, rarityOf } from "./line-matches.ts";

/** A message that the user may have seen. */
interface Message {
  /** Outermost first. */
  key: string[];
  /** From 0 to 1. */
  sureness: number;
}

/** What a program fills in: `{name}`, `%{name}`, `%s`, `:name`, or a tag. */
const HOLE = /[%$]?\{+[^{}]*\}+|%[\d$]*[a-z]|(?<!\w):[a-z]\w+|<[^>]*>/;
const MAX_FILES = 3;
const MAX_MESSAGES = 6;
/** A key's words tend to be common in its application. */
const MAX_USERS_READ = 60;
/** So many words of a message in the request are no accident. */
const SURE_WORDS = 5;

/**
 * Follows text that a user saw to the code that shows it. The messages are those that the pattern or a literal matched,
 * and those that the request holds word for word.
 */
export async function matchKeys(
  { text, isQuotation }: Query,
  matches: LineMatches[],
  lookup: Lookup,
): Promise<LineMatches[]> {
  const matched = new Set(matches.flatMap(({ lines }) => [...lines.keys()]));
  const records = await lookup.store.records([...new Set([...lookup.nominated, ...matched])]);
  const files = records.filter((file) => layerOf(file) === "messages" && file.sourceType === "code");
  const appeal = ({ id, path }: FileRecord): number => (matched.has(id) ? 2 : 0) + (ENGLISH.test(path) ? 1 : 0);

  const messages = new Map<string, Message>();
  // A quotation that was found as it is means no other message.
  const spoken = isQuotation && files.some(({ id }) => matched.has(id)) ? "" : asPhrase(text);
  for (const { id } of best(files, MAX_FILES, appeal)) {
    const lines = (await lookup.store.content(id))?.text.split("\n") ?? [];
    const sureness = lines.map((line) => surenessOf(line, spoken));
    for (const { lines: byFile } of matches) {
      const own = byFile.get(id) ?? [];
      for (const line of own) sureness[line - 1] = Math.max(sureness[line - 1] ?? 0, rarityOf(own.length));
    }
    for (const [offset, value] of sureness.entries()) {
      const key = value > 0 ? keyAt(lines, offset) : [];
      const name = key.join(".");
      if (name && value > (messages.get(name)?.sureness ?? 0)) messages.set(name, { key, sureness: value });
    }
  }
  const likely = best([...messages.values()], MAX_MESSAGES, ({ sureness }) => sureness);
  return (await Promise.all(likely.map((message) => usesOf(message, lookup)))).flat();
}

/** How surely the request repeats the message on a line. */
function surenessOf(line: string, spoken: string): number {
  const entry = ENTRY.exec(line);
  const parts = (entry?.[4] ?? entry?.[6] ?? entry?.[7] ?? "").split(HOLE).map(asPhrase);
  if (!parts.every((part) => part.trim() === "" || spoken.includes(part))) return 0;
  const words = wordsOf(parts.join("")).length;
  return words < 2 ? 0 : Math.min(1, words / SURE_WORDS);
}

/** The key of a line, after those of the less indented lines above it. For gettext, the `msgid`. */
function keyAt(lines: string[], offset: number): string[] {
  const key: string[] = [];
  let depth = Number.POSITIVE_INFINITY;
  for (let at = offset; at >= 0 && (depth > 0 || key.length === 0); at--) {
    const line = lines[at] ?? "";
    const msgid = /^msgid "(.+)"/.exec(line)?.[1];
    if (msgid) return [msgid];
    const entry = ENTRY.exec(line);
    const name = entry?.[1] ?? entry?.[2] ?? entry?.[3] ?? entry?.[5];
    if (name === undefined || line.search(/\S/) >= depth) continue;
    key.unshift(name);
    depth = line.search(/\S/);
  }
  return key;
}

/** Code may leave out the start of a key: a language's name, a namespace, or in Rails the template's own path. */
async function usesOf({ key, sureness }: Message, lookup: Lookup): Promise<LineMatches[]> {
  const endings = key.map((_, start) => key.slice(start).join("."));
  const holders = await holdersOf(endings, lookup);
  const owner = key.at(-2)?.toLowerCase();
  for (const [position, ending] of endings.entries()) {
    const code = (holders[position] ?? []).filter(({ sourceType, isMessages }) => sourceType === "code" && !isMessages);
    const isBare = position === key.length - 1;
    const named = isBare && owner ? code.filter(({ path }) => path.toLowerCase().includes(owner)) : [];
    // One plain word is a key only in quotes, since it may be any field's name.
    const before = /^[a-z]+$/i.test(ending) ? `["'\`]\\.?` : `["'\`.:/]`;
    const use = new RegExp(`${before}${escapeRegex(ending)}(?![\\w-]|\\.\\w)`, "g");
    for (const files of [named, code]) {
      const lines = await linesMatching(use, likeliest(files, lookup, MAX_USERS_READ), lookup.store);
      if (lines.size > 0) return [{ kind: "key", weight: sureness * rarityOf(lines.size), lines }];
    }
  }
  return [];
}

function asPhrase(text: string): string {
  return ` ${wordsOf(text.normalize()).join(" ").toLowerCase()} `;
}
