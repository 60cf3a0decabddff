import type { CallGraph } from "../../graph/call-graph.ts";
import type { DependencyTable } from "../../graph/files/dependency-table.ts";
import type { CodeIndex } from "../../store/code-index.ts";

/** Below this many files the dependencies are quick to work out, and are never reused after an edit. */
const LARGE_PROJECT = 1000;
/** An edit is two writes, so this is a change to one file in a hundred. */
const TOLERATED_WRITES_PER_FILE = 0.02;

/**
 * The dependencies that the map ranks by. In a large project they are slow to work out, and a few edits hardly
 * move a ranking, so they are kept over those. All that the map shows is read afresh.
 */
export class FileLinks {
  private known: { version: number; dependencies: DependencyTable } | undefined;

  constructor(
    private readonly code: CodeIndex,
    private readonly graph: CallGraph,
  ) {}

  dependencies(fileCount: number): DependencyTable {
    const { version } = this.code;
    const tolerated = fileCount < LARGE_PROJECT ? 0 : fileCount * TOLERATED_WRITES_PER_FILE;
    if (!this.known || version - this.known.version > tolerated) {
      this.known = { version, dependencies: this.graph.dependencies() };
    }
    return this.known.dependencies;
  }
}
