import type { Conventions } from "../conventions.ts";

export const dartConventions: Conventions = {
  entryPoints: /^main$/,
  inertDecorators: /^(?:override|Deprecated|deprecated|immutable|protected)$/,
  isUsedUnnamed: ({ symbol, head }) =>
    /^(?:operator\b|call$)/.test(symbol.name) || /@override\b|\bexternal\b/.test(head),
  isExtension: ({ owner }) => owner?.symbol.signature.startsWith("extension ") === true,
  isCompanion: ({ signature }) => /^(?:static )?(?:void )?set /.test(signature),
};
