import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { mainRootOf } from "../platform/git.ts";
import { runGit } from "../platform/programs.ts";
import { toPosix } from "../platform/project-paths.ts";
import { stableUuid } from "../platform/uuid.ts";
import type { Repository } from "../protocol/team.ts";

/** By its remote, `origin` if there are several. Without one, it is known on this machine only. */
export async function repositoryOf(root: string | null, indexDir: string): Promise<Repository> {
  const remotes = (await git(root, "remote"))?.split("\n") ?? [];
  const remote = remotes.includes("origin") ? "origin" : remotes[0];
  const url = remote && (await git(root, "remote", "get-url", "--", remote));
  const name =
    root && url
      ? [normaliseRemote(url, root), await git(root, "rev-parse", "--show-prefix")].join("/").replace(/\/$/, "")
      : `${hostname()}:${toPosix(root ? mainRootOf(root) : indexDir)}`;
  return { id: stableUuid("repository", name), name };
}

/** The same for every way to write a remote: no scheme, credentials, port, query or `.git`, and in lower case. */
export function normaliseRemote(remote: string, root: string): string {
  const [, host, path = ""] =
    /^[a-z][\w+.-]*:\/\/(?:.*@)?(\[[^\]]*\]|[^/:]+)(?::\d*)?\/([^?#]*)/i.exec(remote.replace(/^\w+::/, "")) ??
    /^(?:[^/]*@)?([^/:\\]{2,}):(?!\/\/)\/?(.*)/.exec(remote) ??
    [];
  const local = (): string => toPosix(resolve(root, remote.replace(/^[\w+.-]+:\/\/(.*@)?/, "")));
  return (host ? `${host}/${path}`.toLowerCase() : local()).replace(/\/*(\.git)?\/*$/, "");
}

/** Machines may share a name and a path, as containers do, and a copied folder takes its files along: so both count. */
export function checkoutIdOf(repository: Repository, indexDir: string): string {
  const file = join(indexDir, "checkout-id");
  if (!existsSync(file)) writeFileSync(file, randomUUID());
  return stableUuid("checkout", repository.id, hostname(), indexDir, readFileSync(file, "utf8"));
}

export async function branchOf(root: string | null): Promise<{ branch: string | null; onDefaultBranch: boolean }> {
  const [branch, remoteHead] = await Promise.all([
    git(root, "symbolic-ref", "--short", "HEAD"),
    git(root, "symbolic-ref", "--short", "refs/remotes/origin/HEAD"),
  ]);
  const onDefaultBranch = remoteHead ? remoteHead === `origin/${branch}` : branch === "main" || branch === "master";
  return { branch, onDefaultBranch };
}

/** Null where there is no repository, no git, or no answer. */
async function git(root: string | null, ...args: string[]): Promise<string | null> {
  if (!root) return null;
  const { code, stdout } = await runGit(root, args);
  return (code === 0 && stdout.trim()) || null;
}
