import type { Conventions, Declaration } from "../conventions.ts";

const SERIALISATION = /^(?:serialVersionUID|serialPersistentFields|(?:read|write)(?:Object|Resolve|Replace))$/;
/** JAX-RS, JAXB and Spring make a value from text with these. */
const CONVERTERS = /^(?:valueOf|fromString|fromValue)$/;
/** Serialisers and templates reach a bean's properties through these. */
const BEAN_ACCESSOR = /^public (?!static ).*\b(?:(?:get|is)[A-Z]\w*\(\)|set[A-Z]\w*\([^,)]+\))/;

/** What the JVM's languages share. */
export function isCalledByReflection({ symbol: { name, signature } }: Declaration): boolean {
  return SERIALISATION.test(name) || CONVERTERS.test(name) || BEAN_ACCESSOR.test(signature);
}

export const javaConventions: Conventions = {
  formatters: /^format(?:ted)?$/,
  entryPoints: /^(?:main|premain|agentmain)$/,
  inertDecorators: /^(?:Override|Deprecated|SuppressWarnings|SafeVarargs|Nullable|NonNull|NotNull)$/,
  isUsedUnnamed: (declaration) => isCalledByReflection(declaration) || /@Override\b|\bnative\b/.test(declaration.head),
  isOffered: ({ symbol, owner }) =>
    /\b(?:public|protected)\b/.test(symbol.signature) || owner?.symbol.kind === "interface",
};
