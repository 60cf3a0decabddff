import type { Capture, Captures } from "./captures.ts";
import type { Span } from "./facts.ts";
import { outermostFirst } from "./offsets.ts";
import type { SourceText } from "./source-text.ts";

/** A definition with its keywords, and what stands above it. */
export interface Preamble extends Span {
  leadStart: number;
  comments: string[];
  decorators: string;
}

/** Finds what belongs to a definition but lies outside its node, by offsets: asking a node for its siblings is slow. */
export class PreambleReader {
  private readonly decoratorsByStart = new Map<number, Span>();
  private readonly precedingByEnd = new Map<number, Capture>();
  /** Outermost first. */
  private readonly wrappersByEnd = new Map<number, Span[]>();

  constructor(
    private readonly source: SourceText,
    captures: Captures,
  ) {
    for (const decorator of captures.all("decorator")) this.decoratorsByStart.set(decorator.start, decorator);
    for (const preamble of [...captures.all("comment"), ...captures.all("decorator")]) {
      this.precedingByEnd.set(source.trimBack(preamble.end), preamble);
    }
    for (const wrapper of captures.all("wrapper").sort(outermostFirst)) {
      const end = this.endWithoutSemicolon(wrapper);
      this.wrappersByEnd.set(end, [...(this.wrappersByEnd.get(end) ?? []), wrapper]);
    }
  }

  /** `floor` is where the previous definition's name starts: a wrapper that holds that one too belongs to neither. */
  read(definition: Span, floor: number): Preamble {
    const { source } = this;
    const wrappers = this.wrappersByEnd.get(this.endWithoutSemicolon(definition));
    const whole = wrappers?.find(({ start }) => start > floor && start <= definition.start) ?? definition;
    let start = whole.start;
    for (let next = this.decoratorsByStart.get(start); next && next.end < whole.end; ) {
      start = source.skipBlank(next.end);
      next = this.decoratorsByStart.get(start);
    }
    const preamble: Preamble = {
      start,
      end: source.trimBack(whole.end),
      leadStart: start,
      comments: [],
      decorators: "",
    };
    for (let above = this.precedingAt(start); above; above = this.precedingAt(above.start)) {
      preamble.leadStart = above.start;
      if (above.role === "comment") preamble.comments.push(source.slice(above));
      else preamble.decorators = `${source.slice(above)}\n${preamble.decorators}`;
    }
    preamble.comments.reverse();
    preamble.leadStart = Math.min(preamble.leadStart, whole.start);
    return preamble;
  }

  /** A comment counts if it starts its line and no empty line follows it. */
  private precedingAt(offset: number): Capture | undefined {
    const { source } = this;
    const end = source.trimBack(offset);
    const preamble = this.precedingByEnd.get(end);
    if (preamble?.role !== "comment") return preamble;
    const before = source.trimBack(preamble.start);
    const startsLine = before === 0 || source.lineAt(before - 1) < source.lineAt(preamble.start);
    const gap = source.lineAt(offset) - source.lineAt(end - 1);
    return startsLine && gap <= 1 && !source.text.startsWith("#!", preamble.start) ? preamble : undefined;
  }

  private endWithoutSemicolon(span: Span): number {
    const end = this.source.trimBack(span.end);
    return this.source.text[end - 1] === ";" ? this.source.trimBack(end - 1) : end;
  }
}
