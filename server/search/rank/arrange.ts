import { groupBy } from "../../platform/group-by.ts";
import { type ByKind, blended, type Query } from "../query/query.ts";
import type { Candidate } from "../retrieve/candidate.ts";
import type { Layer } from "../retrieve/layers.ts";
import { isRareText } from "../retrieve/line-matches.ts";

/** What `arrange` needs of a candidate. */
export interface Placed {
  sum: number;
  /** A file's own tests count as another file. */
  file: number;
  frame: number;
  /** Null for a test, a document, data or generated code. */
  layer: Layer | null;
  /** It is production code, and holds a literal of the query, or a message's key, that few files do. */
  hasRareText: boolean;
  isTest: boolean;
  /** One of the best tests names it. */
  isTested: boolean;
}

/** What `arrange` needs of a query. */
export type Arrangement = Pick<Query, "blend" | "isTrace" | "isSymbol" | "wants">;

interface Arranged<Item> {
  item: Item;
  sum: number;
  /** Why that differs from the item's own. */
  reason: string;
}

/** A file's best hit stands for the file, and gets this share of what the odds of its other hits add. */
const POOLING: ByKind = [1, 0.7, 0.7, 0.7];
/** What a file's further hits gain. A topic wants several files, while a fault's functions tend to share one. */
const SAME_FILE: ByKind = [-5, 0, 0.7, 0];
/** So many frames of a bare stack trace come first, each this far ahead of the next. */
const LEADING_FRAMES = 5;
const FRAME_LEAD = 1;
/** Of the first five places, which are all that a default answer has, the last two can be reserved. */
const PLACES = { first: 5, reserved: 2 };
/** A backend whose best sum is further behind is not likely. */
const LIKELY_WITHIN = 12;
const FRONTEND: (Layer | null)[] = ["view", "style"];

export function placeOf({ file, frame, sourceType, matches, definition }: Candidate): Omit<Placed, "sum"> {
  const isProduction = sourceType === "code" && !file.record.generated && !["data", "messages"].includes(file.layer);
  const hasRareText = isProduction && matches.some(isRareText);
  const isTest = sourceType === "test";
  const layer = isProduction ? file.layer : null;
  return {
    file: 2 * file.record.id + Number(isTest),
    frame,
    layer,
    hasRareText,
    isTest,
    isTested: definition.usedByTests > 0,
  };
}

/** The final order. Each item's sum is adjusted for its place in its file, in a trace or in its layer. */
export function arrange<Item extends Placed>(items: Item[], query: Arrangement): Arranged<Item>[] {
  const sameFile = blended(SAME_FILE, query.blend);
  const pooling = blended(POOLING, query.blend);
  const byFile = groupBy(items.toSorted(bySum), ({ file }) => file);
  const arranged = [...byFile.values()].flatMap((own) => {
    const most = own[0]?.sum ?? 0;
    const pooled = most + pooling * Math.log(own.reduce((odds, { sum }) => odds + Math.exp(sum - most), 0));
    return own.map((item, place) =>
      place === 0
        ? { item, sum: pooled, reason: "other hits in file" }
        : { item, sum: Math.min(pooled, item.sum + sameFile), reason: "same file" },
    );
  });
  if (query.isTrace) leadWithFrames(arranged);
  else if (!query.isSymbol) reservePlaces(arranged.sort(bySum), query);
  return arranged.sort(bySum);
}

function leadWithFrames(arranged: Arranged<Placed>[]): void {
  const frames = arranged.filter(({ item }) => item.frame >= 1 / LEADING_FRAMES);
  let floor = Math.max(...arranged.map(({ sum }) => sum));
  for (const frame of frames.sort((a, b) => a.item.frame - b.item.frame)) {
    floor += FRAME_LEAD;
    frame.sum = floor;
    frame.reason = "place in trace";
  }
}

/** Many hits of one sort must not hide the only holder of a rare text, the code behind a test, or a likely layer. */
function reservePlaces(bestFirst: Arranged<Placed>[], { wants, blend: [topic] }: Arrangement): void {
  const first = bestFirst.slice(0, PLACES.first);
  const least = (first[0]?.sum ?? 0) - LIKELY_WITHIN;
  const isFrontend = ({ layer }: Placed): boolean => FRONTEND.includes(layer);
  const hasViews = topic < 1 && first.some(({ item }) => isFrontend(item));
  const hasOwnLanguage = bestFirst.some(({ item, sum }) => sum >= least && isBackend(item, true));
  const claims: [reason: string, fits: (item: Placed, sum: number) => boolean][] = [
    ["rare text", ({ hasRareText }) => hasRareText],
  ];
  if (first[0]?.item.isTest && !wants.tests) claims.push(["its tests", ({ isTested }) => isTested]);
  if (wants.looks) claims.push(["its layer", ({ layer }) => layer === "style"]);
  if (hasViews) claims.push(["its layer", (item, sum) => sum >= least && isBackend(item, hasOwnLanguage)]);

  const raised = claims.flatMap(([reason, fits]) => {
    const best = bestFirst.find(({ item, sum }) => fits(item, sum));
    return best && !first.includes(best) ? { best, reason } : [];
  });
  const count = Math.min(raised.length, PLACES.reserved);
  const displaced = first[PLACES.first - count]?.sum ?? 0;
  for (const { best, reason } of raised.slice(0, count)) {
    // Moved up the list as well, so that it wins a tie with those below.
    bestFirst.splice(PLACES.first - count, 0, ...bestFirst.splice(bestFirst.indexOf(best), 1));
    best.sum = displaced;
    best.reason = reason;
  }
}

/** Scripts are taken for the backend only where no other language is in sight. */
function isBackend({ layer }: Placed, hasOwnLanguage: boolean): boolean {
  return layer !== null && !FRONTEND.includes(layer) && !(hasOwnLanguage && layer === "javascript");
}

function bySum(a: { sum: number }, b: { sum: number }): number {
  return b.sum - a.sum;
}
