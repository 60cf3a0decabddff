import type { Progress } from "../indexing/progress.ts";
import { finishesBy, SerialTask } from "../indexing/serial-task.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import type { ProjectPaths } from "../platform/project-paths.ts";
import type { Found } from "../search/search.ts";
import type { IndexDatabase } from "../store/index/index-database.ts";
import { type CheckoutState, CheckoutWriter } from "../store/postgres/checkout-writer.ts";
import { DatabaseError } from "../store/postgres/errors.ts";
import { PostgresSearchStore } from "../store/postgres/postgres-search-store.ts";
import { VectorIndex } from "../store/postgres/vector-index.ts";
import type { SearchStore } from "../store/search-store.ts";
import { branchOf } from "./identity.ts";
import { LocalVersions } from "./local-versions.ts";
import type { Team } from "./team.ts";

interface MirrorOptions {
  team: Team;
  index: IndexDatabase;
  paths: ProjectPaths;
  format: string;
  embedder: string;
  log: Logger;
  /** How long searches wait for one upload before they answer from the local index. */
  waitMs: number;
  /** Resolves when the index has nothing left to do. */
  settled(): Promise<unknown>;
}

/** A pass is repeated when a file changed, or the checkout was pruned, on the way. */
const MAX_PASSES = 20;
/** After an edit, and between attempts during an outage, which cost nothing. */
const DELAY_MS = 2000;
/** After the server has refused, such as for want of pgvector. */
const REFUSED_DELAY_MS = 30_000;
/** How often a checkout that is searched but not edited says that it is still in use, and on which branch. */
const HEARTBEAT_MS = 60_000;

/** Keeps a copy of the local index in the team's database, and searches that copy. */
export class Mirror {
  progress: Progress | null = null;
  /** Why the last attempt failed; null once one has succeeded. */
  failure: string | null = null;
  private readonly versions: LocalVersions;
  private readonly vectors: VectorIndex;
  private readonly writer: CheckoutWriter;
  private readonly runs = new SerialTask(() => this.runOnce());
  private copy: { store: SearchStore; generation: number; at: number } | null = null;
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(private readonly options: MirrorOptions) {
    const { team, index, format, embedder } = options;
    this.versions = new LocalVersions(index, `${format} ${embedder}`);
    this.vectors = new VectorIndex(team.database, embedder);
    this.writer = new CheckoutWriter(team.database, this.vectors, team.checkout.id);
  }

  /** Resolves when the database holds what the index did at the call, or the attempt has failed. */
  run(): Promise<void> {
    return this.runs.run();
  }

  /** For teammates' sake: this checkout's own searches bring the copy up to date themselves. */
  runSoon(delayMs = DELAY_MS): void {
    if (this.timer || this.closed) return;
    const run = async (): Promise<void> => {
      // The indexer keeps its own failure.
      await this.options.settled().catch(() => {});
      this.timer = undefined;
      await this.run();
    };
    this.timer = setTimeout(run, delayMs).unref();
  }

  /** Searches the copy once it is up to date. If that cannot be, it searches `local`, and warns of it. */
  async search(local: SearchStore, find: (store: SearchStore) => Promise<Found>): Promise<Found> {
    const deadline = (this.runs.startedAt ?? performance.now()) + this.options.waitMs;
    const isCurrent = this.failure === null && (await finishesBy(this.run(), deadline));
    let reason = this.failure ?? "The upload to PostgreSQL is still under way.";
    try {
      if (isCurrent && this.failure === null) return await find(this.copy?.store ?? local);
    } catch (error) {
      if (!(error instanceof DatabaseError)) throw error;
      reason = this.fail(error);
    }
    const found = await find(local);
    return { ...found, warnings: [...found.warnings, `Answered from the local index. ${reason}`] };
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.runs.idle();
  }

  private async runOnce(): Promise<void> {
    try {
      const { outage } = this.options.team.database;
      if (outage) throw outage;
      for (let pass = 1; !this.closed && !(await this.upload()); pass++) {
        if (pass === MAX_PASSES)
          throw new BrainError("unavailable", "The upload to PostgreSQL cannot keep up with the changes.");
      }
      this.failure = null;
    } catch (error) {
      this.fail(error);
    } finally {
      this.progress = null;
    }
  }

  /** False if the checkout was pruned on the way. */
  private async upload(): Promise<boolean> {
    const { team, index, paths, embedder } = this.options;
    if (await this.writer.refresh()) this.copy = null;
    const { generation } = index;
    if (this.copy?.generation === generation && Date.now() - this.copy.at < HEARTBEAT_MS) return true;
    this.copy = null;
    if (this.closed || (index.files.indexed.size === 0 && !this.writer.revision)) return true;

    const [branch] = await Promise.all([branchOf(paths.root), this.vectors.prepare(this.versions.dimensions)]);
    const changes = await this.versions.changesFrom(this.writer.digests);
    const state = this.stateOf(branch);
    for (const [done, change] of changes.entries()) {
      if (changes.length > 1) this.progress = { stage: "Uploading to PostgreSQL", done, total: changes.length };
      const complete = done === changes.length - 1;
      if (this.closed || !(await this.writer.write({ ...state, complete }, change))) return false;
    }
    if (changes.length > 1) await this.writer.analyse();
    const absolutePath = (_: string, path: string): string => paths.absolute(path);
    const store = new PostgresSearchStore(team.database, { checkouts: [state], embedder, absolutePath });
    this.copy = { store, generation, at: Date.now() };
    // A file that changed before its turn was left out, and must not be missing from the answer that is waiting.
    return changes.every(({ added }) => added.every((digest) => this.writer.digests.has(digest)));
  }

  private stateOf(branch: Pick<CheckoutState, "branch" | "onDefaultBranch">): CheckoutState {
    const { team, index, format, embedder } = this.options;
    const { indexed, chunkCount: chunks, termCount: terms } = index.files;
    return { ...team.checkout, ...branch, format, embedder, complete: true, files: indexed.size, chunks, terms };
  }

  private fail(error: unknown): string {
    const message = messageOf(error);
    if (message !== this.failure) this.options.log.warn("mirror_failed", { error: message });
    this.failure = message;
    this.runSoon(this.options.team.database.outage ? DELAY_MS : REFUSED_DELAY_MS);
    return message;
  }
}
