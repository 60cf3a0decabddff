import type { DiskReader } from "../graph/files/source-files.ts";
import type { LinkedGraph } from "../graph/links/linked-graph.ts";
import type { NoteView } from "../memory/notes/note-view.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import type { FileLinks } from "../navigation/map/file-links.ts";

/** Whether a read saw the whole project. */
export interface Freshness {
  partial: boolean;
  progress_percent: number;
}

export const WHOLE: Freshness = { partial: false, progress_percent: 100 };

/** The index, and what is derived from it. */
export interface IndexParts extends CheckoutIndex {
  calls: LinkedGraph;
  links: FileLinks;
  readDisk: DiskReader;
}

/** All that a question about code reads. */
export interface IndexView extends IndexParts {
  freshness: Freshness;
  notes: NoteView;
}
