import { lowerCase } from "../framework.ts";
import { callOf, type LinkRules, requests } from "../link-rules.ts";

export const rustLinks: LinkRules = {
  languages: ["rust"],
  names: [
    ...requests(
      (method) => [lowerCase(method)],
      (words) => callOf(words, String.raw`(?:client|server|Request|reqwest)\s*(?:\.|::)`, "\\("),
    ),
    { kind: "route", ...callOf(["uri"], "\\.", "\\([^)]") },
    { kind: "variable", ...callOf(["var", "var_os"], "env::"), access: "read" },
    { kind: "variable", ...callOf(["set_var"], "env::"), access: "write" },
  ],
};
