import { byMethod, capitalised, type Framework } from "../framework.ts";

/** Controllers and minimal APIs. */
export const aspNet: Framework = {
  name: "ASP.NET",
  languages: ["csharp"],
  calls: {
    routes: {
      ...byMethod(
        (method) => `Map${capitalised(method)}`,
        (method) => ({ method }),
      ),
      Map: {},
      MapMethods: { methods: 1 },
    },
    groups: { MapGroup: 0 },
    relativePaths: true,
  },
  annotations: {
    names: {
      ...byMethod(
        (method) => `Http${capitalised(method)}`,
        (method) => method,
      ),
      Route: null,
    },
    path: [0, "template"],
    absolute: /^~?\//,
    convention: { owner: /Controller$/, path: "[controller]/[action]/{id?}" },
  },
};
