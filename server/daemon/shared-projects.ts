import pLimit from "p-limit";
import type { Membership } from "../api/context.ts";
import { loadConfiguration } from "../config/config.ts";
import { registeredRoots } from "../config/registry.ts";
import { type Runtime, readRuntime } from "../config/runtime.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import { stateFolderOf } from "../platform/paths.ts";
import type { ProjectPool } from "../projects/pool.ts";
import { Claim } from "./claim.ts";

interface SharedProjectsOptions {
  pool: ProjectPool;
  log: Logger;
  runtime(): Runtime;
  onEmpty(): void;
}

/**
 * The projects that use the shared daemon. It holds each one's lock, so a project never has two daemons,
 * and keeps each one's runtime.json pointing here.
 */
export class SharedProjects implements Membership {
  private readonly claims = new Map<string, Claim>();
  private readonly inTurn = pLimit(1);
  private emptied = false;

  constructor(private readonly options: SharedProjectsOptions) {}

  roots(): string[] {
    return [...this.claims.keys()];
  }

  attach(root: string): Promise<void> {
    return this.inTurn(async () => {
      if (this.emptied) throw new BrainError("gone", "The shared daemon is stopping. Try again.");
      if (this.claims.get(root)?.isIntact()) return;
      await this.release(root);
      // Opening it first shows a broken config or database to the command that can report it.
      await this.options.pool.use(root, async () => {});
      await this.claim(root);
    });
  }

  detach(root: string): Promise<void> {
    return this.inTurn(() => this.leave(root));
  }

  /** Takes over the projects that still point at an earlier shared daemon. They open on their next request. */
  adoptOrphans(): Promise<void> {
    return this.inTurn(async () => {
      for (const root of registeredRoots().filter((root) => !this.claims.has(root))) {
        try {
          const pointer = readRuntime(stateFolderOf(root));
          const isOrphan = typeof pointer === "object" && pointer.mode === "shared";
          if (isOrphan && loadConfiguration(root).settings.mode === "shared") await this.claim(root);
        } catch (error) {
          this.options.log.warn("project_not_adopted", { root, error: messageOf(error) });
        }
      }
    });
  }

  /** Lets go of deleted projects, and repairs the others' pointers. */
  maintain(): Promise<void> {
    return this.inTurn(async () => {
      for (const [root, claim] of this.claims) {
        if (claim.isIntact()) claim.repair(this.options.log);
        else await this.leave(root);
      }
    });
  }

  releaseAll(): Promise<void> {
    return this.inTurn(async () => {
      this.emptied = true;
      for (const root of this.roots()) await this.release(root);
    });
  }

  private async claim(root: string): Promise<void> {
    this.claims.set(root, await Claim.take(root));
    this.options.pool.introduce(root);
    await this.claims.get(root)?.publish(this.options.runtime(), this.options.log);
    this.options.log.info("project_attached", { root });
  }

  private async leave(root: string): Promise<void> {
    await this.release(root);
    if (this.claims.size > 0) return;
    this.emptied = true;
    this.options.onEmpty();
  }

  private async release(root: string): Promise<void> {
    const claim = this.claims.get(root);
    if (!claim) return;
    this.claims.delete(root);
    await this.options.pool.remove(root);
    await claim.release();
    this.options.log.info("project_detached", { root });
  }
}
