import type { Framework } from "../framework.ts";

export const axum: Framework = {
  name: "axum",
  languages: ["rust"],
  calls: {
    routes: { route: { handler: "verbs" } },
    mounts: { nest: { prefix: 0 }, merge: {} },
  },
};
