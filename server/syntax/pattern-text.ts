import { docText } from "./doc-text.ts";
import type { Span } from "./facts.ts";
import { lineFinder } from "./offsets.ts";
import type { PatternSyntax } from "./pattern-syntax.ts";

/** A text as a `PatternSyntax` divides it into code, comments, strings and brackets. */
export class PatternText {
  /** At the same offsets, with comments and strings blanked out. A string keeps its first character. */
  readonly code: string;
  /** See `CodeFacts.nonCode`. */
  readonly nonCode: number[] = [];
  /** Each closing bracket, by where its opening one starts. */
  private readonly closings = new Map<number, Span>();
  private readonly closingStarts = new Set<number>();
  /** The comments that have their lines to themselves, by their last line. */
  private readonly comments = new Map<number, Span>();
  readonly lineAt: (offset: number) => number;

  constructor(
    readonly text: string,
    { tokens, interpolation }: PatternSyntax,
  ) {
    this.lineAt = lineFinder(text);
    const open: number[] = [];
    const pieces: string[] = [];
    let copied = 0;
    const blank = (start: number, end: number, kept: number): void => {
      this.nonCode.push(start, end);
      pieces.push(text.slice(copied, start + kept), " ".repeat(end - start - kept));
      copied = end;
    };
    for (const { 0: token, index: start, groups = {} } of text.matchAll(tokens)) {
      const end = start + token.length;
      if (groups.open) open.push(start);
      else if (groups.close) {
        this.closings.set(open.pop() ?? -1, { start, end });
        this.closingStarts.add(start);
      } else if (groups.comment) {
        blank(start, end, 0);
        if (this.startsLine(start)) this.comments.set(this.lineAt(end - 1), { start, end });
      } else if (groups.string) {
        let from = start;
        for (const { 0: hole, index } of interpolation ? token.matchAll(interpolation) : []) {
          if (from < start + index) blank(from, start + index, Number(from === start));
          from = start + index + hole.length;
        }
        if (from < end) blank(from, end, Number(from === start));
      }
    }
    this.code = pieces.join("") + text.slice(copied);
  }

  /** Where what starts here ends: at one of the characters, at one of the `others`, or with the brackets around it. */
  endOf(start: number, endsAt: string, others: ReadonlySet<number>): number {
    const { code } = this;
    let at = start;
    while (at < code.length && !this.closesAt(at) && (at === start || !others.has(at))) {
      const closing = this.closings.get(at);
      const last = closing?.start ?? at;
      at = closing?.end ?? at + 1;
      if (endsAt.includes(code.charAt(last))) break;
    }
    return at;
  }

  closesAt(offset: number): boolean {
    return this.closingStarts.has(offset);
  }

  /** The comments directly above a definition that starts its line. */
  docAbove(start: number): { doc: string | null; leadStart: number } {
    const above: Span[] = [];
    let comment = this.startsLine(start) ? this.comments.get(this.lineAt(start) - 1) : undefined;
    for (; comment; comment = this.comments.get(this.lineAt(comment.start) - 1)) above.push(comment);
    const doc = docText(above.reverse().map((span) => this.text.slice(span.start, span.end)));
    return { doc: doc || null, leadStart: above[0]?.start ?? start };
  }

  private startsLine(offset: number): boolean {
    let at = offset;
    while (this.text[at - 1] === " " || this.text[at - 1] === "\t") at--;
    return at === 0 || this.text[at - 1] === "\n";
  }
}
