import type { Conventions } from "../conventions.ts";

export const rustConventions: Conventions = {
  formatters: /^format$/,
  toolFiles: /(?:^|\/)build\.rs$/,
  entryPoints: /^main$/,
  inertDecorators: /^(?:inline|derive|allow|doc|must_use|cold)$/,
  isUsedUnnamed: ({ symbol, head }) => symbol.name === "default" || /\bextern\b/.test(head),
  isOffered: ({ head, owner }, { nearest }) =>
    !/\bpub\s*\(/.test(head) &&
    (/\bpub\b|macro_export/.test(head) || owner?.symbol.kind === "trait") &&
    nearest(/^lib\.rs$/) !== undefined,
  testModule: /(?:^|_)tests?$/,
  folderModule: "mod",
  functionLiteral: /^(?:async |move )*\|/,
  receiverParameter: /\(\s*&?self\b/,
};
