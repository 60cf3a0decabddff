import { type Addition, byMethod, type Framework, lowerCase } from "../framework.ts";

const layer: Addition = { guards: [0], reach: "earlier" };

export const axum: Framework = {
  name: "axum",
  languages: ["rust"],
  unread: "fallbacks and nested services",
  unreadGuards: "a handler's extractors",
  calls: {
    routes: {
      route: {
        handler: [1],
        verbs: { ...byMethod(lowerCase, (method) => ({ method })), any: {}, on: { methods: [0] } },
      },
    },
    additions: { layer, route_layer: layer },
    mounts: { nest: { prefix: [0] }, merge: {} },
  },
};
