import { isCall, type ReferenceFact } from "../languages/facts.ts";
import { foldersAbove } from "../languages/modules/nearest.ts";
import { groupBy } from "../platform/group-by.ts";
import type { Confidence } from "../protocol/relations.ts";
import { aliasesOf } from "./aliases.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { memo, unique } from "./memo.ts";
import { likelyImportersOf } from "./modules.ts";
import type { ReferenceResolver, TargetMatcher } from "./references.ts";
import type { Definition, SourceFile } from "./sources.ts";

interface FoundUse {
  file: SourceFile;
  reference: ReferenceFact;
  confidence: Confidence;
}

export interface Search {
  role: "calls" | "mentions";
  limit: number;
  /** How many of them will be shown. */
  shown: number;
}

interface FoundUses {
  uses: FoundUse[];
  /** Every file that might hold one was read. */
  isComplete: boolean;
}

/** The files that hold one of a symbol's names, with those names. */
type Candidates = [SourceFile, Set<string>][];

/** A name that more unrelated files than this use, like `close`, is too common to be followed through all of them. */
const MAX_FAR_FILES = 100;
/** For each use that will be shown, the search for such a name reads this many references. */
const EFFORT_PER_USE = 200;

/** Finds the references that lead to a symbol, reading only files that hold one of its names. */
export class UseFinder {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
    private readonly references: ReferenceResolver,
    private readonly matcher: TargetMatcher,
  ) {}

  /** Resolved uses come first, and the nearest files first. It may give more than `limit`. */
  find(target: Definition, { role, limit, shown }: Search): FoundUses {
    const found: Record<Confidence, FoundUse[]> = { resolved: [], possible: [] };
    const { near, far } = this.candidates(target, role);
    const isCommon = far.length > MAX_FAR_FILES;
    let effort = shown * EFFORT_PER_USE;
    const isComplete = [...near, ...far].every(([file, names], position) => {
      if (found.resolved.length > limit || (isCommon && position >= near.length && effort < 0)) return false;
      const { references } = file;
      effort -= references.length;
      for (const reference of references) {
        if (!names.has(reference.name) || isCall(reference) !== (role === "calls")) continue;
        const confidence = this.matcher.match(this.references.of(reference, file), target);
        if (confidence) found[confidence].push({ file, reference, confidence });
      }
      return true;
    });
    return { uses: [...found.resolved, ...found.possible], isComplete };
  }

  /** Near are the symbol's own folder and the files that seem to import it. */
  private candidates(target: Definition, role: Search["role"]): { near: Candidates; far: Candidates } {
    const { sources } = this.evaluator;
    const namesByFile = new Map<SourceFile, Set<string>>();
    for (const definition of [target, ...this.constructedTypes(target)]) {
      for (const { name, only } of aliasesOf(definition, this.evaluator)) {
        for (const file of only ? [only] : sources.having(role, name, target.file)) {
          memo(namesByFile, file, () => new Set()).add(name);
        }
      }
    }
    const { file: home, symbol } = target;
    const isPackaged = home.rules.visibility === "folder";
    const isPrivate = isPackaged && home.rules.isPrivate?.(symbol, home.path);
    const all = [...namesByFile];
    const beside = all
      .filter(([file]) => file.folder === home.folder)
      .sort(([a], [b]) => Number(b === home) - Number(a === home));
    const others = isPrivate ? [] : all.filter(([file]) => file.folder !== home.folder);
    const importers = new Set(others.length > 0 ? likelyImportersOf(home, sources) : []);
    const near = [...beside, ...others.filter(([file]) => importers.has(file))];
    const rest = isPackaged && !symbol.parent ? [] : others.filter(([file]) => !importers.has(file));
    const above = foldersAbove(home.path);
    const byDistance = groupBy(rest, ([{ path }]) => above.find((folder) => path.startsWith(`${folder}/`)) ?? ".");
    const far = unique([...above, "."]).flatMap((folder) => byDistance.get(folder) ?? []);
    // Namesakes abound among methods only, so for anything else every file is worth reading.
    return symbol.kind === "method" || symbol.kind === "property"
      ? { near, far }
      : { near: [...near, ...far], far: [] };
  }

  /** A constructor is called by the name of its type, and of each subtype that inherits it. */
  private constructedTypes(target: Definition): Definition[] {
    if (target.symbol.kind !== "constructor") return [];
    const { members } = this.evaluator;
    const types = new Set(members.ownersOf(target));
    for (const type of target.file.rules.overloads ? [] : types) {
      for (const subtype of this.hierarchy.subtypes(type)) {
        if (members.own(subtype, target.symbol.name).length === 0) types.add(subtype);
      }
    }
    return [...types];
  }
}
