import type { ArgumentName } from "../../languages/framework.ts";
import type { Span } from "../../syntax/facts.ts";
import { opensProse } from "../../syntax/mentions.ts";

/** One link of `a.b(x).c`, or a call by itself. */
export interface Step extends Span {
  name: string;
  /** Null if it is not called. */
  args: Span[] | null;
}

const NAME = /[\p{L}\p{N}_$]/u;
const LABEL = /^([\p{L}_$][\p{L}\p{N}_$]*)\s*(?:=(?![=>])|:(?!:))\s*/u;
const OPENING_PARENTHESIS = /\s*(?:(?:::)?<[^()\n;]{0,200}>)?\s*\(/y;
const ACCESSOR_AT_END = /(?:\?\.|!\.|\.|::|->)$/;

/**
 * Reads calls and their arguments from a file's text, in any language that writes them with brackets.
 * The index knows where strings and comments are, so this needs no parser.
 */
export class CallText {
  /** The text with each string as a run of `"`, and each comment as spaces. */
  readonly masked: string;
  private readonly partners = new Map<number, number>();

  constructor(
    readonly text: string,
    nonCode: readonly number[],
  ) {
    const borders = [0, ...nonCode, text.length];
    this.masked = borders
      .slice(1)
      .map((end, position) => {
        const piece = text.slice(borders[position], end);
        if (position % 2 === 0) return piece;
        return (opensProse(text, end - piece.length) ? " " : '"').repeat(piece.length);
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
    if (close === undefined) return { name, start, end: start + name.length, args: null };
    return { name, start, end: close + 1, args: this.split({ start: open + 1, end: close }, ",") };
  }

  /** The chain that ends at an offset, its head first. */
  chainEndingAt(offset: number): Step[] {
    let end = this.skipBack(offset, /[\s;?]/);
    while (this.masked[end - 1] === ")") end = this.partners.get(end - 1) ?? 0;
    if (this.masked[end - 1] === ">") end = Math.max(0, this.masked.lastIndexOf("<", end));
    const start = this.skipBack(end, NAME);
    if (start === end) return [];
    const step = this.stepAt(start, this.masked.slice(start, end));
    return [...this.receiverOf(step), step];
  }

  /** The chain before the dot. */
  receiverOf({ start }: Step): Step[] {
    const end = this.skipBack(start, /\s/);
    const accessor = ACCESSOR_AT_END.exec(this.masked.slice(Math.max(0, end - 2), end))?.[0];
    return accessor ? this.chainEndingAt(end - accessor.length) : [];
  }

  /** The last character of code before an offset. */
  signBefore(offset: number): string {
    return this.masked.charAt(this.skipBack(offset, /\s/) - 1);
  }

  /** The first of these arguments that is given. */
  argument(args: Span[], ...names: ArgumentName[]): Span | undefined {
    const positional = args.filter((arg) => this.labelOf(arg) === undefined);
    const entries = args.flatMap((arg) => (this.masked[arg.start] === "{" ? this.items(arg) : arg));
    for (const name of names) {
      const found = typeof name === "number" ? positional.at(name) : entries.find((arg) => this.labelOf(arg) === name);
      if (found) return { start: found.start + (LABEL.exec(this.code(found))?.[0].length ?? 0), end: found.end };
    }
    return undefined;
  }

  labelOf(arg: Span): string | undefined {
    return LABEL.exec(this.code(arg))?.[1];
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

  private skipBack(offset: number, skipped: RegExp): number {
    let at = offset;
    while (at > 0 && skipped.test(this.masked.charAt(at - 1))) at--;
    return at;
  }
}
