import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { Settings } from "../config/settings.ts";
import { RecentChanges } from "../history/recent-changes.ts";
import type { WorkerPool } from "../indexing/worker/worker-pool.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { mainRootOf } from "../platform/git.ts";
import type { Logger } from "../platform/logger.ts";
import { ensureStateFolder, projectIdOf } from "../platform/paths.ts";
import { ProjectPaths } from "../platform/project-paths.ts";
import type { Folder, IndexRequest, IndexStatus, Job, JobResult, ProjectHealth } from "../protocol/indexing.ts";
import { hasGuesses, type QueryReply, type QueryRequest } from "../protocol/search.ts";
import type { Migrated } from "../protocol/team.ts";
import { loadModels, type Models } from "../search/models.ts";
import type { Answer } from "../search/present/answer.ts";
import type { SearchOptions } from "../search/search.ts";
import { SqliteModelCache } from "../store/index/sqlite-model-cache.ts";
import type { MemoryFile } from "../store/memory/memory-file.ts";
import { PostgresModelCache } from "../store/postgres/postgres-model-cache.ts";
import { releaseClosedDatabases } from "../store/sqlite.ts";
import { Databases } from "../team/databases.ts";
import { RepositorySearch } from "../team/repository-search.ts";
import { type JoinOptions, migrateTasks, Team } from "../team/team.ts";
import { Annotator, type NoteNeeds, type NoteWork } from "./annotator.ts";
import type { FolderList } from "./folders.ts";
import { folderOf, openFolderList } from "./folders.ts";
import { type Freshness, type IndexParts, type IndexView, WHOLE } from "./index-view.ts";
import { type LiveIndex, RecoveringIndex } from "./live-index.ts";
import { indexedCodeOf, ProjectMemory } from "./memory.ts";
import { ensureSharedStateFolder, openMemory, openMemoryIn } from "./memory-location.ts";
import { Searcher } from "./searcher.ts";
import { clonesLeftOut, healthOf, leftOutOf, outcomeOf, statusOf, withWhatIsLeftOut } from "./status.ts";
import { Turn } from "./turn.ts";

interface ProjectOptions {
  /** Absolute, with symlinks resolved. Null for a project that is only a list of folders. */
  root: string | null;
  indexDir: string;
  settings: Settings;
  /** Projects that are given the same one share their connections to PostgreSQL. */
  databases?: Databases;
  /** They outlive the project, and are closed by whoever made them. */
  workers: WorkerPool;
  log: Logger;
}

interface OpenParts {
  paths: ProjectPaths;
  models: Models;
  memory: ProjectMemory;
  liveIndex: RecoveringIndex;
  folderTable: FolderList;
  folders: Folder[];
  localCache: SqliteModelCache;
  team: Team | null;
  teamOptions: JoinOptions;
}

type Read<Result> = (view: IndexView, live: LiveIndex) => Result | Promise<Result>;

/** A search nearly always finds something by meaning. Below this score, it is seldom what was asked for. */
const LEAST_LIKELY_SCORE = 0.25;

function isMiss({ results, unmatched = [] }: QueryReply): boolean {
  return unmatched.length > 0 || results.every(({ score }) => score < LEAST_LIKELY_SCORE);
}

/** One checkout, open: its folders, its index and its memory. Every door does its work through this. */
export class Project {
  readonly id: string;
  readonly root: string | null;
  readonly paths: ProjectPaths;
  readonly settings: Settings;
  readonly memory: ProjectMemory;
  readonly annotator: Annotator;
  private readonly folderTable: FolderList;
  private readonly cache: SqliteModelCache;
  private readonly liveIndex: RecoveringIndex;
  private readonly searcher: Searcher;
  private readonly recentChanges: RecentChanges | null;
  private readonly log: Logger;
  private readonly models: Models;
  private readonly team: Team | null;
  private readonly teamOptions: JoinOptions;
  private repositorySearch: RepositorySearch | undefined;
  private folderList: Folder[];
  private jobId: string | null = null;
  private lastError: string | null = null;

  /** Returns quickly; the index catches up with the disk in the background. */
  static async open(options: ProjectOptions): Promise<Project> {
    const { root, indexDir, settings, log, workers, databases = new Databases() } = options;
    ensureStateFolder(indexDir);
    const models = await loadModels(settings);
    const teamOptions = { root, indexDir, databases, url: settings.database_url };
    const team = settings.store === "postgres" ? await Team.join(teamOptions) : null;
    let file: MemoryFile | undefined;
    try {
      const opened = await (root ? openMemory(root, { recover: true }) : openMemoryIn(indexDir));
      file = opened.file;
      const memory = new ProjectMemory({ root, opened, sharedTasks: team?.tasks, log });
      const folderTable = await openFolderList(file.db, root, indexDir, log);
      const folders = folderTable.list();
      const cacheFolder = root ? ensureSharedStateFolder(mainRootOf(root)) : indexDir;
      const localCache = new SqliteModelCache(join(cacheFolder, "model-cache.db"));
      const cache = team ? new PostgresModelCache(team.database, localCache) : localCache;
      const paths = new ProjectPaths(root);
      const liveIndex = await RecoveringIndex.open({ indexDir, paths, settings, models, cache, team, workers, log });
      return new Project(options, {
        models,
        teamOptions,
        team,
        memory,
        folderTable,
        folders,
        localCache,
        paths,
        liveIndex,
      });
    } catch (error) {
      file?.close();
      await Promise.all([team?.leave(), releaseClosedDatabases()]);
      throw error;
    }
  }

