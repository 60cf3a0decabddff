import { posix } from "node:path";
import { memo } from "../../graph/memo.ts";
import { isAddressOnly, type UseSite } from "../../graph/uses/sites.ts";
import { subjectOf } from "../../indexing/classify.ts";
import { conventionsOf, languageById } from "../../languages/registry.ts";
import { groupBy } from "../../platform/group-by.ts";
import { flatMapInSteps, type Steps } from "../../platform/steps.ts";
import type { Confidence, ImpactedTestFile, ImpactNode, TestRow } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isTypeKind, type TestFact } from "../../syntax/facts.ts";
import { countUpTo } from "../../syntax/offsets.ts";
import { isTestFile, type Navigation, testAt } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { testRow } from "../uses/tests.ts";
import { outermostNamed } from "../uses/uses.ts";

/** A place that depends on something. */
export type Dependent = Omit<UseSite, "access"> & Partial<Pick<UseSite, "access">>;

/** What the search for dependents has found. */
interface KnownDependents {
  nodes: readonly ImpactNode[];
  usersOf(located: LocatedSymbol): Steps<Dependent[]>;
  positionOf(path: string, located: LocatedSymbol | null): number | undefined;
}

/** Code that may run what changed. */
interface Step {
  /** Null for the top level of a file. */
  located: LocatedSymbol | null;
  label: string;
  /** The rough chance that running it runs the change. */
  chance: number;
  /** For a test's helper, the `share` of the step that it was reached from; otherwise 1. */
  share: number;
  depth: number;
  confidence: Confidence;
  /** The nearest of the impact's nodes on the way to the change. */
  position: number;
  dependents(): Steps<Dependent[]>;
}

interface ReachedFile extends ImpactedTestFile {
  /** The most that speaks for it, of all the steps that it uses. */
  evidence: number;
  rows: Map<number, TestRow>;
}

const CHANCE = {
  /** That a function runs a given call in its body. */
  call: 0.85,
  /** That code which has an object makes the language or a library call a given method of it. */
  implicit: 0.4,
  /** Below this a chain is given up. */
  least: 0.002,
};
/** A use that is less likely than this does not show how a method comes to be called. */
const LEAST_TELLING_USE = 0.2;
/** What every test file uses, such as the entry point, says little about which gets as far as the change: evidence falls by this power of their number. */
const DILUTION = 0.25;
/** Each sign that a test file is about the change multiplies its evidence by this. */
const BOOST = 3;
const MAX_BOOSTING_SYMBOLS = 20;

/**
 * Finds the tests that may run a change, by following the likeliest chains of uses first. Unlike the search for dependents
 * it goes through any number of interfaces and unknown receivers, each of which makes a chain less likely.
 */
export class TestSearch {
  private readonly changed: LocatedSymbol[] = [];
  private readonly queue: Step[] = [];
  private readonly chances = new Map<string, number>();
  private readonly files = new Map<string, ReachedFile>();

  constructor(
    private readonly navigation: Navigation,
    private readonly maxDepth: number,
    private readonly known: KnownDependents,
  ) {}

  start(position: number, located: LocatedSymbol | null, dependents: () => Steps<Dependent[]>): void {
    const label = this.known.nodes[position]?.label ?? "";
    if (located) this.chances.set(keyOf(located.path, located), 1);
    if (located) this.changed.push(located);
    this.queue.push({ located, label, chance: 1, share: 1, depth: 0, confidence: "resolved", position, dependents });
  }

  change(path: string, test?: TestFact): void {
    const file = this.fileAt(path, { depth: 0, confidence: "resolved", reached_from: null });
    file.evidence = Infinity;
    if (test) file.rows.set(test.start, testRow(path, test, "resolved", null));
  }

  /** The likeliest first. */
  *run(mayGoOn: () => boolean): Steps<ImpactedTestFile[]> {
    for (let step = this.queue.pop(); step && mayGoOn(); step = this.queue.pop()) {
      if (step.located && step.chance < (this.chances.get(keyOf(step.located.path, step.located)) ?? 0)) continue;
      const dependents = yield* step.dependents();
      const all = [...dependents, ...(yield* this.implicitUsers(step.located, dependents))];
      const inTests = groupBy(
        all.filter(({ path, offset }) => isTestFile(this.navigation, path) || testAt(this.navigation, path, offset)),
        ({ path }) => path,
      );
      const share = step.share / Math.max(1, inTests.size) ** DILUTION;
      for (const dependent of all) this.reach(dependent, step, share);
      for (const [path, uses] of inTests) {
        const file = this.files.get(path);
        const best = Math.max(...uses.map(({ likelihood }) => likelihood));
        if (file) file.evidence = Math.max(file.evidence, step.chance * best * share);
      }
    }
    const boostOf = yield* this.booster();
    return this.withoutHelpers([...this.files.values()])
      .map((file) => ({ file, score: file.evidence * boostOf(file.file) }))
      .sort((a, b) => b.score - a.score || a.file.depth - b.file.depth)
      .map(({ file: { evidence: _, rows, ...file } }) => ({ ...file, tests: [...rows.values()] }));
  }

