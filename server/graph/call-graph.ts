import { familyOf } from "../languages/registry.ts";
import { groupBy } from "../platform/group-by.ts";
import { atOnce, type Steps } from "../platform/steps.ts";
import type { Confidence, Proof } from "../protocol/relations.ts";
import type { CodeIndex, LocatedSymbol } from "../store/code-index.ts";
import type { ImportFact, ReferenceFact, Span } from "../syntax/facts.ts";
import { countUpTo } from "../syntax/offsets.ts";
import type { Expression } from "../syntax/trees.ts";
import { Budget, COST } from "./budget.ts";
import { dependenciesIn } from "./files/dependencies.ts";
import type { DependencyTable } from "./files/dependency-table.ts";
import { filesLoadedBy, importersOf, importsOf } from "./files/imports.ts";
import type { Definition, DiskReader, SourceFile } from "./files/source-files.ts";
import { locate } from "./files/source-files.ts";
import { GraphState } from "./graph-state.ts";
import { memo, unique } from "./memo.ts";
import { definitionsIn } from "./resolution.ts";
import { typesIn } from "./types/hierarchy.ts";
import { type NameUse, nameUseOf } from "./uses/name-use.ts";
import { isUnfollowed, type Link, linksOf } from "./uses/outgoing.ts";
import type { ResolvedReference } from "./uses/references.ts";
import { type Occurrence, type SiteList, siteOf, type UseSite, type UseSites } from "./uses/sites.ts";
import type { UseSearch } from "./uses/use-finder.ts";

/** What has been learnt is dropped once it holds about this many symbols, some 60 MB. */
const MAX_STATE_WEIGHT = 80_000;

export interface Learnt {
  /** By family of languages. */
  states: Map<string | null, GraphState>;
  /** It is kept through changes to the index, and so may be out of date. */
  isPinned?: boolean;
}

/**
 * Answers who uses what. References are resolved when asked about, so an edit costs nothing here: the next question about
 * that language starts afresh from the index's decoded files, and reads only those that it needs.
 */
export class CallGraph {
  constructor(
    protected readonly index: CodeIndex,
    protected readonly readDisk: DiskReader = () => null,
    readonly budget = new Budget(),
    protected readonly kept: Learnt = { states: new Map() },
  ) {}

  /** The same graph, with all that it has learnt, for a question that has this budget. */
  charging(budget: Budget): CallGraph {
    return new CallGraph(this.index, this.readDisk, budget, this.kept);
  }

  /**
   * The callers of a type are the places that construct it.
   * Whoever asks for many in order to show a few should say how few: a common name is searched for accordingly.
   */
  callers(symbol: LocatedSymbol, limit = Infinity, shown = limit): SiteList {
    return this.index.reading(() => atOnce(this.sites(symbol, { role: "calls", limit, shown })));
  }

  /** Uses that are not calls: reads and writes, and uses as a type or a base. */
  references(symbol: LocatedSymbol, limit = Infinity, shown = limit): SiteList {
    return this.index.reading(() => atOnce(this.sites(symbol, { role: "reads", limit, shown })));
  }

  uses(symbol: LocatedSymbol, limit = Infinity, shown = limit): UseSites {
    return this.index.reading(() => atOnce(this.usesInSteps(symbol, limit, shown)));
  }

  /** A step is one file. */
  *usesInSteps(symbol: LocatedSymbol, limit = Infinity, shown = limit): Steps<UseSites> {
    const calls = yield* this.sites(symbol, { role: "calls", limit, shown });
    const others = yield* this.sites(symbol, { role: "reads", limit, shown });
    const { path, symbol: field } = symbol;
    // The accessors that a compiler adds share their field's declaration.
    const accessors = (field.kind === "field" ? this.index.minorSymbolsOf(path) : []).filter(
      ({ start, kind, signature }) =>
        kind === "method" && start === field.start && signature.toLowerCase().includes(field.name.toLowerCase()),
    );
    const accesses = accessors.flatMap((accessor) =>
      this.callers({ ...symbol, symbol: accessor }, limit, shown).sites.map(
        (site): UseSite => ({ ...site, access: accessor.parameters?.length ? "write" : "read" }),
      ),
    );
    return {
      calls: calls.sites,
      references: [...others.sites, ...accesses],
      unexplained: [...calls.unexplained, ...others.unexplained],
      truncated: calls.truncated || others.truncated,
    };
  }

