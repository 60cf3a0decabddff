import { OPERATIONS } from "../operations/list.ts";
import type { Operation } from "../operations/operation.ts";
import { AGENT_BRAIN } from "./compat/agent-brain.ts";
import { CODEBASE_MCP } from "./compat/codebase-mcp.ts";
import { CODERLM, coderlmRouteOf } from "./compat/coderlm.ts";
import { byProjectId } from "./context.ts";
import { routeOf, type ServerRoute } from "./http.ts";
import { LIFECYCLE_ROUTES } from "./lifecycle.ts";

/** The operations, the older protocols' adapters onto them, and the server's own routes. */
export const ENDPOINTS = [...OPERATIONS, ...AGENT_BRAIN, ...CODERLM, ...CODEBASE_MCP, ...LIFECYCLE_ROUTES] as const;

const endpoints: readonly (Operation | ServerRoute)[] = ENDPOINTS;

export const ALL_OPERATIONS: Operation[] = endpoints.filter((endpoint) => "run" in endpoint);

export const ROUTES: (ServerRoute & { method: string; path: string })[] = endpoints.flatMap((endpoint) => {
  const [method, path] = endpoint.route?.split(" ") ?? [];
  if (!method || !path) return [];
  if (!("run" in endpoint)) return { ...endpoint, method, path };
  return { ...(path.startsWith("/api/v1") ? coderlmRouteOf(endpoint) : routeOf(endpoint, byProjectId)), method, path };
});
