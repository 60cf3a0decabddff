import { isTypeKind } from "../../syntax/facts.ts";
import type { Conventions } from "../conventions.ts";

export const phpConventions: Conventions = {
  loopHeads: [/\bforeach \((?<table>\$\w+) as (?<variables>[^()]{1,80})\)/g],
  functionLiteral: /\b(?:function|fn)\b/,
  concatenation: ".",
  formatters: /^sprintf$/,
  interpolation: /\{\$[^{}]*\}|\$\w+(?:->\w+)?/,
  // Frameworks find commands, listeners and the like by their bases, and call `init` on what they construct.
  // A scope or an accessor may be named by its alias in a string.
  isUsedUnnamed: ({ symbol }) =>
    isTypeKind(symbol.kind) ? Boolean(symbol.bases?.length) : symbol.name === "init" || symbol.alias !== undefined,
};
