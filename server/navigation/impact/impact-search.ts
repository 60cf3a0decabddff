import { isAddressOnly } from "../../graph/uses/sites.ts";
import { flatMapInSteps, inOneStep, type Steps } from "../../platform/steps.ts";
import type { Confidence, ImpactedTestFile, ImpactNode } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, type TestFact } from "../../syntax/facts.ts";
import { isTestFile, type Navigation, testAt, withBudget } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { rowOf } from "../symbols/rows.ts";
import { outermostNamed } from "../uses/uses.ts";
import { type Dependent, keyOf, TestSearch } from "./test-search.ts";

export interface ImpactLimits {
  /** Steps; 0 is unlimited. */
  depth: number;
  /** Affected definitions. */
  limit: number;
}

interface Pending {
  position: number;
  dependents(): Steps<Dependent[]>;
}

/** See `COST`. */
const WORK = 3_000_000;
const MAX_SITES = 1000;
const MAX_GUESSES = 5;

/**
 * Follows uses outward from what changed, the nearest first, and resolved ones before any that is only possible.
 * A chain may hold one possible step: a guess upon a guess soon reaches the whole project.
 */
export class ImpactSearch {
  readonly nodes: ImpactNode[] = [];
  truncated = false;
  private readonly navigation: Navigation;
  private readonly tests: TestSearch;
  private readonly positions = new Map<string, number>();
  private readonly users = new Map<string, Dependent[]>();
  private readonly pending: Record<Confidence, Pending[]> = { resolved: [], possible: [] };
  /** Possible steps wait until the resolved ones are done, so that nothing that can be proved is called a guess. */
  private readonly guesses: { position: number; dependent: Dependent }[] = [];
  private affected = 0;

  constructor(
    navigation: Navigation,
    private readonly limits: ImpactLimits,
  ) {
    this.navigation = withBudget(navigation, WORK);
    this.tests = new TestSearch(this.navigation, limits.depth, {
      usersOf: (located) => this.usersOf(located),
      positionOf: (path, located) => this.positions.get(keyOf(path, located)),
      nodes: this.nodes,
    });
  }

  /** `members` stand in for their type: what uses one of them depends on it. */
  changeSymbol(located: LocatedSymbol, members: LocatedSymbol[] = []): void {
    const all = [located, ...members];
    if (this.positions.has(keyOf(located.path, located))) return;
    const dependents = (): Steps<Dependent[]> => flatMapInSteps(all, (each) => this.usersAndHeirsOf(each));
    const position = this.add(symbolNode(this.navigation, located), dependents);
    for (const each of all) this.positions.set(keyOf(each.path, each), position);
    this.tests.start(position, located, dependents);
  }

  /** Something with no symbol in the index: the top level of a file, or a definition that is gone. */
  changeOther(file: string, line: number, label: string, find: () => Dependent[]): void {
    const dependents = (): Steps<Dependent[]> => inOneStep(find);
    this.tests.start(
      this.add({ ...CHANGED, file, line, label, symbol: null, depends_on: [] }, dependents),
      null,
      dependents,
    );
  }

  changeTest(path: string, test?: TestFact): void {
    this.tests.change(path, test);
  }

  /** Fills `nodes`, and gives the tests to run. Each search has half of the work, and the second what the first leaves. */
  *run(): Steps<ImpactedTestFile[]> {
    const { budget } = this.navigation.graph;
    const half = budget.left / 2;
    const mayGoOn = (kept: number): boolean => {
      this.truncated ||= budget.left <= kept;
      return budget.left > kept;
    };
    yield* this.drain(this.pending.resolved, () => mayGoOn(half));
    for (const { position, dependent } of this.guesses) this.reach(dependent, position);
    yield* this.drain(this.pending.possible, () => mayGoOn(half));
    return yield* this.tests.run(() => mayGoOn(0));
  }

