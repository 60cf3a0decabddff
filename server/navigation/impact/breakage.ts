// What a diff broke: definitions that are gone or take other parameters, and the places that still use them the old way.

import { groupBy } from "../../platform/group-by.ts";
import type { Breakage } from "../../protocol/relations.ts";
import { isCallableKind, type SymbolFact } from "../../syntax/facts.ts";
import { fileText, textReader } from "../files/file-text.ts";
import { allSymbolsIn, type Navigation } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { type ChangedFile, type Diff, type Hunk, WHOLE_FILE } from "./git-diff.ts";
import { type Account, accountFor, type GoneDefinition, NOTHING_LEFT, type StaleUse } from "./old-names.ts";
import { staleCalls } from "./stale-calls.ts";

type Change = Pick<Breakage, "symbol" | "file" | "line" | "change" | "now">;

/** A definition that a diff removed, renamed or gave other parameters. */
export type ChangedDefinition = Change & Account;

/** Parses each file as it was, which the diff and today's text give. */
export async function changedDefinitions(
  navigation: Navigation,
  files: ChangedFile[],
  diff: Diff,
): Promise<ChangedDefinition[]> {
  // The definitions of a file that failed to be read would all seem to be gone.
  const compared = files.filter(({ path, hunks }) => !hunks.includes(WHOLE_FILE) && !navigation.files.failed.has(path));
  const earlier = await Promise.all(
    compared.map((changed) => navigation.symbolsOfText(changed.path, oldTextOf(navigation, changed))),
  );
  const gone: (Change & GoneDefinition)[] = [];
  const reshaped: ChangedDefinition[] = [];
  for (const [position, changed] of compared.entries()) {
    const file = changed.path;
    const before = byName(earlier[position] ?? []);
    const after = byName(allSymbolsIn(navigation, file).map(({ symbol }) => symbol));
    const added = [...after].flatMap(([name, symbols]) => (before.has(name) ? [] : symbols));
    const successorOf = (old: SymbolFact): SymbolFact | undefined =>
      added.find((each) => each.parent === old.parent && isRenamed(old, each));
    for (const [symbol, olds] of before) {
      const news = after.get(symbol) ?? [];
      // Where the name lives on, as an overload or in a second assignment, only its own line shows that one was renamed.
      const renamed = olds.find((each) => {
        const { hunk } = placeNow(each.nameLine, changed);
        const isThere = ({ nameLine }: SymbolFact): boolean =>
          hunk !== undefined && hunk.line <= nameLine && nameLine < hunk.line + hunk.added;
        const successor = hunk && successorOf(each);
        return successor && isThere(successor) && !news.some(isThere);
      });
      const old = renamed ?? (news.length === 0 ? olds[0] : undefined);
      // A type that is gone speaks for its members.
      if (old && !(old.parent && before.has(old.parent) && !after.has(old.parent))) {
        const successor = successorOf(old);
        const line = successor?.nameLine ?? Math.max(1, placeNow(old.nameLine, changed).line);
        const now = successor ? qualifiedName(successor) : null;
        gone.push({ symbol, file, line, change: successor ? "renamed" : "removed", now, old });
      }
      const lost = olds.filter(
        (each) => isCallableKind(each.kind) && !news.some((other) => haveSameParameters(each, other)),
      );
      const [current] = news;
      if (lost.length === 0 || !current || old) continue;
      const uses = staleCalls(navigation, diff, file, lost, news);
      reshaped.push({
        symbol,
        file,
        line: current.nameLine,
        change: "parameters",
        now: current.signature,
        ...NOTHING_LEFT,
        uses,
      });
    }
  }
  const accounts = await accountFor(navigation, gone);
  const all = [
    ...gone.map(({ old, ...change }) => ({ ...change, ...(accounts.get(old) ?? NOTHING_LEFT) })),
    ...reshaped,
  ];
  return all.sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line);
}

/** With each line once, the certain ones first. */
export function breakageOf(navigation: Navigation, { uses, ...definition }: ChangedDefinition): Breakage {
  const textOf = textReader(navigation);
  const rank = ({ confidence, kind }: StaleUse): number => (confidence === "resolved" ? 0 : kind ? 2 : 1);
  const lines = uses
    .toSorted((a, b) => rank(a) - rank(b))
    .map(({ path, line, offset, ...rest }) => ({ file: path, line, text: textOf(path).excerptAt(offset), ...rest }));
  return {
    ...definition,
    uses: [...groupBy(lines, ({ file, line }) => `${line}:${file}`).values()].flatMap(([first]) => first ?? []),
  };
}

/** The keys of a function's own literals are no interface of it. */
function byName(symbols: SymbolFact[]): Map<string, SymbolFact[]> {
  return groupBy(symbols, (symbol) => (symbol.scope && !isCallableKind(symbol.kind) ? null : qualifiedName(symbol)));
}

function isRenamed(old: SymbolFact, current: SymbolFact): boolean {
  return current.signature.replace(current.name, old.name) === old.signature;
}

function haveSameParameters(one: SymbolFact, other: SymbolFact): boolean {
  const shapeOf = ({ parameters, isVariadic }: SymbolFact): string =>
    JSON.stringify([parameters?.map(({ name, type, isOptional }) => [name, type, isOptional]), isVariadic]);
  return shapeOf(one) === shapeOf(other);
}

export function oldTextOf(navigation: Navigation, { path, hunks }: ChangedFile): string {
  const lines = fileText(navigation, path).text.split("\n");
  let kept = 0;
  const before = hunks.flatMap(({ line, added, removed }) => {
    const at = added === 0 ? line : line - 1;
    const unchanged = lines.slice(kept, at);
    kept = at + added;
    return [...unchanged, ...removed];
  });
  return [...before, ...lines.slice(kept)].join("\n");
}

/** The hunk that removed a line of the old text, and where that line is now or after which line it stood. */
function placeNow(oldLine: number, { hunks }: ChangedFile): { hunk?: Hunk; line: number } {
  let shift = 0;
  for (const hunk of hunks) {
    const { line, added, removed } = hunk;
    const first = (added === 0 ? line + 1 : line) - shift;
    if (oldLine < first) break;
    if (oldLine < first + removed.length) return { hunk, line };
    shift += added - removed.length;
  }
  return { line: oldLine + shift };
}
