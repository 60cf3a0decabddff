import type { Conventions } from "../conventions.ts";
import { isCalledByReflection, javaConventions } from "../java/conventions.ts";

export const scalaConventions: Conventions = {
  entryPoints: javaConventions.entryPoints,
  inertDecorators: javaConventions.inertDecorators,
  // The compiler picks an implicit or a given by its type, and calls `apply` and `unapply` for their owner's name.
  isUsedUnnamed: (declaration) =>
    isCalledByReflection(declaration) ||
    /^(?:apply|unapply(?:Seq)?)$/.test(declaration.symbol.name) ||
    /\b(?:override|implicit|given)\b/.test(declaration.head),
};