  private *drain(queue: Pending[], mayGoOn: () => boolean): Steps<void> {
    for (const { position, dependents } of queue) {
      if (!mayGoOn()) return;
      const all = yield* dependents();
      for (const dependent of all) if (dependent.confidence === "resolved") this.reach(dependent, position);
      if (queue === this.pending.resolved) this.keepGuesses(all, position);
    }
  }

  /** Beyond the change itself, a name that fits many places, such as `get`, is followed only in the search for tests. */
  private keepGuesses(dependents: Dependent[], position: number): void {
    const guesses = dependents.filter(({ confidence }) => confidence === "possible");
    const inTests = guesses.filter(({ path }) => isTestFile(this.navigation, path));
    const isCommon = this.nodes[position]?.depth !== 0 && guesses.length - inTests.length > MAX_GUESSES;
    for (const dependent of isCommon ? inTests : guesses) this.guesses.push({ position, dependent });
  }

  private *usersOf(located: LocatedSymbol): Steps<Dependent[]> {
    const key = keyOf(located.path, located);
    const known = this.users.get(key);
    if (known) return known;
    const { calls, references, truncated } = yield* this.navigation.graph.usesInSteps(located, MAX_SITES);
    this.truncated ||= truncated;
    const users = [...calls, ...references];
    this.users.set(key, users);
    return users;
  }

  private *usersAndHeirsOf(located: LocatedSymbol): Steps<Dependent[]> {
    return [...(yield* this.usersOf(located)), ...this.heirsOf(located)];
  }

  /** An override must keep up with a changed method, but not with what that method calls. */
  private heirsOf(located: LocatedSymbol): Dependent[] {
    const { graph } = this.navigation;
    const heirs = isCallableKind(located.symbol.kind) ? graph.overrides(located) : graph.subtypes(located);
    return heirs.map((heir) => {
      const { nameLine: line, start: offset } = heir.symbol;
      return { path: heir.path, line, offset, enclosing: heir, confidence: "resolved", likelihood: 1 };
    });
  }

  private reach(dependent: Dependent, from: number): void {
    const source = this.nodes[from];
    if (!source) return;
    const confidence = source.confidence === "possible" ? "possible" : dependent.confidence;
    const step = { depth: source.depth + 1, confidence };
    const { path, line } = dependent;
    const holder = dependent.enclosing && outermostNamed(this.navigation, dependent.enclosing);
    if (testAt(this.navigation, path, dependent.offset) || (!holder && isTestFile(this.navigation, path))) return;

    const known = this.positions.get(keyOf(path, holder));
    if (known !== undefined) {
      const edges = this.nodes[known]?.depends_on;
      const isNews = dependent.confidence === "resolved" && known !== from && !edges?.includes(from);
      if (isNews) edges?.push(from);
    } else if (this.affected++ >= this.limits.limit) {
      this.truncated = true;
    } else {
      const place = holder
        ? symbolNode(this.navigation, holder)
        : { file: path, line, symbol: null, label: "(top level)" };
      const position = this.add({ ...place, ...step, depends_on: [from] }, () =>
        holder && !isAddressOnly(dependent) ? this.usersOf(holder) : inOneStep(() => []),
      );
      this.positions.set(keyOf(path, holder), position);
    }
  }

  private add(node: Omit<ImpactNode, "in_test_file">, dependents: () => Steps<Dependent[]>): number {
    const position = this.nodes.push({ ...node, in_test_file: isTestFile(this.navigation, node.file) }) - 1;
    const { depth } = this.limits;
    if (depth === 0 || node.depth < depth) this.pending[node.confidence].push({ position, dependents });
    return position;
  }
}

const CHANGED: Pick<ImpactNode, "depth" | "confidence"> = { depth: 0, confidence: "resolved" };

function symbolNode(navigation: Navigation, located: LocatedSymbol): Omit<ImpactNode, "in_test_file"> {
  const symbol = rowOf(navigation, located);
  return {
    ...CHANGED,
    file: symbol.file,
    line: symbol.line,
    symbol,
    label: qualifiedName(located.symbol),
    depends_on: [],
  };
}
