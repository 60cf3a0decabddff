import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { hasGuesses } from "../../protocol/search.ts";
import type { IndexDatabase } from "../../store/index/index-database.ts";
import { parseQuestion } from "../graph/question.ts";
import type { Found } from "../search.ts";
import { HelperProcess } from "./helper-process.ts";
import type { HelperAnswer, HelperOptions, SearchJob } from "./protocol.ts";

interface Waiting {
  /** Null if only the daemon can do it. */
  job: SearchJob | null;
  /** The index's, when it began to wait. */
  generation: number;
  searchHere(): Promise<Found>;
  resolve(found: Found | Promise<Found>): void;
}

const MAX_HELPERS = Math.min(availableParallelism() - 1, 3);
/** A helper takes about as long to start as this many searches take. */
const WAITING_PER_HELPER = 16;
const IDLE_MS = 30_000;

/**
 * Runs searches of the local index one at a time, with a pause for other requests after each. When many wait, helper
 * processes share them. Whatever a helper fails at, or answers from an index that has changed since, is done again here.
 */
export class SearchQueue {
  private readonly waiting: Waiting[] = [];
  /** One that has died stays listed until all are stopped, so that it is not started again and again. */
  private readonly helpers: HelperProcess[] = [];
  private idleTimer: NodeJS.Timeout | undefined;
  private isSearching = false;
  private isClosed = false;

  constructor(
    private readonly index: IndexDatabase,
    private readonly place: Omit<HelperOptions, "generation">,
    private readonly maxHelpers = MAX_HELPERS,
  ) {}

  /** `searchHere` must not wait for a service, since the next search waits for it. */
  run(job: SearchJob, searchHere: () => Promise<Found>): Promise<Found> {
    return new Promise((resolve) => {
      this.waiting.push({ job: needsDaemon(job) ? null : job, generation: this.index.generation, searchHere, resolve });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.stopHelpers();
  }

  private dispatch(): void {
    if (!this.isSearching) void this.work();
    const wanted = Math.min(this.maxHelpers, Math.floor(this.waiting.length / WAITING_PER_HELPER));
    if (!this.isClosed && this.helpers.length < wanted) this.startHelper();
    for (const helper of this.helpers) {
      while (helper.hasRoom) {
        // While edits keep coming, a helper's answers would only be thrown away.
        const position = this.waiting.findIndex(({ job, generation }) => job && generation === this.index.generation);
        const [next] = position < 0 ? [] : this.waiting.splice(position, 1);
        if (!next?.job) return;
        void this.delegate(next, next.job, helper);
      }
    }
  }

  private async work(): Promise<void> {
    this.isSearching = true;
    for (let next = this.waiting.shift(); next; next = this.waiting.shift()) {
      const found = next.searchHere();
      next.resolve(found);
      await found.catch(() => {});
      await setImmediate();
    }
    this.isSearching = false;
  }

  private async delegate(waiting: Waiting, job: SearchJob, helper: HelperProcess): Promise<void> {
    const { generation } = waiting;
    this.idleTimer?.refresh();
    const answer = await helper.search(job, generation);
    if (answer && generation === this.index.generation) waiting.resolve(this.withContents(answer));
    else this.waiting.unshift({ ...waiting, job: null });
    this.dispatch();
  }

  private withContents({ results, ...rest }: HelperAnswer): Found {
    const { index } = this;
    const contentOf = (path: string): { text: string } => ({
      // Few callers ask for it.
      get text() {
        return index.content(index.files.indexed.get(path)?.id ?? -1)?.text ?? "";
      },
    });
    return { ...rest, results: results.map((result) => ({ result, content: contentOf(result.metadata.path) })) };
  }

  private startHelper(): void {
    this.helpers.push(new HelperProcess({ ...this.place, generation: this.index.generation }, () => this.dispatch()));
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => this.stopHelpers(), IDLE_MS).unref();
  }

  private async stopHelpers(): Promise<void> {
    clearTimeout(this.idleTimer);
    const helpers = this.helpers.splice(0);
    for (const helper of helpers) helper.kill();
    await Promise.all(helpers.map(({ exited }) => exited));
  }
}

/** A helper has no call graph, and sends back only results. */
function needsDaemon({ request, scope }: SearchJob): boolean {
  const { mode, query } = request;
  return scope.asText || hasGuesses(request) || mode === "graph" || mode === "multi" || parseQuestion(query) !== null;
}
