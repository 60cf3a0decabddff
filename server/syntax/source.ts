import type { Capture, CapturePart, Captures } from "./captures.ts";
import type { Span } from "./facts.ts";
import { countUpTo } from "./offsets.ts";

const MAX_PHRASE_LENGTH = 400;

/** A file's text, with the comments, strings and brackets that let it be read without going back to the tree. */
export class Source {
  /** See `CodeFacts.nonCode`. */
  readonly nonCode: number[];
  private readonly commentEnds = new Map<number, number>();
  private readonly commentStarts = new Map<number, number>();
  private readonly lineStarts = [0];
  /** At each opening bracket, string and comment, the offset after its end. */
  private readonly groupEnds: Int32Array;
  /** At the last character of each of those, and at each comma between brackets, the offset after the opening. */
  private readonly groupStarts: Int32Array;

  constructor(
    readonly text: string,
    captures: Captures,
  ) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.lineStarts.push(at + 1);
    const quoted = [...captures.all("comment"), ...captures.all("string")];
    this.nonCode = captures.nonCode;
    this.groupEnds = new Int32Array(text.length);
    this.groupStarts = new Int32Array(text.length);
    this.matchBrackets();
    for (const { start, end } of quoted) {
      this.groupEnds[start] = Math.max(end, this.groupEnd(start));
      this.groupStarts[end - 1] = start + 1;
    }
    for (const { start, end } of captures.all("comment")) {
      this.commentEnds.set(start, end);
      this.commentStarts.set(this.trimBack(end), start);
    }
  }

  slice(span: Span): string {
    return this.text.slice(span.start, span.end);
  }

  /** The text of a part as one line, or what `#set!` gave it. */
  part(capture: Capture, part: CapturePart): string | null {
    const piece = capture.parts[part];
    return capture.fixed?.[part] ?? (piece ? this.phrase(piece) : null);
  }

  /** A declared type, without the `:` or `->` that some grammars count as part of it. */
  typeOf(capture: Capture): string | null {
    return this.part(capture, "type")?.replace(/^(?::(?!:)|->) ?/, "") ?? null;
  }

  /** The span as one line of bounded length, without comments. */
  phrase(span: Span): string {
    const end = Math.min(span.end, span.start + 8 * MAX_PHRASE_LENGTH);
    let phrase = this.text.slice(span.start, end);
    if (phrase.includes("\n")) {
      phrase = this.withoutComments(span.start, end)
        .replace(/\s+/g, " ")
        .replace(/([([]) |,? ([)\]])/g, "$1$2");
    }
    phrase = phrase.trim();
    return phrase.length > MAX_PHRASE_LENGTH
      ? `${phrase.slice(0, MAX_PHRASE_LENGTH).replace(/[\ud800-\udbff]$/, "")}…`
      : phrase;
  }

  /** 1-based. */
  lineAt(offset: number): number {
    return countUpTo(this.lineStarts, offset, (start) => start);
  }

  firstLineOf(span: Span): Span {
    return { start: span.start, end: Math.min(span.end, (this.lineStarts[this.lineAt(span.start)] ?? Infinity) - 1) };
  }

  /** The offset after the bracket pair, string or comment that opens here; 0 if none does. */
  groupEnd(offset: number): number {
    return this.groupEnds[offset] ?? 0;
  }

  /** Where the bracket pair or string that closes here opens, or the pair that holds the comma here; -1 if none. */
  groupStart(offset: number): number {
    return (this.groupStarts[offset] ?? 0) - 1;
  }

  /** As `trimBack`, but past comments too. */
  skipBlankBack(offset: number): number {
    let at = this.trimBack(offset);
    for (let start = this.commentStarts.get(at); start !== undefined; start = this.commentStarts.get(at))
      at = this.trimBack(start);
    return at;
  }

  /** Calls back with each stretch of code between comments and strings. */
  forEachCodeSpan(visit: (start: number, end: number) => void): void {
    const borders = [0, ...this.nonCode, this.text.length];
    for (let next = 0; next < borders.length; next += 2) visit(borders[next] ?? 0, borders[next + 1] ?? 0);
  }

  /** The first offset from here that is neither white space nor a comment. */
  skipBlank(offset: number): number {
    let at = offset;
    for (;;) {
      while (this.text.charCodeAt(at) <= 32) at++;
      const commentEnd = this.groupEnd(at) && this.commentEnds.get(at);
      if (!commentEnd) return at;
      at = commentEnd;
    }
  }

  /** The offset after the last character before this one that is not white space. */
  trimBack(offset: number): number {
    let at = offset;
    while (this.text.charCodeAt(at - 1) <= 32) at--;
    return at;
  }

  /** How many of a list's own commas come before the offset, counting no further than `most`. */
  positionInList(opening: number, offset: number, most: number): number {
    let position = 0;
    for (let at = opening + 1; at < offset && position < most; at = this.groupEnd(at) || at + 1) {
      if (this.text[at] === ",") position++;
    }
    return position;
  }

  /** The parts of a span between its own commas. */
  splitAtCommas(span: Span): Span[] {
    const items: Span[] = [];
    let start = span.start;
    for (let at = start; at < span.end; at = this.groupEnd(at) || at + 1) {
      if (this.text[at] !== ",") continue;
      items.push({ start, end: at });
      start = at + 1;
    }
    return [...items, { start, end: span.end }];
  }

  private matchBrackets(): void {
    const { text, groupEnds, groupStarts } = this;
    const open: number[] = [];
    this.forEachCodeSpan((start, end) => {
      for (let at = start; at < end; at++) {
        const character = text[at];
        if (character === "(" || character === "[" || character === "{") open.push(at);
        else if (character === ",") groupStarts[at] = (open.at(-1) ?? -1) + 1;
        else if (character === ")" || character === "]" || character === "}") {
          const opening = open.pop();
          if (opening === undefined) continue;
          groupEnds[opening] = at + 1;
          groupStarts[at] = opening + 1;
        }
      }
    });
  }

  private withoutComments(start: number, end: number): string {
    let kept = "";
    let from = start;
    for (let at = start; at < end; at++) {
      const commentEnd = this.groupEnd(at) && this.commentEnds.get(at);
      if (!commentEnd) continue;
      kept += this.text.slice(from, at);
      from = commentEnd;
      at = commentEnd - 1;
    }
    return kept + this.text.slice(from, end);
  }
}

export function unquote(text: string): string {
  return text.replace(/^(["'`])(.*)\1$/s, "$2");
}
