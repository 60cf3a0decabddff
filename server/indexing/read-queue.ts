import { setImmediate } from "node:timers/promises";
import type { FileChange, FileOutcome } from "../store/file-change.ts";
import type { IndexDatabase } from "../store/index/index-database.ts";
import { type Plan, type PlannedRead, removalOf } from "./plan.ts";
import { type Progress, STAGES } from "./progress.ts";
import { isLargeAndGenerated } from "./reading-order.ts";
import type { WorkerPool } from "./worker/worker-pool.ts";

interface QueueOptions {
  index: IndexDatabase;
  workers: WorkerPool;
  withVectors: boolean;
}

/** One read of one file, until it is written or called off. */
interface Entry {
  read: PlannedRead;
  isStarted: boolean;
  /** A later read of the file. It starts once this one is written, so that the two cannot overtake each other. */
  next?: Entry;
  countdowns: Countdown[];
}

// A transaction blocks the daemon, so these keep one to a few tens of milliseconds.
const BATCH_FILES = 100;
const BATCH_TERMS = 150_000;
/** A batch that has stopped growing is written as it is, so that a slow file holds back no other. */
const BATCH_QUIET_MS = 100;
/** A plan of no more files than this goes before the rest. */
const FEW_FILES = 100;
/** Questions that follow one another without a gap must not stop indexing for good. */
const LONGEST_HOLD_MS = 10_000;

/** Waits for a number of files to be written. */
class Countdown {
  readonly ended: Promise<void>;
  private resolve = (): void => {};
  reject = (_error: unknown): void => {};

  constructor(public left: number) {
    this.ended = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    if (left === 0) this.resolve();
  }

  countOne(): void {
    if (--this.left === 0) this.resolve();
  }
}

/**
 * Has the workers read what was planned, and writes the results in batches, each a transaction. What a question needs
 * comes first, and large generated files last. After a failure it is of no more use.
 */
export class ReadQueue {
  /** The latest read of each file that is planned and not yet written, by stored path. */
  readonly unread = new Map<string, PlannedRead>();
  failure: { error: unknown } | null = null;
  /** The earliest entry of each of those files. */
  private readonly entries = new Map<string, Entry>();
  /** Stacks. An entry may be in several, and is passed over once it has started. */
  private readonly urgent: Entry[] = [];
  private readonly ordinary: Entry[] = [];
  private readonly generated = new Set<Entry>();
  private readonly plans = new Set<Countdown>();
  private readonly inWorkers = new Set<Entry>();
  private batch = new Map<Entry, FileOutcome>();
  private batchTerms = 0;
  private batchTimer: NodeJS.Timeout | undefined;
  private readonly holds = new Set<object>();
  private heldSince = 0;
  /** Since the queue was last empty. */
  private done = 0;

  constructor(private readonly options: QueueOptions) {}

  get progress(): Progress | null {
    const { done, entries, generated } = this;
    if (entries.size === 0) return null;
    const stage = generated.size === entries.size ? STAGES.readingGenerated : STAGES.reading;
    return { stage, done, total: done + entries.size };
  }

  holdsLessThan(bytes: number): boolean {
    let held = 0;
    for (const { size } of this.unread.values()) {
      held += size;
      if (held >= bytes) return false;
    }
    return true;
  }

  /** Resolves once the changes that need no reading are written, and the reads are queued. */
  async add({ withoutReading, reads }: Plan): Promise<void> {
    for (let from = 0; from < withoutReading.length; from += BATCH_FILES) {
      if (from > 0) await setImmediate();
      this.throwIfFailed();
      const changes = withoutReading.slice(from, from + BATCH_FILES);
      this.options.index.apply(changes);
      for (const { path } of changes) this.callOff(path);
    }
    this.throwIfFailed();
    if (reads.length === 0) return;
    if (this.entries.size === 0) this.done = withoutReading.length;
    const plan = new Countdown(reads.length);
    this.plans.add(plan);
    plan.ended.then(
      () => this.plans.delete(plan),
      () => {},
    );
    const stack = reads.length <= FEW_FILES && this.entries.size > 0 ? this.urgent : this.ordinary;
    for (const read of reads.toReversed()) this.enqueue(read, stack).countdowns.push(plan);
    this.dispatch();
  }

  /** Resolves once all that is queued now is written. */
  async written(): Promise<void> {
    this.throwIfFailed();
    await Promise.all([...this.plans].map(({ ended }) => ended));
  }

  /** Has these files read before any others, in this order, and resolves once they are written. */
  readFirst(paths: string[]): Promise<void> {
    this.throwIfFailed();
    const entries = paths.flatMap((path) => this.entries.get(path) ?? []);
    const countdown = new Countdown(entries.length);
    for (const entry of entries.reverse()) {
      (entry.next ?? entry).countdowns.push(countdown);
      this.urgent.push(entry);
    }
    this.dispatch();
    return countdown.ended;
  }

  /** Keeps the workers free for `readFirst`, until the function that it returns is called. */
  hold(): () => void {
    const hold = {};
    if (this.holds.size === 0) this.heldSince = performance.now();
    this.holds.add(hold);
    return () => {
      this.holds.delete(hold);
      // A question passes from one hold to its next without a gap.
      void setImmediate().then(() => this.dispatch());
    };
  }

