export interface Progress {
  stage: string;
  done: number;
  total: number;
}

export const STAGES = {
  scanning: "Scanning files",
  reading: "Indexing files",
  /** Every other file is in the index by now. */
  readingGenerated: "Indexing generated files",
} as const;

/** 100 is kept for when there is nothing left to do. */
export function percentOf(progress: Progress | null): number {
  if (!progress) return 100;
  return progress.total === 0 ? 0 : Math.min(99, Math.floor((100 * progress.done) / progress.total));
}
