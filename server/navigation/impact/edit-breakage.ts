// What one edit of one file broke, given the text that the file had before.

import type { Breakage } from "../../protocol/relations.ts";
import type { CodeIndex } from "../../store/code-index.ts";
import { isCallableKind, type SymbolFact } from "../../syntax/facts.ts";
import { occurrencesOf } from "../../syntax/mentions.ts";
import { fileText } from "../files/file-text.ts";
import { type Navigation, withBudget } from "../navigation.ts";
import { breakageOf, changedDefinitions } from "./breakage.ts";
import type { Hunk } from "./git-diff.ts";

/** See `COST`. An agent waits meanwhile. */
const WORK = 600_000;
const MAX_HEAD_LENGTH = 4000;

/**
 * Whether the edit changed the head of a definition whose name some code uses. Most do not, and this tells so from the
 * earlier text's symbols, without waiting for the new text to be indexed.
 */
export function mayBreak(code: CodeIndex, symbols: SymbolFact[], before: string, after: string): boolean {
  const { start, end } = differenceOf(before, after);
  const countIn = (text: string, head: string): number => [...occurrencesOf(head, text)].length;
  const isUsed = (name: string): boolean =>
    code.filesWith("refers", name).length + code.filesWith("loads", name).length > 0;
  return symbols.some((symbol) => {
    if (symbol.end < start || symbol.start > end || (symbol.scope && !isCallableKind(symbol.kind))) return false;
    const head = headOf(symbol, before);
    const name = symbol.kind === "constructor" ? (symbol.parent ?? symbol.name) : symbol.name;
    return head !== "" && countIn(after, head) < countIn(before, head) && isUsed(name);
  });
}

/** Only what is certainly broken: a remark that nobody asked for must not be a guess. */
export async function brokenByEdit(navigation: Navigation, path: string, before: string): Promise<Breakage[]> {
  const changed = { path, hunks: [hunkBetween(before, fileText(navigation, path).text)] };
  const diff = { description: path, files: [changed] };
  const definitions = await changedDefinitions(withBudget(navigation, WORK), [changed], diff);
  return definitions
    .map((each) =>
      breakageOf(navigation, { ...each, uses: each.uses.filter(({ confidence }) => confidence === "resolved") }),
    )
    .filter(({ uses }) => uses.length > 0);
}

/** Up to the end of its parameters, or else of its name. */
function headOf({ start, end, name, parameters }: SymbolFact, text: string): string {
  const code = text.slice(start, Math.min(end, start + MAX_HEAD_LENGTH));
  const [at] = occurrencesOf(name, code);
  if (at === undefined) return code.split("\n", 1)[0] ?? "";
  const lineEnd = at + code.slice(at).search(/\n|$/);
  const open = code.indexOf("(", at);
  if (!parameters?.length && (open < 0 || open > lineEnd))
    return code.slice(0, parameters ? lineEnd : at + name.length);
  if (open < 0 || open > lineEnd) return code.slice(0, lineEnd);
  let depth = 0;
  for (const { 0: bracket, index } of code.slice(open).matchAll(/[()]/g)) {
    depth += bracket === "(" ? 1 : -1;
    if (depth === 0) return code.slice(0, parameters ? open + index + 1 : at + name.length);
  }
  return code;
}

/** The part of `before` between what the two start with and what they end with. */
function differenceOf<Item>(before: ArrayLike<Item>, after: ArrayLike<Item>): { start: number; end: number } {
  const shortest = Math.min(before.length, after.length);
  let start = 0;
  while (start < shortest && before[start] === after[start]) start++;
  let kept = 0;
  while (start + kept < shortest && before[before.length - 1 - kept] === after[after.length - 1 - kept]) kept++;
  return { start, end: before.length - kept };
}

function hunkBetween(before: string, after: string): Hunk {
  const [old, current] = [before.split(/\r?\n/), after.split(/\r?\n/)];
  const { start, end } = differenceOf(old, current);
  const added = current.length - (old.length - end) - start;
  return { line: added === 0 ? start : start + 1, added, removed: old.slice(start, end) };
}