  private constructor({ root, indexDir, settings, log }: ProjectOptions, parts: OpenParts) {
    this.id = projectIdOf(root ?? indexDir);
    this.root = root;
    this.settings = settings;
    this.log = log;
    this.paths = parts.paths;
    this.models = parts.models;
    this.memory = parts.memory;
    this.liveIndex = parts.liveIndex;
    this.folderTable = parts.folderTable;
    this.folderList = parts.folders;
    this.cache = parts.localCache;
    this.team = parts.team;
    this.teamOptions = parts.teamOptions;
    this.annotator = new Annotator(this.memory, {
      hasFolders: () => this.folderList.length > 0,
      read: (work, needs) => this.readForNotes(work, needs),
    });
    this.searcher = new Searcher(this.models, log);
    this.recentChanges = root === null ? null : new RecentChanges(root);
    this.coverInBackground();
  }

  folders(): Folder[] {
    return this.folderList;
  }

  health(): ProjectHealth {
    const health = healthOf(
      this.liveIndex.current,
      this.settings.embedding_provider === "ollama",
      this.searcher.embedderFailure,
    );
    const outage = this.team?.database.outage;
    if (outage) return { ...health, status: "degraded", message: outage.message, database: "disconnected" };
    const [warning] = this.memory.warnings();
    return warning && health.status === "healthy" ? { ...health, status: "degraded", message: warning } : health;
  }

  /** Waits for a few edits, so that the counts are current, but not for a run that a progress bar would follow. */
  status(): Promise<IndexStatus> {
    return this.liveIndex.use(async (live) => {
      await live.settleBriefly();
      return statusOf(live, {
        jobId: this.jobId,
        lastError: this.lastError,
        embedderId: this.models.embedderId,
        paths: this.paths,
      });
    });
  }

  /** Adds a folder, or changes its options, and indexes it. */
  async index(request: IndexRequest): Promise<Job> {
    const folder = folderOf(request, this.settings, true);
    this.refuseDuringJob();
    this.addFolder(folder);
    const id = `job_${randomUUID().replaceAll("-", "").slice(0, 12)}`;
    this.jobId = id;
    this.lastError = null;
    return { id, done: this.runJob(folder, request.force ?? false) };
  }

  /** Starts the indexing of the root, unless that is a folder already. */
  ensureRootIndexed(): void {
    if (!this.root || this.folderList.some(({ path }) => path === this.paths.root)) return;
    this.addFolder(folderOf({ folder: this.root, options: {} }, this.settings, false));
    this.coverInBackground();
  }

  /** Runs a read on the index as it is, with no wait. */
  peek<Result>(work: (live: LiveIndex) => Promise<Result>): Promise<Result> {
    return this.liveIndex.use(work);
  }

  /** Runs a read on an index that holds every finished write, unless its `freshness` says that it is partial. */
  read<Result>(work: (live: LiveIndex) => Result | Promise<Result>): Promise<Result> {
    return this.planned(async (live, isPlanned) =>
      this.readAt(live, await live.freshen({ isPlanned }), () => work(live)),
    );
  }

  /** The same for a read that changes nothing. While files wait to be indexed, it waits only for those that it needs. */
  ask<Result>(work: Read<Result>): Promise<Result> {
    return this.planned(async (live, isPlanned) => {
      const early = isPlanned && (await live.answerEarly((parts) => this.readAt(live, WHOLE, work, parts)));
      return early ? early.result : this.readAt(live, await live.freshen({ isPlanned }), work);
    });
  }

  async query(request: QueryRequest): Promise<QueryReply> {
    return (await this.search(request)).reply;
  }

  /** Like `query`, with a narrower scope, and with the files that the results were cut from. */
  search(request: QueryRequest, scope: SearchOptions = {}): Promise<Answer> {
    const search = async (live: LiveIndex, isPlanned: boolean): Promise<Answer> => {
      const likeliest = isPlanned ? await live.readLikeliest(request) : undefined;
      const withVectors = request.mode !== "bm25" && request.mode !== "graph";
      const found = await live.freshen({ isPlanned, withVectors, waits: !likeliest || !hasGuesses(request) });
      return this.readAt(live, found, async ({ notes, freshness }) => {
        const annotations = { ...this.memory.forSearch(notes), recency: await this.recentChanges?.current() };
        const answer = await this.searcher.answer({ live, freshness, annotations, likeliest }, request, scope);
        const withCode = !request.source_types?.every((type) => type === "doc");
        const warnings = [...answer.reply.warnings, ...leftOutOf(live, this.paths, { withCode })];
        if (isMiss(answer.reply)) warnings.push(...clonesLeftOut(live));
        return { ...answer, reply: { ...answer.reply, warnings } };
      });
    };
    return Turn.take(() => this.planned(search));
  }

