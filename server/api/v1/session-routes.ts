import { z } from "zod";
import { structure } from "../../navigation/structure.ts";
import { projectRootAt } from "../../platform/project-root.ts";
import { navigate } from "../../projects/navigator.ts";
import type { Session } from "../../projects/sessions.ts";
import type { HistoryEntry } from "../../protocol/sessions.ts";
import { readBody } from "../body.ts";
import { admitFolder } from "../trust.ts";
import { readQuery, text, whole } from "./query.ts";
import type { V1Group } from "./router.ts";

const createSchema = z.object({ cwd: text });
const historySchema = z.object({ limit: whole().default(50) });

export const sessionRoutes: V1Group = (v1) => {
  const { context, sessions } = v1;

  v1.serverRoute("POST", "/sessions", async (c) => {
    const { cwd } = await readBody(c, createSchema);
    const root = projectRootAt(admitFolder(context, cwd, c.var.hasToken));
    return sessions.create(root, async (project, session) => {
      const tree = await navigate(project, (navigation) => structure(navigation, { detail: 1 }));
      const { session_id, created_at } = session.info();
      return { session_id, created_at, project: root, structure: tree, ...(tree.partial && { partial: true }) };
    });
  });

  v1.serverRoute("GET", "/sessions", () => {
    const active = sessions.active();
    return { sessions: active.map((session) => session.info()), count: active.length };
  });

  v1.serverRoute("GET", "/sessions/:id", (c) => sessions.get(c.req.param("id") ?? "").info());

  v1.serverRoute("DELETE", "/sessions/:id", (c) => {
    sessions.end(c.req.param("id") ?? "");
    return { deleted: true };
  });

  v1.serverRoute("GET", "/history", (c) => {
    const { limit } = readQuery(c, historySchema);
    const latest = ({ history }: Session): HistoryEntry[] => history.slice(Math.max(0, history.length - limit));
    const own = v1.sessionOf(c);
    if (own) return { count: latest(own).length, history: latest(own) };
    const all = sessions.active().map((each) => ({ session_id: each.id, project: each.root, entries: latest(each) }));
    return { total_entries: all.reduce((sum, { entries }) => sum + entries.length, 0), sessions: all };
  });

  const openProjects = () => context.pool.list().filter(({ project }) => project.root !== null);

  v1.serverRoute("GET", "/health", () => ({
    status: "ok",
    projects: openProjects().length,
    active_sessions: sessions.active().length,
    max_projects: context.pool.capacity,
  }));

  // Looks at the projects without using them, so that it changes nothing about which is evicted next. One may be meanwhile.
  v1.serverRoute("GET", "/roots", async () => {
    const rows = await Promise.all(
      openProjects().map(async ({ project, lastActive }) => {
        const status = await project.status().catch((error) => {
          if (context.pool.holds(project)) throw error;
        });
        if (!status) return [];
        return {
          path: project.root,
          file_count: status.total_documents,
          symbol_count: status.graph_index.entity_count,
          last_active: lastActive.toISOString(),
          session_count: sessions.active().filter(({ root }) => root === project.root).length,
        };
      }),
    );
    const roots = rows.flat();
    return { count: roots.length, roots };
  });
};