  /** A test file may be named after the changed file, use the changed member's type, or spell the changed name. */
  private *booster(): Steps<(path: string) => number> {
    const { graph, code } = this.navigation;
    const pathsOf = (some: { path: string }[]): Set<string> => new Set(some.map(({ path }) => path));
    const subjects = new Set(this.known.nodes.flatMap(({ depth, file }) => (depth === 0 ? subjectOf(file) : [])));
    const changed = this.changed.slice(0, MAX_BOOSTING_SYMBOLS);
    const types = changed
      .flatMap((member) => this.typesOwning(member))
      .flatMap((type) => [type, ...graph.subtypes(type)]);
    const typeUsers = pathsOf(yield* flatMapInSteps(types.slice(0, MAX_BOOSTING_SYMBOLS), this.known.usersOf));
    const spellers = pathsOf(
      changed.flatMap(({ language, symbol: { name } }) =>
        code.filesWith("refers", conventionsOf(language).invokedAs?.(name) ?? name),
      ),
    );
    return (path) =>
      BOOST ** [subjects.has(subjectOf(path)), typeUsers.has(path), spellers.has(path)].filter(Boolean).length;
  }

  private typesOwning(member: LocatedSymbol): LocatedSymbol[] {
    return this.navigation.graph.owners(member).filter(({ symbol }) => isTypeKind(symbol.kind));
  }

  /** A method that nothing is known to call may run wherever its type is used, and Go's `init` wherever its file is loaded. */
  private *implicitUsers(located: LocatedSymbol | null, known: Dependent[]): Steps<Dependent[]> {
    if (!located) return [];
    const { graph } = this.navigation;
    if (conventionsOf(located.language).loadFunction === qualifiedName(located.symbol))
      return importersOf(this.navigation, located.path);
    const isUncalled =
      located.symbol.kind === "method" && !known.some(({ likelihood }) => likelihood >= LEAST_TELLING_USE);
    const owners = isUncalled || graph.isCalledImplicitly(located) ? this.typesOwning(located) : [];
    const users = yield* flatMapInSteps(owners, this.known.usersOf);
    return users.map((user) => ({ ...user, confidence: "possible", likelihood: user.likelihood * CHANCE.implicit }));
  }

  private reach(dependent: Dependent, from: Step, share: number): void {
    const { navigation, known } = this;
    const { path, offset, enclosing } = dependent;
    const chance = from.chance * dependent.likelihood * CHANCE.call;
    if (chance < CHANCE.least) return;
    const depth = from.depth + 1;
    const confidence = from.confidence === "possible" ? "possible" : dependent.confidence;
    const test = testAt(navigation, path, offset);
    const isInTestFile = isTestFile(navigation, path);
    if (isAddressOnly(dependent) && !isInTestFile) return;
    if (test || isInTestFile) {
      const file = this.fileAt(path, { depth, confidence, reached_from: from.position });
      if (test && !file.rows.has(test.start))
        file.rows.set(test.start, testRow(path, test, confidence, depth > 1 ? from.label : null));
    }
    const located = enclosing && outermostNamed(navigation, enclosing);
    const key = keyOf(path, located);
    if (test || (isInTestFile && !located) || depth === this.maxDepth || chance <= (this.chances.get(key) ?? 0)) return;

    this.chances.set(key, chance);
    const position = known.positionOf(path, located);
    const runsOnLoad = !located || (dependent.access === "call" && located.symbol.kind === "variable");
    const step: Step = {
      located,
      label: located ? qualifiedName(located.symbol) : path,
      chance,
      share: isInTestFile ? share : 1,
      depth,
      confidence: known.nodes[position ?? -1]?.confidence === "resolved" ? "resolved" : confidence,
      position: position ?? from.position,
      *dependents() {
        const users = located ? yield* known.usersOf(located) : [];
        return [...users, ...(runsOnLoad ? importersOf(navigation, path) : [])];
      },
    };
    this.queue.splice(
      countUpTo(this.queue, chance, (other) => other.chance),
      0,
      step,
    );
  }

  private fileAt(file: string, first: Pick<ImpactedTestFile, "depth" | "confidence" | "reached_from">): ReachedFile {
    const reached = memo(this.files, file, () => ({ file, ...first, tests: [], evidence: 0, rows: new Map() }));
    return first.confidence === "resolved" && reached.confidence === "possible"
      ? Object.assign(reached, first)
      : reached;
  }

  /** A file without tests cannot be run, unless Brain only fails to know them. */
  private withoutHelpers(files: ReachedFile[]): ReachedFile[] {
    const runnable = files.filter(({ file, depth }) => depth === 0 || hasTests(this.navigation, file));
    return runnable.length > 0 ? runnable : files;
  }
}

/** What runs the top level of a file. Where a folder is one package, that includes the files beside it. */
export function importersOf({ graph, code }: Navigation, path: string): Dependent[] {
  const isPackaged = languageById(code.file(path)?.language ?? null)?.rules.visibility === "folder";
  const beside = isPackaged
    ? code
        .filesIn(posix.dirname(path))
        .map((file) => file.path)
        .filter((other) => other !== path)
    : [];
  return [...beside, ...graph.importers(path)].map((importer) => ({
    path: importer,
    line: 1,
    offset: -1,
    enclosing: null,
    confidence: "possible",
    likelihood: CHANCE.implicit,
  }));
}

export function keyOf(path: string, located: LocatedSymbol | null): string {
  return `${located?.symbol.start}:${located?.symbol.name}:${path}`;
}

function hasTests({ code, notes }: Navigation, path: string): boolean {
  const file = code.file(path);
  return (file !== undefined && code.outline(file).tests.length > 0) || notes.marksOf(path).includes("test");
}
