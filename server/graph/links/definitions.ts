import { type DefiningRule, HOLE } from "../../languages/link-rules.ts";
import type { KeyKind } from "../../protocol/links.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { unique } from "../memo.ts";
import { KEY_KINDS } from "./key-kinds.ts";
import { type Found, find, keyOfSymbol, keyOfText, meaningsAt, placeOf, textsAt } from "./places.ts";
import type { Extent, ValueReader } from "./value-reader.ts";

/** A place that defines a key. */
export interface KeyDefinition extends Extent {
  kind: KeyKind;
  /** The first tells it from others: definitions that share it are one thing, as a message in several languages is. */
  keys: string[];
  /** As it is shown. */
  name: string;
  /** Absent where the index has no symbol for it, and the extent stands in for one. */
  handler?: LocatedSymbol | undefined;
  isGuess?: boolean | undefined;
  isMain?: boolean | undefined;
}

export function definitionsIn(reader: ValueReader, rule: DefiningRule, path: string): KeyDefinition[] {
  return find(reader, rule, path).flatMap((found) => {
    const spellings = spellingsAt(reader, rule, found).filter(([first]) => first && !first.includes(HOLE));
    const target = spellings.length > 0 && targetOf(reader, rule, found);
    if (!target) return [];
    return spellings.map((keys) => ({
      kind: rule.kind,
      keys,
      name: keys[0]?.split("\n")[0] ?? "",
      isMain: rule.main?.test(path),
      ...target,
    }));
  });
}

function spellingsAt(reader: ValueReader, rule: DefiningRule, found: Found): string[][] {
  const { spell, read } = rule;
  const place = placeOf(reader, found);
  if (read === "means")
    return meaningsAt(reader, rule, found).map((meant) => [
      ...(spell?.(meant.symbol.name, place) ?? []),
      keyOfSymbol(meant),
    ]);
  // A table that is made by a call is named by the variable that holds it.
  const holder = found.call && KEY_KINDS[rule.kind].symbol ? reader.holderOf(found.path, found.start) : undefined;
  const alias = holder && !holder.symbol.parameters ? [keyOfSymbol(holder)] : [];
  return textsAt(reader, rule, found)
    .map(keyOfText)
    .map((key) => unique([...(spell?.(key, place) ?? [key]), ...alias]));
}

function targetOf(
  reader: ValueReader,
  { kind, handler, isGuess }: DefiningRule,
  { path, start, end, located, call }: Found,
): Omit<KeyDefinition, "kind" | "keys" | "name"> | undefined {
  const at = (target: LocatedSymbol, isUnsure = false): ReturnType<typeof targetOf> => ({
    ...{ path: target.path, start: target.symbol.start, end: target.symbol.end },
    ...{ handler: target, isGuess: isGuess || isUnsure },
  });
  const ownKind = KEY_KINDS[kind].symbol;
  if (located && (!ownKind || ownKind === located.symbol.kind)) return at(located);
  if (ownKind) return { path, start, end: call?.end ?? end, isGuess };
  if (handler === "decorated") {
    const decorated = reader.holderOf(path, start);
    return decorated && start < decorated.symbol.start ? at(decorated) : undefined;
  }
  const argument = reader.text(path).argument(call?.args ?? [], ...(handler ?? []));
  const handling = argument && reader.handlerIn({ ...argument, path });
  if (!argument || !handling?.handler) return undefined;
  if (!handling.isInline) return at(handling.handler);
  // Nothing can name a function that is written in place, so the one around it stands for it.
  const holder = reader.holderOf(path, start);
  return holder ? at(holder, true) : { ...argument, path, isGuess };
}