  /** Whether it may run without being named: it is a hook of the language, or may override a library's method. */
  isCalledImplicitly(symbol: LocatedSymbol): boolean {
    return !this.about(symbol, (definition, { hierarchy }) => [hierarchy.isCalledImplicitly(definition)]).includes(
      false,
    );
  }

  /** Why imports of a symbol may have been missed, in the files that use its name. */
  moduleWarnings({ path, symbol }: LocatedSymbol): string[] {
    return this.aboutFile(path, (home, { sources }) => {
      const moduleWarnings = home.rules.modules?.warnings;
      if (!moduleWarnings) return [];
      const folders = new Map(sources.having("refers", symbol.name, home).map((file) => [file.folder, file.path]));
      return [...new Set([path, ...folders.values()].flatMap((user) => moduleWarnings(user, sources)))];
    });
  }

  /** The types that a member belongs to. */
  owners(member: LocatedSymbol): LocatedSymbol[] {
    return this.about(member, (definition, { evaluator }) => evaluator.members.ownersOf(definition).map(locate));
  }

  /** What a symbol's code calls in the project, each once, resolved ones first. */
  callees({ path, symbol }: LocatedSymbol): Link[] {
    const calls = this.links(path, symbol, "possible").filter((link) => link.isCall);
    const rank = ({ confidence }: Link): number => (confidence === "resolved" ? 0 : 1);
    const byTarget = groupBy(
      calls.sort((a, b) => rank(a) - rank(b)),
      ({ target }) => `${target.symbol.start} ${target.symbol.name} ${target.path}`,
    );
    return [...byTarget.values()].flatMap(([first]) => first ?? []);
  }

  /** What the names in a part of a file mean in the project, in the order of the text. Only calls are ever guessed at. */
  links(path: string, span: Span, least: Confidence): Link[] {
    return this.resolvedIn(path, span, (resolved, state) => linksOf(resolved, least, state));
  }

  /** The types of an expression's values, or else the symbols that it names. */
  meanings(path: string, at: number, expression: Expression): LocatedSymbol[] {
    return this.aboutFile(path, (file, { evaluator }) => {
      const found = evaluator.evaluate(expression, { file, at });
      const values = evaluator.values(evaluator.holders(found, { file, at }));
      const types = values.flatMap((value) => (value.is === "instance" ? value.type : []));
      const meant = [types, definitionsIn(values), definitionsIn(found)].find(({ length }) => length > 0);
      return unique(meant ?? []).map(locate);
    });
  }

  unfollowedCalls(path: string, span: Span): ReferenceFact[] {
    return this.resolvedIn(path, span, (resolved, { sources }) =>
      isUnfollowed(resolved, sources) ? [resolved.reference] : [],
    );
  }

  /** A file's references by one name, each with what is known of it: for a name whose definition may be gone. */
  usesOfName(path: string, name: string): NameUse[] {
    return this.aboutFile(path, (file, state) =>
      this.referencesBy(name, file).map((reference) =>
        nameUseOf(state.references.of(reference, file, this.budget), state),
      ),
    );
  }

  /** Why each reference of a file that has a symbol's name, and is ruled out, does not mean that symbol. */
  exclusionsIn(path: string, symbol: LocatedSymbol): { offset: number; proof: Proof }[] {
    return this.about(symbol, (target, { sources, references, matcher }) => {
      const file = sources.at(path);
      if (!file) return [];
      return this.referencesBy(symbol.symbol.name, file).flatMap((reference) => {
        const resolved = references.of(reference, file, this.budget);
        const isOtherFamily = file.rules.family !== target.file.rules.family;
        const match = isOtherFamily ? undefined : matcher.match(resolved, target);
        const proof = match ? match.is === "excluded" && match.proof : resolved.targets.size > 0 && "form";
        return proof ? { offset: reference.at, proof } : [];
      });
    });
  }

