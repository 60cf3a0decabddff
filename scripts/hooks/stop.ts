import { existsSync } from "node:fs";
import { unsavedMarkerOf } from "../../server/platform/paths.ts";
import { findProjectRoot } from "../../server/platform/project-root.ts";
import type { Hook } from "./context.ts";

/** Saves the annotations file. It runs after every turn, and any output would cost a model request. */
export const run: Hook["run"] = async ({ cwd }) => {
  // The agent may have moved into a worktree since it wrote a note where the conversation began.
  const folders = new Set([typeof cwd === "string" ? cwd : process.cwd(), process.env.CLAUDE_PROJECT_DIR]);
  const roots = new Set([...folders].flatMap((folder) => (folder ? rootIfAny(folder) : [])));
  for (const root of roots) {
    if (existsSync(unsavedMarkerOf(root))) await (await import("./save-notes.ts")).saveNotes(root);
  }
  return undefined;
};

function rootIfAny(folder: string): string[] {
  try {
    return [findProjectRoot(folder)];
  } catch {
    return [];
  }
}
