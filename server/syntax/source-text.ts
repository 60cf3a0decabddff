import type { Capture, CapturePart, Captures } from "./captures.ts";
import type { Span } from "./facts.ts";
import { countUpTo } from "./offsets.ts";

const MAX_PHRASE_LENGTH = 400;

/** A file's text, with its lines, comments and strings. */
export class SourceText {
  /** See `CodeFacts.nonCode`. */
  readonly nonCode: number[];
  private readonly commentEnds = new Map<number, number>();
  private readonly commentStarts = new Map<number, number>();
  private readonly lineStarts = [0];

  constructor(
    readonly text: string,
    captures: Captures,
  ) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.lineStarts.push(at + 1);
    this.nonCode = captures.nonCode;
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
  typeText(capture: Capture): string | null {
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

  opensComment(offset: number): boolean {
    return this.commentEnds.has(offset);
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
      const commentEnd = this.commentEnds.get(at);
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

  private withoutComments(start: number, end: number): string {
    const { nonCode, text } = this;
    let kept = "";
    let from = start;
    for (let next = countUpTo(nonCode, start - 1, (border) => border); (nonCode[next] ?? end) < end; next++) {
      // One comment may follow another with nothing between them.
      for (let at = nonCode[next] ?? end; at >= from && this.opensComment(at); at = from) {
        kept += text.slice(from, at);
        from = this.commentEnds.get(at) ?? end;
      }
    }
    return kept + text.slice(from, end);
  }
}

export function unquote(text: string): string {
  return text.replace(/^(["'`])(.*)\1$/s, "$2");
}
