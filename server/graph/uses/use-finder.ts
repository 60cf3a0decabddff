import { nearestFirst } from "../../platform/nearest.ts";
import type { Steps } from "../../platform/steps.ts";
import type { Confidence } from "../../protocol/relations.ts";
import { IN_HAND } from "../../store/code-index.ts";
import { isCall, type ReferenceFact } from "../../syntax/facts.ts";
import { holdsTests } from "../../syntax/names.ts";
import { lastNameIn, nameOf } from "../../syntax/trees.ts";
import { type Budget, COST } from "../budget.ts";
import { likelyImportersOf } from "../files/imports.ts";
import { type Definition, type SourceFile, staysHome } from "../files/source-files.ts";
import { memo, unique } from "../memo.ts";
import { aliasesOf } from "../names/aliases.ts";
import type { Evaluator } from "../types/evaluator.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import type { TargetMatcher } from "./matcher.ts";
import type { ReferenceResolver } from "./references.ts";

export interface FoundUse {
  file: SourceFile;
  reference: ReferenceFact;
  confidence: Confidence;
  /** See `Match`. */
  likelihood: number;
}

export interface UseSearch {
  role: "calls" | "reads";
  limit: number;
  /** How many of them will be shown. */
  shown: number;
}

interface FoundUses {
  uses: FoundUse[];
  unexplained: Pick<FoundUse, "file" | "reference">[];
  /** Every file that might hold one was read. */
  isComplete: boolean;
}

/** The files that hold one of a symbol's names, with those names. */
type Candidates = [SourceFile, Set<string>][];

/** A name that more unrelated files than this use, like `close`, is too common to be followed through all of them. */
const MAX_FAR_FILES = 100;
/** The search for such a name may do so much for each use that will be shown. */
const WORK_PER_USE = 140;
const LEAST_SHOWN = 50;
/** A method is seldom named without being called, and most reads of its name are of other types' fields. */
const METHOD_READS_SHARE = 0.25;
/** Of the files that name a type, so many are searched for functions that hand it out. */
const MAX_FACTORY_FILES = 20;
/** Stands among a file's names for all that it calls. */
const ANY_NAME = "";

/** Finds the references that lead to a symbol, reading only files that hold one of its names. */
export class UseFinder {
  constructor(
    private readonly evaluator: Evaluator,
    private readonly hierarchy: Hierarchy,
    private readonly references: ReferenceResolver,
    private readonly matcher: TargetMatcher,
  ) {}

  /** Resolved uses come first, those outside tests and in the nearest files first, then possible ones by likelihood. It may give more than `limit`. */
  *find(target: Definition, { role, limit, shown }: UseSearch, budget: Budget): Steps<FoundUses> {
    const { matcher, references: resolver } = this;
    const uses: Record<Confidence, FoundUse[]> = { resolved: [], possible: [] };
    const unexplained: FoundUses["unexplained"] = [];
    /** False if it stopped before the last file. */
    function* search(files: Candidates, work: Budget): Steps<boolean> {
      for (const [file, names] of files) {
        if (uses.resolved.length > limit || !work.allowsMore()) return false;
        const { references } = file;
        budget.open(file.stored, references.length);
        work.spend(COST.file + references.length * COST.scannedReference);
        const takesAny = names.has(ANY_NAME);
        for (const reference of references) {
          if (!(takesAny || names.has(reference.name)) || isCall(reference) !== (role === "calls")) continue;
          const match = matcher.match(resolver.of(reference, file, work), target);
          if (match.is === "unexplained") unexplained.push({ file, reference });
          else if (match.is !== "excluded")
            uses[match.is].push({ file, reference, confidence: match.is, likelihood: match.likelihood });
        }
        yield;
      }
      return true;
    }
    const { near, far } = this.candidates(target, role);
    const share = role === "reads" && target.symbol.kind === "method" ? METHOD_READS_SHARE : 1;
    const work = share * WORK_PER_USE * Math.max(LEAST_SHOWN, shown);
    const isCommon = far.length > MAX_FAR_FILES;
    const farWork = isCommon ? budget.part(work) : budget;
    const farFiles = isCommon ? this.factoryUsersFirst(far, target) : far;
    // If a limit ends the search, it is tests that are left out.
    let isComplete = true;
    for (const inTests of [false, true]) {
      const isDue = ([file]: Candidates[number]): boolean => holdsTests(file.path, null) === inTests;
      if (!(yield* search(near.filter(isDue), budget))) isComplete = false;
      if (!(yield* search(farFiles.filter(isDue), farWork))) isComplete = false;
    }
    const possible = uses.possible.sort((a, b) => b.likelihood - a.likelihood);
    return { uses: [...uses.resolved, ...possible], unexplained, isComplete };
  }

  /** A file need not import a type to use its members: it may name a function or a variable that has one. */
  private factoryUsersFirst(far: Candidates, { file: home, symbol: { parent } }: Definition): Candidates {
    if (!parent) return far;
    const { sources } = this.evaluator;
    const naming = unique([home, ...sources.having("refers", parent, home)]);
    const factories = naming
      .slice(0, MAX_FACTORY_FILES)
      .flatMap(({ outline }) =>
        outline.symbols.filter(
          (other) =>
            !other.parent &&
            !other.scope &&
            (nameOf(other.declared) ?? lastNameIn(other.values?.[0]?.expression ?? "")) === parent,
        ),
      );
    const linked = new Set([...naming, ...factories.flatMap(({ name }) => sources.having("refers", name, home))]);
    return far.toSorted(([a], [b]) => Number(linked.has(b)) - Number(linked.has(a)));
  }

  /** Near are the symbol's own folder and the files that seem to import it. */
  private candidates(target: Definition, role: UseSearch["role"]): { near: Candidates; far: Candidates } {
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
    if (role === "calls" && symbol.parent && symbol.name === home.rules.callOperator) {
      // The object may go by any name.
      for (const file of [home, ...sources.having("refers", symbol.parent, home)])
        namesByFile.set(file, new Set([ANY_NAME]));
    }
    const isPackaged = home.rules.visibility === "folder";
    const isPrivate = isPackaged && staysHome(target);
    const all = [...namesByFile];
    const beside = all
      .filter(([file]) => file.folder === home.folder)
      .sort(([a], [b]) => Number(b === home) - Number(a === home));
    const borrows = ([file]: Candidates[number]): boolean => Boolean(file.rules.borrowsFunctions);
    const others = all.filter((one) => one[0].folder !== home.folder && (!isPrivate || borrows(one)));
    const importers = new Set(others.length > 0 ? likelyImportersOf(home, sources, IN_HAND) : []);
    const near = [...beside, ...others.filter(([file]) => importers.has(file))];
    const needsImport = isPackaged && !symbol.parent;
    const rest = others.filter((one) => !importers.has(one[0]) && (!needsImport || borrows(one)));
    const far = nearestFirst(home.path, rest, ([{ path }]) => path);
    // Namesakes abound among members only, so for anything else every file is worth reading.
    return symbol.kind === "method" || symbol.kind === "property" || symbol.kind === "field"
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
