import { BrainError } from "../platform/errors.ts";
import type { Conflict } from "../protocol/conflict.ts";

/** Refuses a write that named a version which is no longer there. `subject` starts the sentence. */
export function conflictOver(subject: string, conflict: Conflict): BrainError {
  const both = conflict.fields.map(
    ({ name, current, yours }) => `Its ${name} is now: ${current || "(none)"}\nYours: ${yours || "(none)"}`,
  );
  const advice = `To go on, send it again with the version ${conflict.version}.`;
  const message = [`${subject} has changed since you read it, so nothing was stored.`, ...both, advice].join("\n");
  return new BrainError("conflict", message, { details: { conflict } });
}
