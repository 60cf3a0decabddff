import { byMethod, capitalised, type Framework, type RouteCall } from "../framework.ts";

const languages = ["go"];

export const gin: Framework = {
  name: "gin",
  languages,
  imports: /^github\.com\/gin-gonic\/gin/,
  calls: {
    routes: { ...byMethod(String, (method) => ({ method })), Any: {}, Handle: { methods: 0, path: [1] } },
    groups: { Group: 0 },
    relativePaths: true,
  },
};

export const chi: Framework = {
  name: "chi",
  languages,
  imports: /^github\.com\/go-chi\/chi/,
  calls: {
    routes: {
      ...byMethod(capitalised, (method) => ({ method })),
      Method: { methods: 0, path: [1] },
      MethodFunc: { methods: 0, path: [1] },
      Handle: {},
      HandleFunc: {},
    },
    mounts: { Route: { prefix: 0 }, Mount: { prefix: 0 }, Group: {} },
  },
};

/** A pattern may start with its method, and one that ends in `/` serves all below it. */
const pattern: RouteCall = {
  expand(written) {
    const [, method, path = written] = /^([A-Z]+) +(.*)/.exec(written) ?? [];
    return [{ method, path: path.replace(/\/$/, "/*").replace("{$}", "") }];
  },
};

export const netHttp: Framework = {
  name: "net/http",
  languages,
  imports: /^net\/http$/,
  calls: { routes: { Handle: pattern, HandleFunc: pattern }, mounts: { StripPrefix: { prefix: 0 } } },
};
