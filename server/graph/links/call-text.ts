import type { Conventions } from "../../languages/conventions.ts";
import type { ArgumentName } from "../../languages/framework.ts";
import type { Span } from "../../syntax/facts.ts";
import { opensProse } from "../../syntax/mentions.ts";
import { countUpTo } from "../../syntax/offsets.ts";
import { memo } from "../memo.ts";

/** One link of `a.b(x).c`, or a call by itself. */
export interface Step extends Span {
  name: string;
  /** Null if it is not called. */
  args: Span[] | null;
}

interface ChainLink {
  step: Step;
  /** Where its receiver ends. */
  before: number | undefined;
}

const NAME = /[\p{L}\p{N}_$]/u;
/** `key=`, `key:`, `"key":`, `"key" =>` or `:key =>`, in masked text. */
const LABEL = /^(?:[\p{L}_$][\p{L}\p{N}_$]*\s*(?:=(?![=>])|:(?!:))|"+\s*(?::(?!:)|=>)|:\w+\s*=>)\s*/u;
/** After a name, where a call needs no parentheses: what starts its first argument, and what ends its last. */
const BARE_START = / +(?!(?:do|if|unless|and|or|then|end)\b)(?=[\p{L}\p{N}_"@$[]|:\w|%[iw]|->|\*\*?\w)/uy;
const BARE_END = /[;)\]}]|\s(?:do|if|unless|and|or)\b(?!:)|(?<![,\\>]\s*)\n/y;
const OPENING_PARENTHESIS = /\s*(?:(?:::)?<[^()\n;]{0,200}>|<[\w<]*\{[^()]{0,2000}>)?\s*\(/y;
const NEXT_STEP = /\s*(?:\??\.|->)\s*([\p{L}_$][\p{L}\p{N}_$]*)/uy;
const ACCESSOR_AT_END = /(?:\?\.|!\.|\.|::|->)$/;

/**
 * Reads calls and their arguments from a file's text, in any language. The index knows where strings and comments are,
 * so this needs no parser, and the index need not keep every call's arguments for the few that name a key.
 */
export class CallText {
  /** The text with each string as a run of `"`, and each comment as spaces. */
  readonly masked: string;
  private readonly partners = new Map<number, number>();
  private readonly chainLinks = new Map<number, ChainLink | null>();
  private lineStarts: number[] | undefined;

  /** `code` is the text without its markup, if it has any. */
  constructor(
    readonly text: string,
    readonly nonCode: readonly number[],
    readonly conventions: Conventions,
    code = text,
  ) {
    const borders = [0, ...nonCode, text.length];
    this.masked = borders
      .slice(1)
      .map((end, position) => {
        const piece = code.slice(borders[position], end);
        if (position % 2 === 0) return piece;
        // In `${scheme}//${host}`, a string goes on as a comment would start.
        const goesOn =
          text[end - piece.length - 1] === "}" &&
          /["'`]$|[$#]?\{.?$/.test(text.slice(end - 1, end + 2).split("\n")[0] ?? "");
        return (opensProse(text, end - piece.length) && !goesOn ? " " : '"').repeat(piece.length);
      })
      .join("");
    const open: number[] = [];
    for (const { 0: bracket, index } of this.masked.matchAll(/[()[\]{}]/g)) {
      if ("([{".includes(bracket)) {
        open.push(index);
        continue;
      }
      const partner = open.pop();
      if (partner !== undefined) this.partners.set(partner, index).set(index, partner);
    }
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  code({ start, end }: Span): string {
    return this.masked.slice(start, end);
  }

  lineAt(offset: number): number {
    this.lineStarts ??= [0, ...[...this.text.matchAll(/\n/g)].map(({ index }) => index + 1)];
    return countUpTo(this.lineStarts, offset, (start) => start);
  }

  /** Of a bracket. */
  partnerOf(offset: number): number | undefined {
    return this.partners.get(offset);
  }

  /** Every occurrence of these names in the code, or in a part of it. */
  steps(names: string[] | null, { start, end }: Span = { start: 0, end: this.text.length }): Step[] {
    const words = [...this.masked.slice(start, end).matchAll(/[\p{L}_$][\p{L}\p{N}_$]*/gu)];
    return words.flatMap(({ 0: name, index }) =>
      !names || names.includes(name) ? this.stepAt(start + index, name) : [],
    );
  }

  stepAt(start: number, name: string): Step {
    OPENING_PARENTHESIS.lastIndex = start + name.length;
    const open = OPENING_PARENTHESIS.test(this.masked) ? OPENING_PARENTHESIS.lastIndex - 1 : -1;
    const close = this.partners.get(open);
    if (close !== undefined)
      return { name, start, end: close + 1, args: this.split({ start: open + 1, end: close }, ",") };
    const args = this.conventions.bareArguments ? this.bareArguments(start + name.length) : null;
    return { name, start, end: args?.at(-1)?.end ?? start + name.length, args };
  }

  /** The chain that ends at an offset, its head first. */
  chainEndingAt(offset: number): Step[] {
    const chain: Step[] = [];
    for (let link = this.linkEndingAt(offset); link; link = link.before ? this.linkEndingAt(link.before) : null)
      chain.push(link.step);
    return chain.reverse();
  }

  /** The chain before the dot. */
  receiverOf(step: Step): Step[] {
    const end = this.receiverEnd(step);
    return end ? this.chainEndingAt(end) : [];
  }

  /** The chain after a step, up to one with a name that ends it. */
  stepsAfter(step: Span, isEnd?: (name: string) => boolean): Step[] {
    const steps: Step[] = [];
    for (let { end } = step; ; ) {
      NEXT_STEP.lastIndex = end;
      const name = NEXT_STEP.exec(this.masked)?.[1];
      if (name === undefined || isEnd?.(name)) return steps;
      const next = this.stepAt(NEXT_STEP.lastIndex - name.length, name);
      steps.push(next);
      end = next.end;
    }
  }

  /** The braces that follow a call on its line. */
  blockAfter({ end }: Span): Span | undefined {
    const start = end + (/^ *\{/.exec(this.masked.slice(end, end + 8))?.[0].length ?? Number.NaN) - 1;
    const close = this.partners.get(start);
    return close === undefined ? undefined : { start, end: close + 1 };
  }

  /** The last character of code before an offset. */
  signBefore(offset: number): string {
    return this.masked.charAt(this.skipBack(offset, /\s/) - 1);
  }

  /** The first of these arguments that is given. */
  argument(args: Span[], ...names: ArgumentName[]): Span | undefined {
    const positional = args.filter((arg) => this.labelOf(arg) === undefined);
    const entries = args.flatMap((arg) => ("{[".includes(this.masked.charAt(arg.start)) ? this.items(arg) : arg));
    // `{ handler }` is short for `{ handler: handler }`.
    const keyOf = (entry: Span): string | undefined =>
      this.labelOf(entry) ?? (args.includes(entry) ? undefined : this.code(entry));
    for (const name of names) {
      const found = typeof name === "number" ? positional.at(name) : entries.find((entry) => keyOf(entry) === name);
      if (found) return { start: found.start + (LABEL.exec(this.code(found))?.[0].length ?? 0), end: found.end };
    }
    return undefined;
  }

  labelOf(arg: Span): string | undefined {
    const length = LABEL.exec(this.code(arg))?.[0].length;
    return length
      ? this.text.slice(arg.start, arg.start + length).replace(/^["':]|["']?\s*(?:=>|[=:])\s*$/g, "")
      : undefined;
  }

  /** The items of a literal in brackets, or else the span itself. */
  items(span: Span): Span[] {
    const isLiteral = this.partners.get(span.start) === span.end - 1;
    return isLiteral ? this.split({ start: span.start + 1, end: span.end - 1 }, ",") : [span];
  }

  /** The brackets that most closely hold an offset. */
  bracketsAround(offset: number): Span | undefined {
    for (let at = offset - 1; at >= 0; at--) {
      const partner = this.partners.get(at);
      if (partner !== undefined && partner > offset) return { start: at, end: partner + 1 };
      if (partner !== undefined) at = partner;
    }
    return undefined;
  }

  /** The pieces between separators that are in no brackets, without the space around them. */
  split({ start, end }: Span, separator: string): Span[] {
    const pieces: Span[] = [];
    let from = start;
    for (let at = start; at <= end; at++) {
      if (at < end && this.masked[at] !== separator) {
        at = Math.min(end - 1, Math.max(at, this.partners.get(at) ?? at));
        continue;
      }
      const code = this.masked.slice(from, at);
      if (code.trim()) pieces.push({ start: from + code.search(/\S/), end: from + code.trimEnd().length });
      from = at + 1;
    }
    return pieces;
  }

  /** Remembered, since each call of a long chain asks about all before it. */
  private linkEndingAt(offset: number): ChainLink | null {
    return memo(this.chainLinks, offset, () => {
      let end = this.skipBack(offset, /[\s;?]/);
      while (this.masked[end - 1] === ")") end = this.partners.get(end - 1) ?? 0;
      if (this.masked[end - 1] === ">") end = Math.max(0, this.masked.lastIndexOf("<", end));
      const start = this.skipBack(end, NAME);
      if (start === end) return null;
      const step = this.stepAt(start, this.masked.slice(start, end));
      return { step, before: this.receiverEnd(step) };
    });
  }

  private receiverEnd({ start }: Step): number | undefined {
    const end = this.skipBack(start, /\s/);
    const accessor = ACCESSOR_AT_END.exec(this.masked.slice(Math.max(0, end - 2), end))?.[0];
    return accessor ? end - accessor.length : undefined;
  }

  private bareArguments(nameEnd: number): Span[] | null {
    BARE_START.lastIndex = nameEnd;
    if (!BARE_START.test(this.masked)) return null;
    const start = BARE_START.lastIndex;
    let end = start;
    for (; end < this.masked.length; end = Math.max(end, this.partners.get(end) ?? end) + 1) {
      BARE_END.lastIndex = end;
      if (BARE_END.test(this.masked)) break;
    }
    return this.split({ start, end }, ",");
  }

  private skipBack(offset: number, skipped: RegExp): number {
    let at = offset;
    while (at > 0 && skipped.test(this.masked.charAt(at - 1))) at--;
    return at;
  }
}
