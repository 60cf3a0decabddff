import type { Conventions } from "../conventions.ts";
import { javaConventions } from "../java/conventions.ts";

export const scalaConventions: Conventions = {
  ...javaConventions,
  // The compiler picks an implicit or a given by its type, and calls `apply` and `unapply` for their owner's name.
  isUsedUnnamed: (declaration) =>
    javaConventions.isUsedUnnamed?.(declaration) ||
    /^(?:apply|unapply(?:Seq)?)$/.test(declaration.symbol.name) ||
    /\b(?:override|implicit|given)\b/.test(declaration.head),
};
