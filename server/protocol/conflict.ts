/** Beside `error`, when a write to a note or a task named a version that is no longer there. */
export interface Conflict {
  /** The one that is there now. */
  version: string;
  /** Those that the write would have changed. A note has only `text`. "" stands for none. */
  fields: { name: string; current: string; yours: string }[];
}
