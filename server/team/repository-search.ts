import { READER_VERSION } from "../indexing/version.ts";
import { BrainError } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import { isPatternAlone, type QueryRequest } from "../protocol/search.ts";
import { ALL_REPOSITORIES, type Repository } from "../protocol/team.ts";
import { NO_ANNOTATIONS } from "../search/annotations.ts";
import type { Models } from "../search/models.ts";
import { type Answer, answerOf } from "../search/present/answer.ts";
import { type SearchOptions, search } from "../search/search.ts";
import { listCheckouts, type StoredCheckout } from "../store/postgres/checkouts.ts";
import type { PostgresDatabase } from "../store/postgres/database.ts";
import { PostgresSearchStore } from "../store/postgres/postgres-search-store.ts";
import { loggingSlowQueries } from "../store/slow-queries.ts";

const NAMES_LISTED = 5;

/** Searches what teammates have indexed, with no checkout. A file's `source` is its repository's name, then its path. */
export class RepositorySearch {
  private last: { key: string; store: PostgresSearchStore } | null = null;

  constructor(
    private readonly database: PostgresDatabase,
    private readonly models: Models,
    private readonly log: Logger,
  ) {}

  /** `repository` is an id, a name, the end of a name, or `all`. */
  async answer(repository: string, request: QueryRequest, scope: SearchOptions = {}): Promise<Answer> {
    if (isPatternAlone(request)) {
      throw new BrainError(
        "invalid",
        "A pattern alone needs a checkout of the code. Add a query or terms, or run it in one.",
      );
    }
    const started = performance.now();
    const { embedderId, embedQuery } = this.models;
    const named = checkoutsNamed(repository, await listCheckouts(this.database));
    const checkouts = this.bestOfEach(named);
    const unreadable = named.filter((one) => !checkouts.some((other) => other.repository.id === one.repository.id));
    const advice = "indexed by another version of Brain. Use the same on both sides.";
    if (checkouts.length === 0) throw new BrainError("conflict", `${namesOf(unreadable)}: ${advice}`);

    const store = loggingSlowQueries(this.storeOf(checkouts), this.log);
    const context = { store, annotations: NO_ANNOTATIONS, graph: null, embedQuery };
    const found = await search(context, request, scope);
    if (request.pattern) found.warnings.push("Without a checkout, only the pattern's words were used.");
    const warn = (concerned: StoredCheckout[], warning: string): void => {
      if (concerned.length > 0) found.warnings.push(`${namesOf(concerned)}: ${warning}`);
    };
    const uploading = checkouts.filter(({ complete }) => !complete);
    const incomparable = checkouts.filter(({ embedder }) => embedder !== embedderId && request.mode !== "bm25");
    warn(unreadable, `left out, since it was ${advice}`);
    warn(uploading, "not all of it has been uploaded yet.");
    warn(incomparable, `searched by keywords only, since its vectors are not from ${embedderId}.`);
    // Among several repositories, a path alone would not say where a file is.
    if (repository === ALL_REPOSITORIES) for (const { result } of found.results) result.metadata.path = result.source;
    return answerOf(found, { partial: false, progress_percent: 100 }, started);
  }

  /** For each repository, the checkout that best stands for it. They come with the most recently used first. */
  private bestOfEach(checkouts: StoredCheckout[]): StoredCheckout[] {
    const merit = ({ complete, onDefaultBranch, embedder }: StoredCheckout): number =>
      4 * Number(complete) + 2 * Number(onDefaultBranch) + Number(embedder === this.models.embedderId);
    const best = new Map<string, StoredCheckout>();
    for (const checkout of checkouts.filter(({ format }) => format === READER_VERSION)) {
      const rival = best.get(checkout.repository.id);
      if (!rival || merit(checkout) > merit(rival)) best.set(checkout.repository.id, checkout);
    }
    return [...best.values()];
  }

  private storeOf(checkouts: StoredCheckout[]): PostgresSearchStore {
    const key = checkouts.map(({ revision }) => revision).join();
    if (this.last?.key !== key) {
      const names = new Map(checkouts.map(({ repository }) => [repository.id, repository.name]));
      const absolutePath = (id: string, path: string): string => `${names.get(id)}/${path}`;
      const scope = { checkouts, embedder: this.models.embedderId, absolutePath };
      this.last = { key, store: new PostgresSearchStore(this.database, scope) };
    }
    return this.last.store;
  }
}

function checkoutsNamed(wanted: string, stored: StoredCheckout[]): StoredCheckout[] {
  const text = wanted.toLowerCase();
  const where = (fits: (repository: Repository) => boolean): StoredCheckout[] =>
    stored.filter(({ files, repository }) => files > 0 && fits(repository));
  const exact = where(({ id, name }) => wanted === ALL_REPOSITORIES || id === text || name === wanted);
  if (exact.length > 0) return exact;
  const [first, ...others] = where(({ name }) => `/${name.toLowerCase()}`.endsWith(`/${text}`));
  if (!first) {
    const missing = wanted === ALL_REPOSITORIES ? "repositories" : `repository ${wanted}`;
    throw new BrainError("not_found", `The database has no ${missing}. \`brain checkouts\` lists what it has.`);
  }
  if (others.every(({ repository }) => repository.id === first.repository.id)) return [first, ...others];
  throw new BrainError("invalid", `${wanted} could be any of ${namesOf([first, ...others])}. Give more of the name.`);
}

function namesOf(checkouts: StoredCheckout[]): string {
  const names = [...new Set(checkouts.map(({ repository }) => repository.name))];
  const more = names.length > NAMES_LISTED ? ` and ${names.length - NAMES_LISTED} more` : "";
  return names.slice(0, NAMES_LISTED).join(", ") + more;
}
