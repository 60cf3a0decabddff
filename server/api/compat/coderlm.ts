// CoderLM's API: its sessions, and those of its routes that differ from the operations' own under /api/v1.

import { listSymbols, searchSymbols } from "../../navigation/symbols/symbols.ts";
import { chunks, grep, structure, USUAL_OVERLAP } from "../../operations/files.ts";
import { define, note, undefine } from "../../operations/notes.ts";
import { adapt, execute, type Operation, operation } from "../../operations/operation.ts";
import { limit, text, whole } from "../../operations/parameters.ts";
import { kind, SYMBOL_LIMITS } from "../../operations/symbols.ts";
import { BrainError } from "../../platform/errors.ts";
import { projectRootAt } from "../../platform/project-root.ts";
import { navigate } from "../../projects/navigator.ts";
import { type ApiContext, asksToIndex, byProjectId, type ProjectAccess, type RequestContext } from "../context.ts";
import { callerOf, routeOf, type ServerRoute, serverRoute } from "../http.ts";
import { admitFolder } from "../trust.ts";
import type { HistoryEntry, Session } from "./sessions.ts";

const SESSION_HEADER = "x-session-id";

const onFile = { input: { file: text.describe("the file") } };
const onSymbol = { input: { symbol: text.describe("name or Parent.name") } };
const sessionId = { id: text.describe("the session's id") };

/** An operation below /api/v1 takes a session, and lists its parameters by the names that CoderLM's clients send. */
export function coderlmRouteOf(original: Operation): ServerRoute {
  return routeOf({ ...original, listsAliases: ["function", "symbol", "definition", "q"] }, bySession);
}

/** A request names its project by a session. One that has the token, or is Brain's own, needs none. */
const bySession: ProjectAccess = async (c, context, work) => {
  const session = sessionOf(c, context);
  if (session) {
    const { reply, preview } = await context.sessions.use(session, (project) => work(project, true));
    session.record(c.req.method, c.req.path.slice("/api/v1".length), preview);
    return reply;
  }
  if (c.var.hasToken || asksToIndex(c)) return byProjectId(c, context, work);
  throw new BrainError(
    "invalid",
    "Missing X-Session-Id header. Create a session with POST /api/v1/sessions, and send its session_id.",
  );
};

const ADAPTERS = [
  adapt(grep, "GET /api/v1/grep", { input: { context_lines: grep.input.context_lines.unwrap().default(2) } }),
  adapt(chunks, "GET /api/v1/chunk_indices", { input: { overlap: whole().default(USUAL_OVERLAP) } }),
  adapt(define, "POST /api/v1/structure/define", onFile),
  adapt(note, "POST /api/v1/structure/redefine", onFile),
  adapt(undefine, "POST /api/v1/structure/undefine", onFile),
  adapt(define, "POST /api/v1/symbols/define", onSymbol),
  adapt(note, "POST /api/v1/symbols/redefine", onSymbol),
  adapt(undefine, "POST /api/v1/symbols/undefine", onSymbol),

  operation({
    name: "list symbols",
    summary: "list symbols, by path and position",
    input: {
      kind,
      file: text.optional().describe("exactly this file"),
      path: text.optional().describe("only in this folder"),
      limit: limit(SYMBOL_LIMITS.listed),
    },
    run: (request, { project }) => navigate(project, (navigation) => listSymbols(navigation, request)),
    route: "GET /api/v1/symbols",
  }),

  operation({
    name: "search symbols",
    summary: "find symbols by a part of their name: equal names first, then those that start with it",
    input: {
      q: text.describe("a part of the name, in any case"),
      kind,
      file: text.optional().describe("only paths that contain this"),
      limit: limit(SYMBOL_LIMITS.found),
    },
    run: (request, { project }) => navigate(project, (navigation) => searchSymbols(navigation, request)),
    route: "GET /api/v1/symbols/search",
  }),
] as const;

const SESSION_ROUTES = [
  serverRoute({
    route: "POST /api/v1/sessions",
    summary: "open a project, and get its structure with the top-level symbols",
    input: { cwd: text.describe("the project's folder; no root is searched for") },
    answer({ cwd }, c, context) {
      const root = projectRootAt(admitFolder(context, cwd, c.var.hasToken));
      return context.sessions.create(root, async (project, session) => {
        const caller = callerOf(c, context, { project, automatic: true, view: null });
        const tree = await execute(structure, { detail: 1 }, caller);
        const { session_id, created_at } = session.info();
        return { session_id, created_at, project: root, structure: tree, ...(tree.partial && { partial: true }) };
      });
    },
  }),

  serverRoute({
    route: "GET /api/v1/sessions",
    summary: "list the sessions",
    input: {},
    answer(_, _c, { sessions }) {
      const active = sessions.active();
      return { sessions: active.map((session) => session.info()), count: active.length };
    },
  }),

  serverRoute({
    route: "GET /api/v1/sessions/:id",
    summary: "one session",
    input: sessionId,
    answer: ({ id }, _, { sessions }) => sessions.get(id).info(),
  }),

  serverRoute({
    route: "DELETE /api/v1/sessions/:id",
    summary: "end a session",
    input: sessionId,
    answer({ id }, _, { sessions }) {
      sessions.end(id);
      return { deleted: true };
    },
  }),

  serverRoute({
    route: "GET /api/v1/history",
    summary: "the last successful requests of the caller's session, or without one of all, the oldest first",
    input: { limit: whole().default(50).describe("the most requests of a session") },
    answer({ limit }, c, context) {
      const latest = ({ history }: Session): HistoryEntry[] => history.slice(Math.max(0, history.length - limit));
      const own = sessionOf(c, context);
      if (own) return { count: latest(own).length, history: latest(own) };
      const sessions = context.sessions
        .active()
        .map((each) => ({ session_id: each.id, project: each.root, entries: latest(each) }));
      return { total_entries: sessions.reduce((sum, { entries }) => sum + entries.length, 0), sessions };
    },
  }),

  serverRoute({
    route: "GET /api/v1/health",
    summary: "how many projects and sessions are open",
    input: {},
    answer: (_, _c, { pool, sessions }) => ({
      status: "ok",
      projects: pool.list().filter(({ project }) => project.root !== null).length,
      active_sessions: sessions.active().length,
      max_projects: pool.capacity,
    }),
  }),

  // Looks at the projects without using them, so that it changes nothing about which is evicted next. One may be meanwhile.
  serverRoute({
    route: "GET /api/v1/roots",
    summary: "the open projects",
    input: {},
    async answer(_, _c, { pool, sessions }) {
      const rows = pool.list().map(async ({ project, lastActive }) => {
        if (project.root === null) return [];
        const status = await project.status().catch((error) => {
          if (pool.holds(project)) throw error;
        });
        if (!status) return [];
        return {
          path: project.root,
          file_count: status.total_documents,
          symbol_count: status.graph_index.entity_count,
          last_active: lastActive.toISOString(),
          session_count: sessions.active().filter(({ root }) => root === project.root).length,
        };
      });
      const roots = (await Promise.all(rows)).flat();
      return { count: roots.length, roots };
    },
  }),
] as const;

export const CODERLM = [...ADAPTERS, ...SESSION_ROUTES] as const;

function sessionOf(c: RequestContext, { sessions }: ApiContext): Session | undefined {
  const id = c.req.header(SESSION_HEADER);
  return id ? sessions.get(id) : undefined;
}
