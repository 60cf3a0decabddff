import { BrainError } from "../../platform/errors.ts";
import type { Project } from "../../projects/project.ts";
import { type Session, Sessions } from "../../projects/sessions.ts";
import { INDEX_ROOT_HEADER } from "../../protocol/daemon.ts";
import { SESSION_HEADER } from "../../protocol/sessions.ts";
import { type ApiContext, type App, type RequestContext, withProject } from "../context.ts";

const PREFIX = "/api/v1";

type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

/** Adds a family of `/api/v1` routes. They are listed in routes.ts. */
export type V1Group = (v1: V1Router) => void;

/** Adds routes below `/api/v1`. A handler returns its reply, and throws a `BrainError` to refuse. */
export class V1Router {
  readonly sessions: Sessions;

  constructor(
    private readonly app: App,
    readonly context: ApiContext,
  ) {
    this.sessions = new Sessions(context.pool);
  }

  /** A route about the server as a whole, which needs no session. */
  serverRoute(method: Method, path: string, handle: (c: RequestContext) => Promise<object> | object): void {
    this.app.on(method, PREFIX + path, async (c) => c.json(await handle(c)));
  }

  /** A route about one project, which stays open while it runs. `preview` words the reply for the session's history. */
  route<Reply extends object>(
    method: Method,
    path: string,
    handle: (c: RequestContext, project: Project) => Promise<Reply> | Reply,
    preview: (reply: Reply) => string = plainPreview,
  ): void {
    this.serverRoute(method, path, async (c) => {
      const session = this.sessionOf(c);
      if (!session) {
        requireOwnClient(c);
        return withProject(c, this.context, (project) => handle(c, project));
      }
      const reply = await this.sessions.use(session, (project) => handle(c, project));
      session.record(method, c.req.path.slice(PREFIX.length), preview(reply));
      return reply;
    });
  }

  sessionOf(c: RequestContext): Session | undefined {
    const id = c.req.header(SESSION_HEADER);
    return id ? this.sessions.get(id) : undefined;
  }
}

/** Brain's own commands name their project as the search API does. Sent to `brain serve` by `--url`, they have no token. */
function requireOwnClient(c: RequestContext): void {
  if (c.var.hasToken || c.req.header(INDEX_ROOT_HEADER)) return;
  throw new BrainError(
    "invalid",
    "Missing X-Session-Id header. Create a session with POST /api/v1/sessions, and send its session_id.",
  );
}

function plainPreview(reply: object): string {
  return "count" in reply ? `${reply.count} results` : "ok";
}