  /** What an import takes from its module: a symbol or a module of the project, something of a library, or nothing known. */
  imported(path: string, fact: ImportFact): LocatedSymbol[] | "module" | "library" | "unknown" {
    const [meaning] = this.aboutFile(path, (file, { evaluator }) => [evaluator.modules.follow(fact, file)]);
    const definitions = definitionsIn(meaning);
    if (definitions.length > 0) return definitions.map(locate);
    if (!meaning?.length) return "unknown";
    return meaning.some((one) => one.is === "module" && one.files.length > 0) ? "module" : "library";
  }

  /** The project's files that one import of a file loads. */
  filesImportedBy(path: string, fact: ImportFact): string[] {
    return this.aboutFile(path, (file, { sources }) => pathsOf(filesLoadedBy(fact, file, sources)));
  }

  /** The project's types that a type directly extends or implements. */
  supertypes(type: LocatedSymbol): LocatedSymbol[] {
    return this.about(type, (definition, { hierarchy }) => hierarchy.supertypes(definition).map(locate));
  }

  /** The same at any depth, as far as they are declared. */
  ancestors(type: LocatedSymbol): LocatedSymbol[] {
    return this.about(type, (definition, { hierarchy }) => typesIn(hierarchy.ancestors(definition)).map(locate));
  }

  /** The types that directly extend or implement a type. */
  subtypes(type: LocatedSymbol): LocatedSymbol[] {
    return this.about(type, (definition, { hierarchy }) => hierarchy.subtypes(definition).map(locate));
  }

  /** The methods that a method overrides or implements. */
  overridden(method: LocatedSymbol): LocatedSymbol[] {
    return this.amongNamesakes(method, (definition, { hierarchy }) => hierarchy.overridden(definition));
  }

  /** The methods that override or implement a method, at any depth. */
  overrides(method: LocatedSymbol): LocatedSymbol[] {
    return this.amongNamesakes(method, (definition, { hierarchy }) => hierarchy.overrides(definition));
  }

  /** The project's files that a file imports. A package or namespace stands for all its files. */
  imports(path: string): string[] {
    return this.aboutFile(path, (file, { sources }) => pathsOf(importsOf(file, sources)));
  }

  importers(path: string): string[] {
    return this.aboutFile(path, (file, { sources }) => pathsOf(importersOf(file, sources)));
  }

  /** Which files lean on which, across the project, estimated from imports and names. */
  dependencies(): DependencyTable {
    return this.index.reading(() => dependenciesIn(this.index, this.readDisk));
  }

  /** Where a file uses a name that leads nowhere known. For a file of another language than the symbol in question. */
  unexplainedIn(path: string, name: string): Occurrence[] {
    return this.aboutFile(path, (file, { references }) =>
      this.referencesBy(name, file).flatMap((reference) =>
        references.of(reference, file, this.budget).targets.size === 0 ? { path, offset: reference.at } : [],
      ),
    );
  }

  /** Whether what a file imports under a symbol's name is known to be another symbol. */
  importsNamesake(path: string, { path: home, symbol }: LocatedSymbol): boolean {
    const imported = this.aboutFile(path, (file, { evaluator }) => {
      const aliases = file.outline.imports.flatMap(({ name, alias }) =>
        alias && [name, alias].includes(symbol.name) ? alias : [],
      );
      return aliases.flatMap((alias) => definitionsIn(evaluator.modules.imported(alias, file)));
    });
    return (
      imported.length > 0 && imported.every((other) => other.file.path !== home && other.symbol.name === symbol.name)
    );
  }

