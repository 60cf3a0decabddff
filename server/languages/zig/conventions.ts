import type { Conventions } from "../conventions.ts";

export const zigConventions: Conventions = {
  toolFiles: /(?:^|\/)build\.zig$/,
  entryPoints: /^(?:main|panic)$/,
  // The standard library looks these names up in the root file and in the values that it prints.
  isUsedUnnamed: ({ symbol, head }) =>
    /^(?:std_options|format)$/.test(symbol.name) || /\b(?:extern|export)\b/.test(head),
};