  /** Like `search`, in the team's database: `repository` is an id, a name, the end of a name, or `all`. */
  async searchRepository(repository: string, request: QueryRequest, scope: SearchOptions = {}): Promise<Answer> {
    this.repositorySearch ??= new RepositorySearch(this.requireTeam().database, this.models, this.log);
    return this.repositorySearch.answer(repository, request, scope);
  }

  requireTeam(): Team {
    if (this.team) return this.team;
    throw new BrainError(
      "invalid",
      "This needs the team's database. Set BRAIN_STORE=postgres and DATABASE_URL, run `brain stop`, and try again.",
    );
  }

  migrateTasks(to: Migrated["to"]): Promise<Migrated> {
    return migrateTasks(this.teamOptions, this.memory.taskStore, to);
  }

  /** Empties the index and the list of folders. Notes and tasks stay. */
  async reset(): Promise<void> {
    this.refuseDuringJob();
    this.memory.file.write(() => this.folderTable.clear());
    this.folderList = [];
    this.lastError = null;
    await this.liveIndex.empty();
  }

  /** Frees the memory that only makes repeated questions faster. */
  dropCaches(): void {
    this.liveIndex.current.dropCaches();
  }

  /** Its files stay open until `releaseClosedDatabases`. */
  async close(): Promise<void> {
    await this.liveIndex.close();
    this.cache.close();
    this.memory.close();
    await this.team?.leave();
  }

  private planned<Result>(work: (live: LiveIndex, isPlanned: boolean) => Promise<Result>): Promise<Result> {
    return this.liveIndex.use(async (live) => {
      if (this.folderList.length > 0) return work(live, await live.plan());
      const advice = this.root
        ? "Run `brain index` or `brain search`."
        : "This server has no project of its own: add a folder with `brain index FOLDER`, or name a project_id.";
      throw new BrainError("unavailable", `Index not ready: nothing is indexed yet. ${advice}`);
    });
  }

  /** Notes always follow the index itself, and leave for good only one that is complete. */
  private async readAt<Result>(
    live: LiveIndex,
    freshness: Freshness,
    work: Read<Result>,
    early?: IndexParts,
  ): Promise<Result> {
    const isPending = (path: string): boolean => freshness.partial && !live.indexer.isCurrent(path);
    try {
      const notes = this.memory.notebook.view(indexedCodeOf(live.parts), !freshness.partial && !early);
      return await work({ isPending, ...(early ?? live.parts), freshness, notes }, live);
    } catch (error) {
      throw withWhatIsLeftOut(error, live, this.paths, freshness);
    }
  }

  /** A write cannot be tried again and again, so `needs` is, and says what must be read before it. */
  private readForNotes<Result>(work: NoteWork<Result>, needs: NoteNeeds): Promise<Result> {
    return this.planned(async (live, isPlanned) => {
      const early = isPlanned && (await live.answerEarly((parts) => this.readAt(live, WHOLE, needs, parts)));
      return this.readAt(live, await live.freshen({ isPlanned, waits: !early }), (view) => {
        const complete = !view.freshness.partial;
        return work(indexedCodeOf(view), { complete, isSure: complete || Boolean(early) }, view.notes);
      });
    });
  }

  private addFolder(folder: Folder): void {
    this.memory.file.write(() => this.folderTable.put(folder));
    this.folderList = this.folderTable.list();
  }

  private coverInBackground(): void {
    // The indexer logs and keeps a failure, and the next read meets it.
    if (this.folderList.length > 0) this.liveIndex.cover(this.folderList).catch(() => {});
  }

  private refuseDuringJob(): void {
    if (!this.jobId) return;
    throw new BrainError(
      "conflict",
      `Indexing already in progress (${this.jobId}). Wait for it, or see \`brain status\`.`,
    );
  }

  private async runJob(folder: Folder, force: boolean): Promise<JobResult> {
    const started = performance.now();
    const seconds = (): number => (performance.now() - started) / 1000;
    try {
      await this.liveIndex.cover(this.folderList, force ? folder.path : undefined);
      return { ...outcomeOf(this.liveIndex.current, folder, (path) => this.paths.absolute(path)), seconds: seconds() };
    } catch (error) {
      this.lastError = messageOf(error);
      return { folder, files: 0, chunks: 0, seconds: seconds(), status: "failed", errors: [this.lastError] };
    } finally {
      this.jobId = null;
    }
  }
}