  protected *sites(symbol: LocatedSymbol, search: UseSearch): Steps<SiteList> {
    const { limit } = search;
    this.budget.spend(COST.file);
    const [start] = this.about(symbol, (target, state) => [
      { state, steps: state.uses.find(target, search, this.budget) },
    ]);
    const found = start && (yield* this.attempting(start.state, start.steps));
    const { uses = [], unexplained = [], isComplete = true } = found ?? {};
    const sites = uses.slice(0, limit).map((use) => siteOf(use, symbol.symbol));
    return {
      sites,
      unexplained: unexplained.map(({ file, reference }) => ({ path: file.path, offset: reference.at })),
      truncated: uses.length > limit || !isComplete,
    };
  }

  private *attempting<Result>(state: GraphState, steps: Steps<Result>): Steps<Result | undefined> {
    for (;;) {
      const step = this.attempt(state, () => steps.next());
      if (!step || step.done) return step?.value;
      yield;
    }
  }

  /** For a question about a method that may look at every other of its name. */
  private amongNamesakes(
    method: LocatedSymbol,
    find: (definition: Definition, state: GraphState) => Definition[],
  ): LocatedSymbol[] {
    return this.about(method, (definition, state) => {
      if (state.evaluator.members.ownersOf(definition).length === 0) return [];
      const files = state.sources.having("defines", method.symbol.name, definition.file);
      for (const { stored } of files) this.budget.open(stored);
      this.budget.spend(COST.resolvedReference * files.length);
      return find(definition, state).map(locate);
    });
  }

  private about<Item>(
    { path, symbol }: LocatedSymbol,
    answer: (definition: Definition, state: GraphState) => Item[],
  ): Item[] {
    return this.aboutFile(path, (file, state) => {
      const isIt = (other: Definition): boolean =>
        other.symbol.start === symbol.start && other.symbol.kind === symbol.kind;
      const definition = file.named(symbol.name).find(isIt) ?? file.extensions.find(isIt);
      return definition ? answer(definition, state) : [];
    });
  }

  /** It stays the same for as long as no edit can have changed what a name in the file means. */
  epochOf(path: string): number {
    return this.stateFor(path).epoch;
  }

  dropCaches(): void {
    this.kept.states.clear();
  }

  private referencesBy(name: string, { stored, references }: SourceFile): ReferenceFact[] {
    this.budget.open(stored, references.length);
    this.budget.spend(COST.file + references.length * COST.scannedReference);
    return references.filter((reference) => reference.name === name);
  }

  private resolvedIn<Item>(
    path: string,
    { start, end }: Span,
    use: (resolved: ResolvedReference, state: GraphState) => Item[],
  ): Item[] {
    return this.aboutFile(path, (file, state) => {
      const countBefore = (offset: number): number => countUpTo(file.references, offset - 1, ({ at }) => at);
      this.budget.open(file.stored, file.references.length);
      this.budget.spend(COST.file);
      return file.references
        .slice(countBefore(start), countBefore(end))
        .flatMap((reference) => use(state.references.of(reference, file, this.budget), state));
    });
  }

  private aboutFile<Item>(path: string, answer: (file: SourceFile, state: GraphState) => Item[]): Item[] {
    const state = this.stateFor(path);
    const file = state.sources.at(path);
    return (file && this.attempt(state, () => answer(file, state))) ?? [];
  }

  private attempt<Result extends object>(state: GraphState, work: () => Result): Result | undefined {
    const result = this.index.reading(() => state.evaluator.lookups.attempt(work));
    if (!result) this.budget.report("expressions");
    return result;
  }

  private stateFor(path: string): GraphState {
    const { states, isPinned } = this.kept;
    let weight = 0;
    for (const { sources } of states.values()) weight += sources.size;
    if (weight > MAX_STATE_WEIGHT) states.clear();
    const family = familyOf(this.index.file(path)?.language ?? null);
    if (!isPinned && states.get(family)?.sources.catchUp() === false) states.delete(family);
    return memo(states, family, () => new GraphState(this.index, this.readDisk));
  }
}

function pathsOf(files: SourceFile[]): string[] {
  return files.map(({ path }) => path).sort();
}
