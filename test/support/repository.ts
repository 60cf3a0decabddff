import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { devNull, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

export type Files = Record<string, string | Uint8Array>;

export interface RepositoryOptions {
  /** The folder's name. */
  name?: string;
  /** False makes a plain folder. */
  git?: boolean;
  /** False leaves the files untracked, in a repository with no commits. */
  commit?: boolean;
}

/** A temporary folder of files, by default a git repository. Use `createRepository` inside a test. */
export class Repository {
  /** Absolute, with symlinks resolved. */
  readonly root: string;
  private readonly parent = realpathSync(mkdtempSync(join(tmpdir(), "brain-test-")));

  constructor(files: Files = {}, { name = "project", git = true, commit = true }: RepositoryOptions = {}) {
    this.root = join(this.parent, name);
    mkdirSync(this.root);
    for (const [path, content] of Object.entries(files)) this.write(path, content);
    if (git) this.git("init", "--quiet", "--initial-branch=main");
    if (git && commit) this.commit("First commit");
  }

  path(relativePath: string): string {
    return join(this.root, relativePath);
  }

  read(path: string): string {
    return readFileSync(this.path(path), "utf8");
  }

  write(path: string, content: string | Uint8Array): void {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    writeFileSync(this.path(path), content);
  }

  remove(path: string): void {
    rmSync(this.path(path), { recursive: true, force: true });
  }

  /** Runs git without the developer's own configuration, and returns what it printed. */
  git(...args: string[]): string {
    const settings = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "maintenance.auto=false"];
    const env = { ...process.env, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
    return execFileSync("git", [...settings, ...args], { cwd: this.root, env, encoding: "utf8", stdio: "pipe" }).trim();
  }

  commit(message = "Change"): void {
    this.git("add", "--all");
    this.git("commit", "--quiet", "--allow-empty", "--message", message);
  }

  /** For a repository made with `new` in `beforeAll`. */
  dispose(): void {
    rmSync(this.parent, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A repository that is deleted when the running test ends, after the clean-ups that were registered later. */
export function createRepository(files: Files = {}, options: RepositoryOptions = {}): Repository {
  const repository = new Repository(files, options);
  onTestFinished(() => repository.dispose());
  return repository;
}

/** An empty folder that is deleted when the running test ends. */
export function createFolder(): string {
  return createRepository({}, { name: "folder", git: false }).root;
}
