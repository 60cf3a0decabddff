import type { ShownNote } from "./notes.ts";
import type { Breakage } from "./relations.ts";

/** What an agent has not been told yet about a file that it has just read or edited. */
export interface RemarksReply {
  file: string;
  /** With only the uses that are certain. */
  broken: Breakage[];
  /** `symbol` is null for the file's own. */
  notes: (ShownNote & { symbol: string | null })[];
}

/** How long a hook waits for them, by default. */
export const REMARKS_WAIT_MS = 2000;
