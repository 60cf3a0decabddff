import { isDataKind } from "../../syntax/facts.ts";
import type { Conventions } from "../conventions.ts";

export const goConventions: Conventions = {
  formatters: /^Sprintf$/,
  loadFunction: "init",
  entryPoints: /^(?:main|init|TestMain)$/,
  // In a group, later constants repeat this one's expression.
  isUsedUnnamed: ({ symbol, head }) => isDataKind(symbol.kind) && (/\biota\b/.test(head) || !head.includes("=")),
  // An exported method may be what a library's interface asks for, even in a program.
  isOffered: ({ path, symbol }, { text }) =>
    symbol.kind === "method" || !(/(?:^|\/)internal\//.test(path) || /^package main\b/m.test(text)),
  isPrivate: ({ name }) => /^\p{Ll}/u.test(name),
  loopHeads: [/\bfor (?<variables>\w+, \w+) := range (?<table>\w+) \{/g],
  functionLiteral: /\bfunc\b/,
};
