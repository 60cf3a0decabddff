import { randomUUID } from "node:crypto";
import { BrainError } from "../../platform/errors.ts";
import type { ProjectPool } from "../../projects/pool.ts";
import type { Project } from "../../projects/project.ts";
import { clip } from "../../render/budget.ts";

interface SessionInfo {
  session_id: string;
  project: string;
  created_at: string;
  last_active: string;
  history_count: number;
}

export interface HistoryEntry {
  timestamp: string;
  method: string;
  /** Without `/api/v1` and the query string. */
  path: string;
  response_preview: string;
}

export const MAX_SESSIONS = 1000;
export const MAX_HISTORY = 500;
const MAX_IDLE_HOURS = 24;
const MAX_ENTRY_TEXT = 200;

/** One client's use of one project. */
export class Session {
  readonly id = randomUUID();
  readonly createdAt = new Date();
  /** The latest requests, oldest first. */
  readonly history: HistoryEntry[] = [];
  lastActive = new Date();
  evicted = false;

  constructor(readonly root: string) {}

  record(method: string, path: string, preview: string): void {
    this.history.push({
      timestamp: new Date().toISOString(),
      method,
      path: clip(path, MAX_ENTRY_TEXT),
      response_preview: clip(preview, MAX_ENTRY_TEXT),
    });
    if (this.history.length > MAX_HISTORY) this.history.shift();
  }

  info(): SessionInfo {
    return {
      session_id: this.id,
      project: this.root,
      created_at: this.createdAt.toISOString(),
      last_active: this.lastActive.toISOString(),
      history_count: this.history.length,
    };
  }
}

/** A server's sessions. One whose project was evicted is remembered, so that its client can be told why it ended. */
export class Sessions {
  private readonly byId = new Map<string, Session>();

  constructor(private readonly pool: ProjectPool) {
    pool.onEviction(({ root }) => {
      for (const session of this.byId.values()) session.evicted ||= session.root === root;
    });
  }

  /** Opens the project. If `work` fails, no session is left behind. */
  async create<Result>(root: string, work: (project: Project, session: Session) => Promise<Result>): Promise<Result> {
    this.makeRoom();
    return this.pool.use(root, async (project) => {
      this.makeRoom();
      const session = new Session(root);
      this.byId.set(session.id, session);
      try {
        return await work(project, session);
      } catch (error) {
        this.byId.delete(session.id);
        throw error;
      }
    });
  }

  /** Runs `work` on a session's project. */
  use<Result>(session: Session, work: (project: Project) => Promise<Result> | Result): Promise<Result> {
    session.lastActive = new Date();
    return this.pool.use(session.root, work);
  }

  get(id: string): Session {
    const session = this.known(id);
    if (!session.evicted) return session;
    throw new BrainError(
      "gone",
      `Project ${session.root} was evicted: this server keeps ${this.pool.capacity} open (--max-projects). ` +
        "Create a new session with POST /api/v1/sessions. Its notes were kept.",
    );
  }

  end(id: string): void {
    this.byId.delete(this.known(id).id);
  }

  active(): Session[] {
    return [...this.byId.values()].filter((session) => !session.evicted);
  }

  private known(id: string): Session {
    const session = this.byId.get(id);
    if (session) return session;
    throw new BrainError("not_found", `Session '${clip(id, 80)}' not found. Create one with POST /api/v1/sessions.`);
  }

  /** Clients often leave without ending their session, so a full table drops the evicted and the long idle. */
  private makeRoom(): void {
    const idleSince = Date.now() - MAX_IDLE_HOURS * 3_600_000;
    for (const session of this.byId.values()) {
      if (this.byId.size < MAX_SESSIONS) return;
      if (session.evicted || session.lastActive.getTime() < idleSince) this.byId.delete(session.id);
    }
    if (this.byId.size < MAX_SESSIONS) return;
    throw new BrainError(
      "unavailable",
      `This server has ${MAX_SESSIONS} sessions, which is the limit. End one with DELETE /api/v1/sessions/:id.`,
    );
  }
}
