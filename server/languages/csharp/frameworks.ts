import { byMethod, capitalised, type Framework } from "../framework.ts";

/** Controllers and minimal APIs. */
export const aspNet: Framework = {
  name: "ASP.NET",
  languages: ["csharp"],
  numberParameter: /:(?:int|long)[:?}]/,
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
    convention: {
      owner: /Controller$/,
      path: "[controller]/[action]/{id?}",
      isAction: ({ signature }, code) =>
        /\bpublic\b/.test(signature) && !/\b(?:static|override)\b/.test(signature) && !/\bNonAction\b/.test(code),
    },
    fill: (path, type, method) =>
      path
        .replace(/\[controller\]/i, type.name.replace(/Controller$/, ""))
        .replace(/\[action\]/i, method.name.replace(/Async$/, "")),
  },
};