  /** Takes the earlier texts of edited files out of the index, for a question that cannot wait for the new ones. */
  dropOutdated(): void {
    const { index } = this.options;
    const outdated = [...this.unread.values()].filter(
      ({ path, isEdited }) => isEdited && index.files.indexed.has(path),
    );
    if (outdated.length > 0) index.apply(outdated.map(({ path }) => removalOf(path)));
    const reads = outdated.flatMap((read) => (read.knownHash ? { ...read, knownHash: null } : []));
    for (const read of reads) {
      const waiting = this.entries.get(read.path)?.countdowns ?? [];
      const entry = this.enqueue(read, this.ordinary);
      if (entry.countdowns !== waiting) entry.countdowns.push(...waiting.splice(0));
    }
  }

  /** Rejects whatever waits, and writes nothing more. */
  fail(error: unknown): void {
    this.failure ??= { error };
    clearTimeout(this.batchTimer);
    for (const entry of this.entries.values()) for (const countdown of countdownsOf(entry)) countdown.reject(error);
    this.entries.clear();
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure.error;
  }

  private enqueue(read: PlannedRead, stack: Entry[]): Entry {
    this.unread.set(read.path, read);
    const fresh: Entry = { read, isStarted: false, countdowns: [] };
    const earlier = this.entries.get(read.path);
    if (earlier?.isStarted) {
      earlier.next = { ...(earlier.next ?? fresh), read };
      return earlier.next;
    }
    const entry = earlier ? Object.assign(earlier, { read }) : fresh;
    this.entries.set(read.path, entry);
    stack.push(entry);
    return entry;
  }

  private callOff(path: string): void {
    const entry = this.entries.get(path);
    if (!entry) return;
    this.entries.delete(path);
    this.unread.delete(path);
    this.generated.delete(entry);
    for (const countdown of countdownsOf(entry)) countdown.countOne();
  }

  private dispatch(): void {
    const { workers, withVectors } = this.options;
    while (!this.failure && this.inWorkers.size < workers.capacity) {
      const urgent = this.popWaiting(this.urgent);
      const entry = urgent ?? this.nextInOrder();
      if (!entry) return;
      entry.isStarted = true;
      this.inWorkers.add(entry);
      const { stamp, recipe, isEdited, ...task } = entry.read;
      workers
        .read({ ...task, withVectors, withSyntax: true }, { isUrgent: urgent !== undefined })
        .then((outcome) => this.finish(entry, outcome))
        .catch((error) => this.fail(error));
    }
  }

  private nextInOrder(): Entry | undefined {
    if (this.holds.size > 0 && performance.now() - this.heldSince < LONGEST_HOLD_MS) return undefined;
    for (let entry = this.popWaiting(this.ordinary); entry; entry = this.popWaiting(this.ordinary)) {
      if (!isLargeAndGenerated(entry.read)) return entry;
      this.generated.add(entry);
    }
    for (const entry of this.generated) if (!entry.isStarted) return entry;
    return undefined;
  }

  private popWaiting(stack: Entry[]): Entry | undefined {
    let entry = stack.pop();
    while (entry && (entry.isStarted || !this.isLive(entry))) entry = stack.pop();
    return entry;
  }

  private isLive(entry: Entry): boolean {
    return this.entries.get(entry.read.path) === entry;
  }

  private finish(entry: Entry, outcome: FileOutcome): void {
    if (this.failure) return;
    this.inWorkers.delete(entry);
    this.dispatch();
    this.batch.set(entry, outcome);
    if (outcome.kind === "indexed") this.batchTerms += outcome.file.analysis.termCount;
    const endsWait = entry.countdowns.some(
      (countdown) =>
        countdown.left <= this.batch.size &&
        ![...this.inWorkers].some(({ countdowns }) => countdowns.includes(countdown)),
    );
    clearTimeout(this.batchTimer);
    if (endsWait || this.batch.size >= BATCH_FILES || this.batchTerms >= BATCH_TERMS) this.write();
    else this.batchTimer = setTimeout(() => this.write(), BATCH_QUIET_MS);
  }

  private write(): void {
    const batch = [...this.batch].filter(([entry]) => this.isLive(entry));
    this.batch = new Map();
    this.batchTerms = 0;
    const changes = batch.map(([{ read }, outcome]): FileChange => {
      return { path: read.path, stamp: read.stamp, recipe: read.recipe, outcome };
    });
    try {
      if (changes.length > 0) this.options.index.apply(changes);
    } catch (error) {
      this.fail(error);
      return;
    }
    this.done += batch.length;
    for (const [entry] of batch) {
      const { read, next } = entry;
      entry.next = undefined;
      this.callOff(read.path);
      if (next) this.enqueue(next.read, this.urgent).countdowns = next.countdowns;
    }
    this.dispatch();
  }
}

function countdownsOf({ countdowns, next }: Entry): Countdown[] {
  return next ? [...countdowns, ...next.countdowns] : countdowns;
}
