import type { QueryReply, Reading } from "../../protocol/search.ts";
import type { FileContent } from "../../store/format/file-record.ts";
import type { Found } from "../search.ts";

export interface Answer {
  reply: QueryReply;
  /** For each result, the file that it was cut from. */
  contents: Pick<FileContent, "text">[];
  /** Only if it was asked for. */
  reading?: Reading;
}

/** `started` is by `performance.now()`. */
export function answerOf(
  { results, totalMatches, warnings, unmatched, matches, reading }: Found,
  freshness: Pick<QueryReply, "partial" | "progress_percent">,
  started: number,
): Answer {
  const reply = {
    results: results.map(({ result }) => result),
    query_time_ms: Math.round((performance.now() - started) * 100) / 100,
    total_results: results.length,
    total_matches: totalMatches,
    ...freshness,
    warnings,
    // What an unfinished index lacks may yet be in the project.
    ...(unmatched && { unmatched: freshness.partial ? [] : unmatched }),
    ...(matches && { matches }),
  };
  return { reply, contents: results.map(({ content }) => content), reading };
}
