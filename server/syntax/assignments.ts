// Where a variable may hold values of any type, each assignment to it is a fact, with the stretch of code that it reaches.

import { groupBy } from "../platform/group-by.ts";
import type { Captures } from "./captures.ts";
import type { LocalFact, Span, SymbolFact, Value } from "./facts.ts";
import { type Frames, isFunctionFrame } from "./frames.ts";
import { occurrencesOf } from "./mentions.ts";
import { contains, countUpTo, outermostFirst } from "./offsets.ts";
import type { SourceText } from "./source-text.ts";
import { isNothing, isUnknown, UNKNOWN } from "./trees.ts";

/** Any further ones count as one unknown value. */
const MAX_VALUES = 8;
/** In characters. In a longer scope, every assignment is taken to reach every use. */
const MAX_SEARCHED_SCOPE = 50_000;

/** A local, with where its name stands. */
export interface Assignment {
  local: LocalFact;
  start: number;
}

/** Sets `reachesFrom` and `replacesUntil` for the variables that have several assignments. */
export function traceAssignments(all: Assignment[], source: SourceText, captures: Captures, frames: Frames): void {
  const blockEnds = new Map(captures.all("replaces").map(({ start, parts }) => [start, parts.body?.end]));
  const loops = captures.all("loop").sort(outermostFirst);
  for (const assignments of groupBy(all, ({ local }) => `${local.scope.start} ${local.name}`).values()) {
    const [first, second] = assignments;
    if (!first || !second) continue;
    const isCaptured = isInClosure(first.local, source, frames);
    for (const { local, start } of assignments) {
      const loopStart = isCaptured ? undefined : outermostLoopStart(loops, local.scope, start);
      local.reachesFrom = isCaptured ? local.scope.start : Math.min(local.at, loopStart ?? local.at);
      local.replacesUntil = isCaptured ? local.at : Math.max(local.at, blockEnds.get(start) ?? local.at);
    }
  }
}

/** Whether a function inside its scope names a variable, and so may run between any two of its assignments. */
function isInClosure({ name, scope }: LocalFact, source: SourceText, frames: Frames): boolean {
  if (scope.end - scope.start > MAX_SEARCHED_SCOPE) return true;
  return [...occurrencesOf(name, source.slice(scope))].some((offset) => {
    const holder = frames.nearest(frames.at(scope.start + offset), isFunctionFrame);
    return holder !== undefined && holder.start > scope.start;
  });
}

function outermostLoopStart(loops: Span[], scope: Span, offset: number): number | undefined {
  const countBefore = (end: number): number => countUpTo(loops, end - 1, ({ start }) => start);
  const earlier = loops.slice(countBefore(scope.start), countBefore(offset + 1));
  return earlier.find((loop) => contains(loop, offset))?.start;
}

/** Adds to what a variable is set to, or to what a function returns. */
export function addValue(symbol: SymbolFact, { expression, at }: Value): void {
  if (symbol.declared || isNothing(expression)) return;
  symbol.values ??= [];
  const added = symbol.values.length < MAX_VALUES ? expression : UNKNOWN;
  const key = JSON.stringify(added);
  if (!symbol.values.some((known) => JSON.stringify(known.expression) === key))
    symbol.values.push({ expression: added, at });
}

/** Values that are all unknown say no more than none. */
export function dropUnknownValues(symbol: SymbolFact): void {
  if (symbol.values?.every(({ expression }) => isUnknown(expression))) delete symbol.values;
}
