import { posix } from "node:path";
import type { UseSite } from "../../graph/call-graph.ts";
import { memo } from "../../graph/memo.ts";
import type { TestFact } from "../../languages/facts.ts";
import { countUpTo } from "../../languages/offsets.ts";
import type { Confidence, ImpactedTestFile, ImpactNode, TestRow } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { qualifiedName } from "../find-symbol.ts";
import { isTestFile, type Navigation, testAt } from "../navigation.ts";
import { testRow } from "../tests.ts";
import { outermostNamed } from "../uses.ts";

/** A place that depends on something. */
export type Dependent = Omit<UseSite, "access">;

/** What the search for dependents has found. */
interface KnownDependents {
  nodes: readonly ImpactNode[];
  usersOf(located: LocatedSymbol): Dependent[];
  positionOf(path: string, located: LocatedSymbol | null): number | undefined;
}

/** Code that may run what changed. */
interface Step {
  /** Null for the top level of a file. */
  located: LocatedSymbol | null;
  label: string;
  /** The rough chance that running it runs the change. */
  chance: number;
  depth: number;
  confidence: Confidence;
  /** The nearest of the impact's nodes on the way to the change. */
  position: number;
  dependents(): Dependent[];
}

interface ReachedFile extends ImpactedTestFile {
  /** The rough chance that none of its tests runs the change. */
  miss: number;
  rows: Map<number, TestRow>;
}

const CHANCE = {
  /** That a function runs a given call in its body. */
  call: 0.85,
  /** That code which has an object makes the language or a library call a given method of it. */
  implicit: 0.4,
  /** That a test file named after the changed file runs the change, in some way that is not seen. */
  namesake: 0.5,
  /** Below this a chain is given up. */
  least: 0.002,
};
/** What a symbol's further uses in one file count for, since they are not independent, and its uses in helpers. */
const REPEAT_WEIGHT = 0.1;

/**
 * Finds the tests that may run a change, by following the likeliest chains of uses first. Unlike the search for dependents
 * it goes through any number of interfaces and unknown receivers, each of which makes a chain less likely.
 */
export class TestSearch {
  private readonly queue: Step[] = [];
  private readonly chances = new Map<string, number>();
  private readonly files = new Map<string, ReachedFile>();

  constructor(
    private readonly navigation: Navigation,
    private readonly maxDepth: number,
    private readonly known: KnownDependents,
  ) {}

  start(position: number, located: LocatedSymbol | null, dependents: () => Dependent[]): void {
    const label = this.known.nodes[position]?.label ?? "";
    if (located) this.chances.set(keyOf(located.path, located), 1);
    this.queue.push({ located, label, chance: 1, depth: 0, confidence: "resolved", position, dependents });
  }

  change(path: string, test?: TestFact): void {
    const file = this.fileAt(path, { depth: 0, confidence: "resolved", reached_from: null });
    file.miss = 0;
    if (test) file.rows.set(test.start, testRow(path, test, "resolved", null));
  }

  /** The likeliest first. */
  run(hasTime: () => boolean): ImpactedTestFile[] {
    for (let step = this.queue.pop(); step && hasTime(); step = this.queue.pop()) {
      if (step.located && step.chance < (this.chances.get(keyOf(step.located.path, step.located)) ?? 0)) continue;
      const seen = new Set<string>();
      const dependents = step.dependents();
      for (const dependent of [...dependents, ...this.implicitUsers(step.located)]) {
        this.reach(dependent, step, seen.size < seen.add(dependent.path).size);
      }
    }
    const changed = new Set(this.known.nodes.flatMap(({ depth, file }) => (depth === 0 ? subjectOf(file) : [])));
    const missOf = ({ file, miss }: ReachedFile): number =>
      miss * (changed.has(subjectOf(file)) ? 1 - CHANCE.namesake : 1);
    return this.withoutHelpers([...this.files.values()])
      .sort((a, b) => missOf(a) - missOf(b) || a.depth - b.depth)
      .map(({ miss: _, rows, ...file }) => ({ ...file, tests: [...rows.values()] }));
  }

  /** A method that is called without being named may run wherever its type is used. */
  private implicitUsers(located: LocatedSymbol | null): Dependent[] {
    const { graph } = this.navigation;
    const owners = located && graph.isCalledImplicitly(located) ? graph.owners(located) : [];
    return owners
      .flatMap((owner) => this.known.usersOf(owner))
      .map((user) => ({ ...user, confidence: "possible", likelihood: user.likelihood * CHANCE.implicit }));
  }

  private reach(dependent: Dependent, from: Step, isFirstInFile: boolean): void {
    const { navigation, known } = this;
    const { path, offset, enclosing } = dependent;
    const chance = from.chance * dependent.likelihood * CHANCE.call;
    if (chance < CHANCE.least) return;
    const depth = from.depth + 1;
    const confidence = from.confidence === "possible" ? "possible" : dependent.confidence;
    const test = testAt(navigation, path, offset);
    const isInTestFile = isTestFile(navigation, path);
    if (test || isInTestFile) {
      const file = this.fileAt(path, { depth, confidence, reached_from: from.position });
      file.miss *= 1 - chance * (isFirstInFile && (test || !enclosing) ? 1 : REPEAT_WEIGHT);
      if (test && !file.rows.has(test.start))
        file.rows.set(test.start, testRow(path, test, confidence, depth > 1 ? from.label : null));
    }
    const located = enclosing && outermostNamed(navigation, enclosing);
    const key = keyOf(path, located);
    if (test || (isInTestFile && !located) || depth === this.maxDepth || chance <= (this.chances.get(key) ?? 0)) return;

    this.chances.set(key, chance);
    const position = known.positionOf(path, located);
    const step: Step = {
      located,
      label: located ? qualifiedName(located.symbol) : path,
      chance,
      depth,
      confidence: known.nodes[position ?? -1]?.confidence === "resolved" ? "resolved" : confidence,
      position: position ?? from.position,
      dependents: () => (located ? known.usersOf(located) : importersOf(navigation, path)),
    };
    this.queue.splice(
      countUpTo(this.queue, chance, (other) => other.chance),
      0,
      step,
    );
  }

  private fileAt(file: string, first: Pick<ImpactedTestFile, "depth" | "confidence" | "reached_from">): ReachedFile {
    const reached = memo(this.files, file, () => ({ file, ...first, tests: [], miss: 1, rows: new Map() }));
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

/** What runs the top level of a file. */
export function importersOf({ graph }: Navigation, path: string): Dependent[] {
  return graph.importers(path).map((importer) => ({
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

/** `cart` for `cart.ts`, `test_cart.py` and `CartTest.java`. */
function subjectOf(path: string): string {
  return posix
    .parse(path)
    .name.replace(/^tests?_|[._-]?(?:[Tt]ests?|[Ss]pec)$/g, "")
    .toLowerCase();
}
