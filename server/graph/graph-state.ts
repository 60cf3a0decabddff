import type { CodeIndex } from "../store/code-index.ts";
import { type DiskReader, SourceFiles } from "./files/source-files.ts";
import { Evaluator } from "./types/evaluator.ts";
import { Hierarchy } from "./types/hierarchy.ts";
import { TargetMatcher } from "./uses/matcher.ts";
import { ReferenceResolver } from "./uses/references.ts";
import { UseFinder } from "./uses/use-finder.ts";

let epochs = 0;

/** All that is known about some files, until an edit touches what that rests on. */
export class GraphState {
  readonly epoch = ++epochs;
  readonly sources: SourceFiles;
  readonly evaluator: Evaluator;
  readonly hierarchy: Hierarchy;
  readonly references: ReferenceResolver;
  readonly matcher: TargetMatcher;
  readonly uses: UseFinder;

  constructor(index: CodeIndex, readDisk: DiskReader) {
    this.sources = new SourceFiles(index, readDisk);
    const evaluator = new Evaluator(this.sources);
    this.evaluator = evaluator;
    this.hierarchy = new Hierarchy(evaluator);
    this.references = new ReferenceResolver(evaluator, this.hierarchy);
    this.matcher = new TargetMatcher(evaluator, this.hierarchy);
    this.uses = new UseFinder(evaluator, this.hierarchy, this.references, this.matcher);
  }
}
