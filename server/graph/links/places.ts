// Where the rules of `languages/link-rules.ts` find something, and which key stands there.

import { FILLED_IN, HOLE, identified, type Place, type Rule } from "../../languages/link-rules.ts";
import { type LocatedSymbol, locatedSymbols } from "../../store/code-index.ts";
import { isTypeKind, type SymbolFact } from "../../syntax/facts.ts";
import { opensProse } from "../../syntax/mentions.ts";
import { rangeStartAt } from "../../syntax/offsets.ts";
import { memo } from "../memo.ts";
import type { Step } from "./call-text.ts";
import { filled, type Text, type TextContext, textsIn } from "./strings.ts";
import type { Extent, ValueReader } from "./value-reader.ts";

export interface Found extends Extent {
  call?: Step;
  located?: LocatedSymbol;
  /** The key, where it is no code. */
  written?: string;
  /** The expression that holds it, where that is no argument. */
  code?: Extent;
  method?: string | undefined;
}

const searches = new WeakMap<RegExp, RegExp>();

export function find(reader: ValueReader, rule: Rule, path: string): Found[] {
  const { symbols, entries, pattern } = rule;
  if (symbols) {
    return locatedSymbols(reader.code, path).flatMap((located) => {
      const found = { path, start: located.symbol.start, end: located.symbol.end, located };
      return symbols(located.symbol, placeOf(reader, found)) ? found : [];
    });
  }
  if (entries) return entries(reader.source(path)).map(({ key, start }) => ({ path, start, end: start, written: key }));
  if (!pattern) return [{ path, start: 0, end: Infinity, written: path }];
  const search = memo(searches, pattern, () => new RegExp(pattern, `dg${pattern.flags}`));
  return [...reader.source(path).matchAll(search)].flatMap((match) => foundAt(reader, rule, path, match) ?? []);
}

function foundAt(reader: ValueReader, rule: Rule, path: string, match: RegExpExecArray): Found | undefined {
  const { call, code, key } = match.indices?.groups ?? {};
  const [start, end] = call ?? code ?? key ?? [match.index, match.index];
  const text = reader.text(path);
  const nonCode = rangeStartAt(text.nonCode, start);
  if (nonCode === undefined ? rule.inStrings : opensProse(text.text, nonCode)) return undefined;
  const found = { path, start, end, method: match.groups?.method };
  if (call) {
    const name = text.slice(found);
    return text.masked.startsWith(name, start) ? { ...found, call: text.stepAt(start, name) } : undefined;
  }
  if (!code) return { ...found, written: text.slice(found).replace(FILLED_IN, HOLE) };
  const [expression] = text.split({ start, end: text.partnerOf(start - 1) ?? end }, ",");
  return expression && { ...found, code: { ...expression, path } };
}

export function placeOf(reader: ValueReader, { path, start, located }: Found): Place {
  const holder = (): LocatedSymbol | undefined => located ?? reader.holderOf(path, start);
  return {
    path,
    start,
    get text(): string {
      return reader.source(path);
    },
    get symbol(): SymbolFact | undefined {
      return holder()?.symbol;
    },
    source() {
      const { leadStart = 0, end = 0 } = this.symbol ?? {};
      return this.text.slice(leadStart, end);
    },
    owner: () => reader.ownerOf(holder())?.symbol,
  };
}

/** Each is one key that the place may stand for, with its holes. */
export function textsAt(reader: ValueReader, rule: Rule, found: Found, context?: TextContext): Text[] {
  const { path, written, located, call } = found;
  if (written !== undefined) return [[written]];
  if (located) return [[located.symbol.name]];
  const extent = keyCodeOf(reader, rule, found);
  if (rule.read === "written") return extent ? [[reader.text(path).slice(extent)]] : [];
  const own = extent ? textsIn(reader, extent, context) : [];
  const prefix = rule.prefix !== undefined && call && reader.argumentOfMaker(path, call, rule.prefix);
  if (!prefix) return own;
  const starts = textsIn(reader, prefix);
  return (extent ? own : [[]]).flatMap((text) =>
    filled([prefix, ...text], (hole) => (hole === prefix ? starts : undefined)),
  );
}

/** For a rule whose key is what its code `means`. */
export function meaningsAt(reader: ValueReader, rule: Rule, found: Found): LocatedSymbol[] {
  const { path, located } = found;
  if (!located && rule.key === "owner") return [reader.ownerOf(reader.holderOf(path, found.start)) ?? []].flat();
  if (!located) {
    const extent = keyCodeOf(reader, rule, found);
    return extent ? reader.meaningsOf(extent) : [];
  }
  if (rule.key === "owner") return [reader.ownerOf(located) ?? []].flat();
  if (rule.key !== "parameter") return [located];
  const { parameters, start } = located.symbol;
  const type = parameters?.[0]?.declared;
  return type
    ? reader.meaningsOfExpression(path, start, { is: "typed", type }).filter(({ symbol }) => isTypeKind(symbol.kind))
    : [];
}

/** The key that stands for a symbol. */
export function keyOfSymbol({ path, symbol }: LocatedSymbol): string {
  return identified(symbol.name, symbol.parent ?? "", path);
}

export function keyOfText(text: Text): string {
  return text.map((part) => (typeof part === "string" ? part : HOLE)).join("");
}

function keyCodeOf(reader: ValueReader, { key = [0] }: Rule, { path, call, code }: Found): Extent | undefined {
  if (!call) return code;
  const text = reader.text(path);
  if (key === "name") return { path, start: call.start, end: call.start + call.name.length };
  if (key === "receiver") {
    const chain = text.receiverOf(call);
    return chain[0] && { path, start: chain[0].start, end: chain.at(-1)?.end ?? call.start };
  }
  const argument = Array.isArray(key) ? text.argument(call.args ?? [], ...key) : undefined;
  return argument && { ...argument, path };
}
