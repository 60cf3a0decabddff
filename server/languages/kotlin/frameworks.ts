import { BLOCK, byMethod, type Framework, ITSELF, lowerCase, type RouteCall } from "../framework.ts";

const verb = (method: string): RouteCall => ({ method, mayLackPath: true, path: [0, "path"], handler: [BLOCK] });

export const ktor: Framework = {
  name: "Ktor",
  languages: ["kotlin"],
  imports: /^io\.ktor\.(?:server\.)?routing\b/,
  refusesHead: true,
  unread: "typed resources, static files and rootPath",
  unreadGuards: "plugins",
  calls: {
    routes: { ...byMethod(lowerCase, verb), webSocket: verb("WEBSOCKET"), sse: verb("GET") },
    mounts: {
      route: { prefix: [0, "path"], routers: [BLOCK] },
      authenticate: { routers: [BLOCK], guards: [ITSELF] },
      rateLimit: { routers: [BLOCK], guards: [ITSELF] },
    },
    // A client's calls have a receiver.
    router: /^(?:get|post|put|patch|delete|head|options|webSocket|sse)$/,
    relativePaths: true,
  },
};
