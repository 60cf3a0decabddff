import { findProjectRoot, isInitialised } from "../../server/platform/project-root.ts";
import { clip } from "../../server/render/budget.ts";

/** Claude Code's limit. */
export const MAX_CONTEXT_LENGTH = 10_000;

export const HINT =
  "This project has Brain, an index that is always current: prefer its `search` tool to grep for finding where " +
  "something is done, and its `symbol` tool for a definition with its callers and tests.";

/** The output of a hook that adds `text` to what the model sees. */
export function addContext(hookEventName: string, text: string): string {
  return JSON.stringify({ hookSpecificOutput: { hookEventName, additionalContext: clip(text, MAX_CONTEXT_LENGTH) } });
}

export function folderOf({ cwd }: HookInput): string {
  return typeof cwd === "string" ? cwd : process.cwd();
}

/** Null in a project that has never used Brain. */
export function rootInUse(input: HookInput): string | null {
  const root = findProjectRoot(folderOf(input));
  return isInitialised(root) ? root : null;
}

/** What Claude Code writes to a hook's stdin. Which fields it has depends on the event. */
export type HookInput = Record<string, unknown>;

export interface Hook {
  /** Resolves with what to print on stdout, if anything. */
  run(input: HookInput): Promise<string | undefined>;
}
