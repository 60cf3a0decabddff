import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "../config/settings.ts";
import type { WorkerPool } from "../indexing/worker/worker-pool.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { FileLock } from "../platform/file-lock.ts";
import { shipsDatabases } from "../platform/git.ts";
import type { Logger } from "../platform/logger.ts";
import { ensureStateFolder, pooledFolderOf, projectIdOf, stateFolderOf } from "../platform/paths.ts";
import { releaseClosedDatabases } from "../store/sqlite.ts";
import { Databases } from "../team/databases.ts";
import { Project } from "./project.ts";

/** Null is the rootless project of a server that was started on none. */
export type Root = string | null;

interface PoolOptions {
  /** How many projects stay open. The rootless one does not count. */
  capacity: number;
  /** The project whose own daemon this is: its index lives in its state folder, and it is never evicted. */
  resident: Root;
  settingsOf(root: Root): Settings;
  /** All projects share them, so that many projects take no more parser processes than one. */
  workers: WorkerPool;
  log: Logger;
}

interface OpenProject {
  project: Project;
  lastActive: Date;
}

interface Entry {
  opening: Promise<Project>;
  project?: Project;
  indexLock?: FileLock;
  requests: number;
  jobs: number;
  lastActive: Date;
}

/** The open projects of one daemon. Beyond its capacity it closes the least recently used, but never one in use. */
export class ProjectPool {
  /** In order of use, the latest last. */
  private readonly entries = new Map<Root, Entry>();
  private readonly closing = new Map<Root, Promise<void>>();
  private readonly rootsById = new Map<string, string>();
  private readonly evictionListeners: ((project: Project) => void)[] = [];
  private readonly databases = new Databases();
  private closed = false;

  constructor(private readonly options: PoolOptions) {}

  get capacity(): number {
    return this.options.capacity;
  }

  /** Opens the project if need be, and keeps it open while `work` runs. `root` must have its symlinks resolved. */
  async use<Result>(root: Root, work: (project: Project) => Promise<Result> | Result): Promise<Result> {
    if (this.closed) throw new BrainError("unavailable", "The server is stopping. Try again.");
    const entry = this.entries.get(root) ?? this.open(root);
    this.entries.delete(root);
    this.entries.set(root, entry);
    entry.requests++;
    entry.lastActive = new Date();
    try {
      const project = await entry.opening;
      this.evictSurplus();
      return await work(project);
    } finally {
      entry.requests--;
      this.evictSurplus(root);
    }
  }

  /** Spares a project from eviction until a background job has ended. */
  spareUntil(project: Project, job: Promise<unknown>): void {
    const entry = this.entries.get(project.root);
    if (entry?.project !== project) return;
    entry.jobs++;
    const finish = (): void => {
      entry.jobs--;
      this.evictSurplus();
    };
    job.then(finish, finish);
  }

  /** False once this instance was evicted, even if its root has been opened again since. */
  holds(project: Project): boolean {
    return this.peek(project.root) === project;
  }

  onEviction(listener: (project: Project) => void): void {
    this.evictionListeners.push(listener);
  }

  /** The project if it is open. Looking does not count as use. */
  peek(root: Root): Project | undefined {
    return this.entries.get(root)?.project;
  }

  /** The open projects, the least recently used first. */
  list(): OpenProject[] {
    return [...this.entries.values()].flatMap(({ project, lastActive }) => (project ? [{ project, lastActive }] : []));
  }

  /** Makes a root known by its id without opening it. An evicted project stays known, and reopens when it is asked for. */
  introduce(root: string): void {
    this.rootsById.set(projectIdOf(root), root);
  }

  rootOf(projectId: string): string | undefined {
    return this.rootsById.get(projectId);
  }

  /** Closes a project, once its running requests have finished, and forgets its id. */
  async remove(root: string): Promise<void> {
    this.rootsById.delete(projectIdOf(root));
    await this.evict(root);
  }

  async close(): Promise<void> {
    this.closed = true;
    // The server has cut off whatever requests are left.
    for (const root of [...this.entries.keys()]) void this.evict(root);
    await Promise.all(this.closing.values());
  }

  private open(root: Root): Entry {
    const open = async (): Promise<Project> => {
      await this.closing.get(root);
      try {
        const settings = this.options.settingsOf(root);
        const inProject = this.isResident(root) && !shipsDatabases(root);
        const indexDir = inProject ? stateFolderOf(root) : this.lockPooledFolder(root, entry);
        entry.project = await Project.open({
          root,
          indexDir,
          settings,
          databases: this.databases,
          workers: this.options.workers,
          log: this.options.log,
        });
        if (root) this.introduce(root);
        return entry.project;
      } catch (error) {
        entry.indexLock?.release();
        if (this.entries.get(root) === entry) this.entries.delete(root);
        throw error;
      }
    };
    const entry: Entry = { opening: open(), requests: 0, jobs: 0, lastActive: new Date() };
    return entry;
  }

  /** An index has one writer. If another server has this project open, this one keeps an index of its own. */
  private lockPooledFolder(root: Root, entry: Entry): string {
    const first = pooledFolderOf(root ? projectIdOf(root) : "default");
    for (let copy = 1; ; copy++) {
      const folder = copy === 1 ? first : `${first}-${copy}`;
      ensureStateFolder(folder);
      entry.indexLock = FileLock.tryAcquire(join(folder, "index.lock")) ?? undefined;
      if (entry.indexLock) return folder;
    }
  }

  private isResident(root: Root): root is string {
    return root !== null && root === this.options.resident;
  }

  /** `justUsed` is spared, so that a new session is not evicted by the end of the request that made it. */
  private evictSurplus(justUsed?: Root): void {
    const counted = [...this.entries].filter(([root, entry]) => root !== null && entry.project);
    const idle = counted.filter(
      ([root, { requests, jobs }]) => requests + jobs === 0 && !this.isResident(root) && root !== justUsed,
    );
    for (const [root] of idle.slice(0, Math.max(0, counted.length - this.capacity))) {
      this.options.log.info("project_evicted", { root });
      void this.evict(root);
    }
  }

  private async evict(root: Root): Promise<void> {
    const entry = this.entries.get(root);
    if (entry) {
      this.entries.delete(root);
      const closing = this.closeWhenUnused(entry).finally(() => {
        if (this.closing.get(root) === closing) this.closing.delete(root);
      });
      this.closing.set(root, closing);
    }
    await this.closing.get(root);
  }

  private async closeWhenUnused(entry: Entry): Promise<void> {
    try {
      const project = entry.project ?? (await entry.opening);
      for (const listener of this.evictionListeners) listener(project);
      while (entry.requests > 0 && !this.closed) await sleep(20);
      await project.close();
      await releaseClosedDatabases();
    } catch (error) {
      this.options.log.error("project_close_failed", { error: messageOf(error) });
    } finally {
      entry.indexLock?.release();
    }
  }
}
