import type { CodeIndex } from "../store/code-index.ts";
import { type DiskReader, SourceFiles } from "./files/source-files.ts";
import { Evaluator } from "./types/evaluator.ts";
import { Hierarchy } from "./types/hierarchy.ts";
import { TargetMatcher } from "./uses/matcher.ts";
import { ReferenceResolver } from "./uses/references.ts";
import { UseFinder } from "./uses/use-finder.ts";

/** All that is known about one version of the index. */
export class GraphState {
  readonly version: number;
  readonly sources: SourceFiles;
  readonly evaluator: Evaluator;
  readonly hierarchy: Hierarchy;
  readonly references: ReferenceResolver;
  readonly matcher: TargetMatcher;
  readonly uses: UseFinder;

  constructor(index: CodeIndex, readDisk: DiskReader) {
    this.version = index.version;
    this.sources = new SourceFiles(index, readDisk);
    const evaluator = new Evaluator(this.sources);
    this.evaluator = evaluator;
    this.hierarchy = new Hierarchy(evaluator);
    this.references = new ReferenceResolver(evaluator, this.hierarchy);
    this.matcher = new TargetMatcher(evaluator, this.hierarchy);
    this.uses = new UseFinder(evaluator, this.hierarchy, this.references, this.matcher);
  }
}
