/** As a repository's name, stands for every repository in the database. */
export const ALL_REPOSITORIES = "all";

/** What worktrees and teammates' clones have in common. */
export interface Repository {
  id: string;
  /** Such as `example.com/acme/shop`. */
  name: string;
}

/** One working copy whose index is in the team's database. */
export interface Checkout {
  id: string;
  repository: Repository;
  host: string;
  path: string;
  branch: string | null;
  files: number;
  chunks: number;
  /** When its daemon last changed or searched it, to the minute. */
  used_at: string;
}

export interface Migrated {
  to: "sqlite" | "postgres";
  repository: Repository;
  tasks: number;
}
