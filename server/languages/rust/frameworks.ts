import { ANY_METHOD, byMethod, type Framework, lowerCase } from "../framework.ts";

export const axum: Framework = {
  name: "axum",
  languages: ["rust"],
  calls: {
    routes: { route: { handler: [1], verbs: { ...byMethod(lowerCase, String), any: ANY_METHOD } } },
    mounts: { nest: { prefix: 0 }, merge: {} },
  },
};
