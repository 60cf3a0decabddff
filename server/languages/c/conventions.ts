import type { Conventions } from "../conventions.ts";

export const cConventions: Conventions = {
  entryPoints: /^(?:w?main|w?WinMain|DllMain|LLVMFuzzer\w+)$/,
  // A macro may be a setting for a header that is included after it.
  isUsedUnnamed: ({ symbol, head }) =>
    symbol.kind === "macro" ||
    /^operator\b|^__\w+__$/.test(symbol.name) ||
    /\b(?:extern|virtual|override|__attribute__)\b/.test(head),
  isOffered: ({ path, head }) => /\.(?:h\w*|cuh)$/.test(path) || !/\bstatic\b/.test(head),
  isCompanion: ({ isBodiless }) => isBodiless === true,
};
