// What text an expression comes to, through constants, variables and small functions.

import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind } from "../../syntax/facts.ts";
import { innermostAt } from "../../syntax/offsets.ts";
import type { Step } from "./call-text.ts";
import type { Extent, ValueReader } from "./value-reader.ts";

/** A part that is only known when the program runs. */
export interface Hole extends Extent {
  /** Set if it is a parameter, whose callers may know more. */
  parameter?: { owner: LocatedSymbol; name: string };
}

export type Text = (string | Hole)[];

export interface TextContext {
  /** What a call stands for, where the caller knows better than its code would tell. */
  textOfCall?: ((path: string, call: Step) => Text[] | undefined) | undefined;
  depth?: number;
  /** It follows a separator, as `id` does in `/orders/${id}`, so it is mostly data: only locals and constants are looked up. */
  isData?: boolean;
}

/** Constants that are defined by other constants are followed so far. */
const MAX_DEPTH = 6;
/** Each condition doubles the texts. */
const MAX_TEXTS = 6;
const NOWHERE = { start: 0, end: 0 };
/** A longer function does more than put a string together. */
const MAX_FUNCTION_LINES = 20;
const QUOTED = /^([a-zA-Z@$]{0,2}#*("""|'{3}|["'`])).*(\2#*)$/s;
const PLACEHOLDER = /%[-+\d.]*[sdvq]|(?<!\{)\{[\w:?]*\}/g;
/** The methods that leave a string much as it was. */
const KEEPS_TEXT = /^(?:to_?(?:string|owned|s)|String|as_str|into|href|trim\w*|r?strip|replace|freeze)$/i;

/** The texts that an expression stands for: one, or one for each item of a list. None if it is not known to be text. */
export function stringsIn(reader: ValueReader, extent: Extent): string[] {
  const items = reader.text(extent.path).items(extent);
  return items.flatMap((item) => {
    const [text = []] = textsIn(reader, { ...item, path: extent.path });
    if (!text.some((part) => typeof part === "string")) return [];
    return text.map((part) => (typeof part === "string" ? part : unknownPart(reader, part))).join("");
  });
}

/** How a path shows a hole. */
export function unknownPart(reader: ValueReader, extent: Extent): string {
  const written = reader.text(extent.path).slice(extent);
  return `<<${written.replace(/[\s/<>]+/g, " ").slice(0, 40)}>>`;
}

/** Several if a condition chooses among them. What is not known at all is one hole. */
export function textsIn(reader: ValueReader, extent: Extent, context: TextContext = {}): Text[] {
  const { path } = extent;
  const { depth = 0 } = context;
  const code = reader.text(path);
  if (depth > MAX_DEPTH) return [[extent]];
  const options = optionsIn(reader, extent);
  if (options.length > 1) {
    const texts = options.flatMap((option) => textsIn(reader, option, { ...context, depth: depth + 1 }));
    return texts.some(hasLiteral) ? texts.slice(0, MAX_TEXTS) : [[extent]];
  }
  const terms = code.split(extent, code.conventions.concatenation ?? "+");
  const contextOf = (position: number): TextContext =>
    after(code.slice(terms[position - 1] ?? NOWHERE).slice(0, -1), context);
  return joined(terms.map((term, position) => termIn(reader, { ...term, path }, contextOf(position))));
}

/** Puts `fill`'s texts in place of the holes for which it has any. */
export function filled(text: Text, fill: (hole: Hole) => Text[] | undefined): Text[] {
  return joined(text.map((part) => (typeof part !== "string" && fill(part)) || [[part]]));
}

export function hasLiteral(text: Text): boolean {
  return text.some((part) => typeof part === "string" && part !== "");
}

/** What a call gives a function for one of its parameters. */
export function argumentFor(
  reader: ValueReader,
  { owner, name }: NonNullable<Hole["parameter"]>,
  path: string,
  call: Step,
): Extent | undefined {
  const { parameters, signature } = owner.symbol;
  const skipped = reader.conventionsIn(owner.path).receiverParameter?.test(signature) ? 1 : 0;
  const position = (parameters?.findIndex((parameter) => parameter.name === name) ?? -1) - skipped;
  const given = reader.text(path).argument(call.args ?? [], ...(position < 0 ? [name] : [position, name]));
  return given && { ...given, path };
}

function after(text: string, context: TextContext): TextContext {
  return /[/=?&]$/.test(text) ? { ...context, isData: true } : context;
}

function joined(parts: Text[][]): Text[] {
  return parts.reduce(
    (starts, ends) => starts.flatMap((start) => ends.map((end) => [...start, ...end])).slice(0, MAX_TEXTS),
    [[]],
  );
}

/** The branches of `a ? b : c`, and the sides of `a || b` and `a ?? b`. */
function optionsIn(reader: ValueReader, extent: Extent): Extent[] {
  const { path, end } = extent;
  const code = reader.text(path);
  const isOperator = (at: number, operator: RegExp): boolean => operator.test(code.masked.slice(at - 1, at + 2));
  const branches = code.split(extent, "?").find(({ start }, position) => {
    return position > 0 && isOperator(code.masked.lastIndexOf("?", start), /\s\?\s/);
  });
  const [chosen, other] = branches ? code.split({ start: branches.start, end }, ":") : [];
  const operator = /\|\||\?\?/.exec(code.code(extent))?.[0].charAt(0);
  const options =
    chosen && other ? [chosen, { start: other.start, end }] : operator ? code.split(extent, operator) : [];
  return options.map((option) => ({ ...option, path }));
}

function termIn(reader: ValueReader, term: Extent, context: TextContext): Text[] {
  const { path, start, end } = term;
  const code = reader.text(path);
  const deeper = { ...context, depth: (context.depth ?? 0) + 1 };
  const masked = code.code(term);
  if (masked.startsWith("&")) return termIn(reader, { ...term, start: start + 1 }, context);
  if (masked.startsWith("(") && code.partnerOf(start) === end - 1)
    return textsIn(reader, { path, start: start + 1, end: end - 1 }, deeper);
  if (/^:\w+$/.test(masked)) return [[masked.slice(1)]];
  if (masked.startsWith('"') && masked.endsWith('"')) return literalIn(reader, term, deeper);

  const own = context.textOfCall && code.steps(null, { start, end: start + (/^\w*/.exec(masked)?.[0].length ?? 0) })[0];
  const last = own?.end === end ? own : code.chainEndingAt(end).at(-1);
  if (!last || last.end !== end) return [[term]];
  const given = context.textOfCall?.(path, last);
  if (given) return given;
  const isConstant = /^[A-Z]\w*(?:\.\w+)*$|\b[A-Z][A-Z\d_]+$/.test(masked);
  // Where a call needs no parentheses, most names are calls, and following them finds nothing.
  const isCheapOnly = context.isData || code.conventions.bareArguments;
  if (isCheapOnly && !isConstant && (last.args || last.start > start || !reader.localAt(path, last))) return [[term]];
  const receiver = {
    path,
    start,
    end: start + code.code({ start, end: last.start }).replace(/\s*\??\.\s*$/, "").length,
  };
  const hasReceiver = receiver.end < last.start;
  const texts =
    (hasReceiver && KEEPS_TEXT.test(last.name) ? termIn(reader, receiver, deeper) : undefined) ??
    (last.args ? resultOf(reader, path, last, receiver, deeper) : heldBy(reader, path, last, deeper));
  const isKnown = texts?.some((text) => text.some((part) => typeof part === "string" || part.parameter));
  return texts && isKnown ? texts : [[term]];
}

function literalIn(reader: ValueReader, literal: Extent, context: TextContext): Text[] {
  const { path } = literal;
  const code = reader.text(path);
  const [, opening, , closing = ""] = QUOTED.exec(code.slice(literal)) ?? [];
  if (opening === undefined) return [[literal]];
  const end = literal.end - closing.length;
  const parts: Text[][] = [];
  let start = literal.start + opening.length;
  const addText = (to: number): void => {
    const text = code.text.slice(start, to);
    const plain = /[f$]/i.test(opening) ? text.replace(/([{}])\1/g, "$1") : text;
    const { interpolation } = code.conventions;
    const pieces = interpolation && opening.endsWith('"') ? plain.split(RegExp(`(${interpolation.source})`)) : [plain];
    const hole = (piece: string): Hole => {
      const at = start + text.indexOf(piece);
      return { path, start: at, end: at + piece.length };
    };
    parts.push([pieces.map((piece, position) => (position % 2 === 1 ? hole(piece) : piece))]);
  };
  // What is not masked is code that the string fills in, with its delimiters or without.
  const find = (sign: RegExp, from: number): number => from + code.masked.slice(from, end).search(sign);
  for (let gap = find(/[^"]|$/, start); gap < end; gap = find(/[^"]|$/, start)) {
    const from = gap - (/\$\{?$/.exec(code.text.slice(Math.max(start, gap - 2), gap))?.[0].length ?? 0);
    const delimiter = /^[$#]?\{|^\$/.exec(code.text.slice(from, from + 2))?.[0] ?? "";
    const to = code.partnerOf(from + delimiter.length - 1) ?? find(/"|$/, gap);
    addText(from);
    const [inner] = code.split({ start: from + delimiter.length, end: to }, ";");
    parts.push(inner ? textsIn(reader, { ...inner, path }, after(code.text.slice(start, from), context)) : [[literal]]);
    start = Math.min(end, Math.max(gap + 1, delimiter.endsWith("{") ? to + 1 : to));
  }
  addText(end);
  return joined(parts);
}

function heldBy(reader: ValueReader, path: string, name: Step, context: TextContext): Text[] | undefined {
  const local = reader.localAt(path, name);
  if (local?.kind !== "parameter") {
    const value = reader.valueOf(path, name);
    return value && textsIn(reader, value, context);
  }
  const symbol = innermostAt(reader.code.symbolsOf(path), local.at);
  if (!symbol?.parameters?.some((parameter) => parameter.name === name.name)) return undefined;
  const owner = { path, language: reader.code.file(path)?.language ?? null, symbol };
  return [[{ path, start: name.start, end: name.end, parameter: { owner, name: name.name } }]];
}

function resultOf(
  reader: ValueReader,
  path: string,
  call: Step,
  receiver: Extent,
  context: TextContext,
): Text[] | undefined {
  const code = reader.text(path);
  const args = (call.args ?? []).map((argument) => ({ ...argument, path }));
  if (code.conventions.formatters?.test(call.name)) {
    const [format, ...values] = code.masked[receiver.start] === '"' ? [receiver, ...args] : args;
    return (
      format && textsIn(reader, format, context).flatMap((text) => formatted(reader, text, format, values, context))
    );
  }
  const callee = reader
    .symbolsNamedIn({ path, start: call.start, end: call.start + 1 })
    .find(({ symbol }) => isCallableKind(symbol.kind) && symbol.endLine - symbol.startLine < MAX_FUNCTION_LINES);
  const returned = (callee ? reader.returnedBy(callee) : []).flatMap((value) => textsIn(reader, value, context));
  const results = returned.flatMap((text) =>
    filled(text, ({ parameter }) => {
      const isOwn = parameter && parameter.owner.symbol.start === callee?.symbol.start;
      const given = isOwn && argumentFor(reader, parameter, path, call);
      return given ? textsIn(reader, given, context) : undefined;
    }),
  );
  // What is given a path, as `withBase("/orders")` is, and makes no one text of it, is taken to put something before it.
  const given = args.slice(0, 2).flatMap((argument) => textsIn(reader, argument, context));
  const address = given.find((text) => text.some((part) => typeof part === "string" && part.startsWith("/")));
  const isMade =
    !address ||
    (results.length === 1 && address.every((part) => results[0]?.includes(part) || typeof part !== "string"));
  if (results.some(hasLiteral) && isMade) return results.slice(0, MAX_TEXTS);
  return address && [[{ path, start: call.start, end: call.start + call.name.length }, ...address]];
}

function formatted(reader: ValueReader, text: Text, format: Extent, values: Extent[], context: TextContext): Text[] {
  let position = 0;
  const next = (piece: string, placeholder: string): Text[] => {
    const value = /^\{\w/.test(placeholder) ? undefined : values[position++];
    return value ? textsIn(reader, value, after(piece, context)) : [[format]];
  };
  const parts = text.flatMap((part): Text[][] => {
    if (typeof part !== "string") return [[[part]]];
    const placeholders = part.match(PLACEHOLDER) ?? [];
    return part.split(PLACEHOLDER).flatMap((piece, index) => {
      const placeholder = placeholders[index];
      return placeholder ? [[[piece]], next(piece, placeholder)] : [[[piece]]];
    });
  });
  return joined(parts);
}
