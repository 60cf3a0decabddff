import type { KeyLink } from "./links.ts";
import type { MaybePartial } from "./navigation.ts";
import type { Confidence } from "./relations.ts";

export interface TraceStop {
  name: string;
  file: string;
  line: number;
}

export interface Hop {
  /** Null for the top level of a file. */
  from: TraceStop | null;
  to: TraceStop;
  /** The call site; for `dispatches`, the override. */
  file: string;
  line: number;
  /** `passes` hands a function over as a value, and a variable that `holds` one is called in its place. */
  how: "calls" | "passes" | "dispatches" | "reads" | "holds" | "writes";
  confidence: Confidence;
  link?: KeyLink;
}

export interface TracePath {
  /** What kind of entry point it starts from, if no start was given. */
  entry: string | null;
  hops: Hop[];
}

/** How far the search came from one end. */
export interface Reach {
  count: number;
  steps: number;
  farthest: TraceStop[];
}

export interface LostCall {
  from: TraceStop;
  name: string;
  line: number;
  text: string;
}

export interface TraceReply extends MaybePartial {
  from: TraceStop | null;
  to: TraceStop;
  paths: TracePath[];
  /** Both are given only if there is no path. */
  from_reaches?: Reach;
  to_is_reached_by?: Reach;
  /** Likewise: the calls on the way from the start whose targets are not known, the likeliest to lead on first. */
  lost_at?: LostCall[];
  /** There are more paths, or the search stopped at a limit. */
  truncated: boolean;
}
