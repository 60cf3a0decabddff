/** One file's use of another. */
export interface Dependency {
  from: string;
  to: string;
  /** Grows with the number of names that are used, and more slowly with how often each is. */
  weight: number;
  /** What `from` uses of `to`, by `hashText`. None if it only imports it. */
  names: number[];
}

/** Links between numbered nodes, side by side. */
export interface WeightedEdges {
  from: number[];
  to: number[];
  weights: number[];
}

/** A project's dependencies, as columns in which a file is its position in `paths`. Objects would take five times the room. */
export class DependencyTable implements WeightedEdges {
  readonly paths: string[] = [];
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly weights: number[] = [];
  /** Pairs of a row and a name that it stands for. */
  private readonly names: number[] = [];

  /** Returns the new row, which weighs nothing yet. */
  addRow(from: number, to: number): number {
    this.from.push(from);
    this.to.push(to);
    return this.weights.push(0) - 1;
  }

  addName(row: number, name: number, weight: number): void {
    this.names.push(row, name);
    this.weights[row] = (this.weights[row] ?? 0) + weight;
  }

  /** The dependencies on some files. */
  on(targets: string[]): Dependency[] {
    const { paths, names } = this;
    const wanted = new Set(targets);
    const isWanted = paths.map((path) => wanted.has(path));
    const rows = new Map<number, Dependency>();
    this.to.forEach((to, row) => {
      if (!isWanted[to]) return;
      const from = paths[this.from[row] ?? 0] ?? "";
      rows.set(row, { from, to: paths[to] ?? "", weight: this.weights[row] ?? 0, names: [] });
    });
    for (let at = 0; at < names.length; at += 2) rows.get(names[at] ?? 0)?.names.push(names[at + 1] ?? 0);
    return [...rows.values()];
  }
}
