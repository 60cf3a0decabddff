import type { Conventions } from "../conventions.ts";

const SERIALISATION = /^(?:serialVersionUID|(?:read|write)(?:Object|Resolve|Replace))$/;

export const javaConventions: Conventions = {
  entryPoints: /^main$/,
  inertDecorators: /^(?:Override|Deprecated|SuppressWarnings|SafeVarargs|Nullable|NonNull)$/,
  isUsedUnnamed: ({ symbol, head }) => SERIALISATION.test(symbol.name) || /@Override\b|\bnative\b/.test(head),
};
