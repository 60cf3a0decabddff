import type { Span } from "./facts.ts";

/** How many of the items, which ascend by `offsetOf`, lie at or before the offset. */
export function countUpTo<Item>(items: readonly Item[], offset: number, offsetOf: (item: Item) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    const item = items[middle];
    if (item !== undefined && offsetOf(item) <= offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Tells the 1-based line of an offset. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return (offset) => countUpTo(starts, offset, (start) => start);
}

export function contains(span: Span, offset: number): boolean {
  return span.start <= offset && offset < span.end;
}

/** Of spans in source order, the innermost that holds the offset. */
export function innermostAt<Item extends Span>(spans: readonly Item[], offset: number): Item | undefined {
  return spans[indexOfInnermost(spans, offset)];
}

/** -1 if none does. */
export function indexOfInnermost(spans: readonly Span[], offset: number): number {
  let index = countUpTo(spans, offset, (span) => span.start) - 1;
  while (index >= 0 && (spans[index]?.end ?? 0) <= offset) index--;
  return index;
}

/** SourceText order, with a span before those that it encloses. */
export function outermostFirst(a: Span, b: Span): number {
  return a.start - b.start || b.end - a.end;
}

/** Whether the offset lies outside comments and strings, given a file's `nonCode`. */
export function isCodeAt(nonCode: readonly number[], offset: number): boolean {
  return rangeStartAt(nonCode, offset) === undefined;
}

/** Of ranges given as ascending borders, the start of the one that holds the offset. */
export function rangeStartAt(borders: readonly number[], offset: number): number | undefined {
  const passed = countUpTo(borders, offset, (border) => border);
  return passed % 2 === 1 ? borders[passed - 1] : undefined;
}
