import type { UseSite } from "../../graph/call-graph.ts";
import { isCallableKind, type TestFact } from "../../languages/facts.ts";
import type { Confidence, ImpactedTestFile, ImpactNode } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { qualifiedName } from "../find-symbol.ts";
import { isTestFile, type Navigation, testAt } from "../navigation.ts";
import { rowOf } from "../rows.ts";
import { testRow } from "../tests.ts";
import { allUses, outermostNamed } from "../uses.ts";

export interface ImpactLimits {
  /** Steps; 0 is unlimited. */
  depth: number;
  /** Affected definitions. */
  limit: number;
}

/** A place that depends on a node. */
export type Dependent = Pick<UseSite, "path" | "line" | "offset" | "enclosing" | "confidence">;

interface Pending {
  position: number;
  dependents(): Dependent[];
}

/**
 * The search holds up every other request while it runs. Processor time is counted, so that a busy machine gives the
 * same answer.
 */
const TIME_LIMIT_MS = 3000;
const MAX_SITES = 1000;
const MAX_GUESSES = 5;

/**
 * Follows uses outward from what changed, the nearest first, and resolved ones before any that is only possible.
 * A chain may hold one possible step: a guess upon a guess soon reaches the whole project.
 */
export class ImpactSearch {
  readonly nodes: ImpactNode[] = [];
  truncated = false;
  private readonly positions = new Map<string, number>();
  private readonly testFiles = new Map<string, ImpactedTestFile>();
  private readonly seenTests = new Set<string>();
  private readonly pending: Record<Confidence, Pending[]> = { resolved: [], possible: [] };
  /** Possible steps wait until the resolved ones are done, so that nothing that can be proved is called a guess. */
  private readonly guesses: { position: number; dependent: Dependent }[] = [];
  private affected = 0;

  constructor(
    private readonly navigation: Navigation,
    private readonly limits: ImpactLimits,
  ) {}

  /** `members` stand in for their type: what uses one of them depends on it. */
  changeSymbol(located: LocatedSymbol, members: LocatedSymbol[] = []): void {
    const all = [located, ...members];
    if (this.positions.has(keyOf(located.path, located))) return;
    const position = this.add(symbolNode(this.navigation, located), () => all.flatMap((each) => this.usersOf(each)));
    for (const each of all) this.positions.set(keyOf(each.path, each), position);
  }

  /** Something with no symbol in the index: the top level of a file, or a definition that is gone. */
  changeOther(file: string, line: number, label: string, dependents: () => Dependent[]): void {
    this.add({ ...CHANGED, file, line, label, symbol: null, depends_on: [] }, dependents);
  }

  changeTest(path: string, test?: TestFact): void {
    this.reachTest(path, test, CHANGED, null);
  }

  run(): void {
    const before = process.cpuUsage();
    const drain = (queue: Pending[]): void => {
      for (const { position, dependents } of queue) {
        const isLate = process.cpuUsage(before).user > TIME_LIMIT_MS * 1000;
        this.truncated ||= isLate;
        if (isLate) return;
        const all = dependents();
        for (const dependent of all) if (dependent.confidence === "resolved") this.reach(dependent, position);
        if (queue === this.pending.resolved) this.keepGuesses(all, position);
      }
    };
    drain(this.pending.resolved);
    for (const { position, dependent } of this.guesses) this.reach(dependent, position);
    drain(this.pending.possible);
  }

  tests(): ImpactedTestFile[] {
    const rank = ({ confidence, depth }: ImpactedTestFile): number => depth + (confidence === "resolved" ? 0 : 1000);
    return [...this.testFiles.values()].sort((a, b) => rank(a) - rank(b) || b.tests.length - a.tests.length);
  }

  /** Beyond the change itself, a name that fits many places, such as `get`, is followed only into tests. */
  private keepGuesses(dependents: Dependent[], position: number): void {
    const guesses = dependents.filter(({ confidence }) => confidence === "possible");
    const inTests = guesses.filter(({ path }) => isTestFile(this.navigation, path));
    const isCommon = this.nodes[position]?.depth !== 0 && guesses.length - inTests.length > MAX_GUESSES;
    for (const dependent of isCommon ? inTests : guesses) this.guesses.push({ position, dependent });
  }

  private usersOf(located: LocatedSymbol): Dependent[] {
    const { graph } = this.navigation;
    const { calls, references, truncated } = allUses(this.navigation, located, MAX_SITES);
    this.truncated ||= truncated;
    const derived = isCallableKind(located.symbol.kind) ? graph.overrides(located) : graph.subtypes(located);
    const heirs = derived.map((heir): Dependent => {
      const { nameLine: line, start: offset } = heir.symbol;
      return { path: heir.path, line, offset, enclosing: heir, confidence: "resolved" };
    });
    // An override must keep up with a changed method, but not with what that method calls.
    const isChanged = this.nodes[this.positions.get(keyOf(located.path, located)) ?? -1]?.depth === 0;
    return [...calls, ...references, ...(isChanged ? heirs : [])];
  }

  private reach(dependent: Dependent, from: number): void {
    const source = this.nodes[from];
    if (!source) return;
    const confidence = source.confidence === "possible" ? "possible" : dependent.confidence;
    const step = { depth: source.depth + 1, confidence };
    const { path, line } = dependent;
    const test = testAt(this.navigation, path, dependent.offset);
    const inTestFile = isTestFile(this.navigation, path);
    if (test || inTestFile) this.reachTest(path, test, step, from);
    const holder = dependent.enclosing && outermostNamed(this.navigation, dependent.enclosing);
    if (test || (inTestFile && !holder)) return;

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
      const position = this.add({ ...place, ...step, depends_on: [from] }, () => (holder ? this.usersOf(holder) : []));
      this.positions.set(keyOf(path, holder), position);
    }
  }

  private reachTest(file: string, test: TestFact | undefined, step: Step, from: number | null): void {
    const via = step.depth > 1 ? (this.nodes[from ?? -1]?.label ?? null) : null;
    const entry = this.testFiles.get(file) ?? { file, ...step, reached_from: from, tests: [] };
    this.testFiles.set(file, entry);
    const key = `${test?.start}:${file}`;
    if (test && !this.seenTests.has(key)) entry.tests.push(testRow(file, test, step.confidence, via));
    this.seenTests.add(key);
  }

  private add(node: Omit<ImpactNode, "in_test_file">, dependents: () => Dependent[]): number {
    const position = this.nodes.push({ ...node, in_test_file: isTestFile(this.navigation, node.file) }) - 1;
    const { depth } = this.limits;
    if (depth === 0 || node.depth < depth) this.pending[node.confidence].push({ position, dependents });
    return position;
  }
}

type Step = Pick<ImpactNode, "depth" | "confidence">;

const CHANGED: Step = { depth: 0, confidence: "resolved" };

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

function keyOf(path: string, located: LocatedSymbol | null): string {
  return `${located?.symbol.start}:${located?.symbol.name}:${path}`;
}
