interface Frontend {
  files: RegExp;
  /** Fits where a request starts. It owes nothing to Brain's own rules. */
  request: RegExp;
}

/**
 * A call of `fetch`, or of one of the application's own functions around it. A declaration is no request, nor is a call that only
 * hands on such a function's parameter, nor one with another host's address.
 */
function callsOf(names: string, parameters: string): RegExp {
  const handedOn = String.raw`(?:${parameters})\s*[,):]|\x60(?:\$\{\w+\})?\$\{(?:${parameters})\}\x60|["'\x60]https:`;
  return new RegExp(
    String.raw`(?<![\w.]|function )(?:window\.)?(?:fetch|new EventSource|${names})(?:<[^(]*>)?\((?!\s*(?:${handedOn}))`,
  );
}

/** By the name of the repository's folder. */
export const FRONTENDS: Record<string, Frontend> = {
  qui: { files: /^web\/src\/.*\.tsx?$/, request: callsOf(String.raw`this\.request|ssoSafeFetch`, "endpoint") },
  shelfmark: { files: /^src\/frontend\/src\/.*\.tsx?$/, request: callsOf("fetchJSON", "endpoint") },
  "agent-of-empires": { files: /^web\/src\/.*\.tsx?$/, request: callsOf("fetchJson", "endpoint") },
  geopulse: {
    files: /^frontend\/src\/.*\.(?:js|vue)$/,
    request: callsOf(String.raw`(?:apiService|axios)\.(?:get\w*|post|put|patch|delete|download)`, "endpoint"),
  },
  "gitea-mirror": {
    files: /^src\/(?:components\/|hooks\/|lib\/api\.ts)/,
    request: callsOf("apiRequest", "endpoint"),
  },
  mealie: { files: /^frontend\/(?:app\/)?lib\/api\//, request: callsOf(String.raw`this\.requests\.\w+`, "url") },
  koel: {
    files: /^resources\/assets\/js\//,
    request: callsOf(String.raw`http\.(?:silently\.)?(?:get|post|put|patch|delete)`, "url"),
  },
  umami: { files: /^src\/(?:app|components)\/.*\.tsx?$/, request: callsOf("get|post|put|del", "url|path") },
};
