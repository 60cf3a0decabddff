import type { CodeFile } from "../store/code-index.ts";

/** What each kind of work is charged, whether or not a cache makes it free. A unit is about a microsecond on a cold index. */
export const COST = {
  file: 100,
  /** More for the first time that a question needs a file, and for each reference that is decoded then. */
  newFile: 1200,
  decodedReference: 1.5,
  /** For each reference in a file that is searched, and more for each that has to be resolved. */
  scannedReference: 0.25,
  resolvedReference: 20,
  /** One whose resolution was given up. */
  cutReference: 2000,
  /** For each character of a text that is searched. */
  character: 0.01,
};

/** What may be left undone. */
export type Cut = "files" | "expressions";

/** The work that one question may do. It is not counted in time, so an answer depends on the files alone. */
export class Budget {
  /** How often each kind of work was left undone, here or in any part. */
  readonly cuts = new Map<Cut, number>();
  private spent = 0;
  /** The ids of the files that the question has needed. */
  private readonly opened: Set<number>;

  constructor(
    private readonly work = Infinity,
    private readonly whole?: Budget,
  ) {
    this.opened = whole?.opened ?? new Set();
  }

  get left(): number {
    return Math.min(this.work - this.spent, this.whole?.left ?? Infinity);
  }

  /** One that ends after so much work, or with this one. */
  part(work: number): Budget {
    return new Budget(work, this);
  }

  spend(work: number): void {
    this.spent += work;
    this.whole?.spend(work);
  }

  /** Charges for decoding a file, once in a question. */
  open({ id }: CodeFile, references = 0): void {
    if (!this.opened.has(id)) this.spend(COST.newFile + references * COST.decodedReference);
    this.opened.add(id);
  }

  /** To be asked before each piece of work, since a no is recorded as a cut. */
  allowsMore(): boolean {
    if (this.left <= 0) this.report("files");
    return this.left > 0;
  }

  report(cut: Cut): void {
    this.cuts.set(cut, (this.cuts.get(cut) ?? 0) + 1);
    this.whole?.report(cut);
  }

  /** Whether a search stopped before its end. */
  get isCut(): boolean {
    return this.cuts.has("files");
  }
}
