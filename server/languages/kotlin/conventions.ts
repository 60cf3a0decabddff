import type { Conventions } from "../conventions.ts";
import { javaConventions } from "../java/conventions.ts";

export const kotlinConventions: Conventions = {
  ...javaConventions,
  isUsedUnnamed: (declaration) =>
    javaConventions.isUsedUnnamed?.(declaration) || /\b(?:override|external)\b/.test(declaration.head),
  isPrivate: ({ signature }) => /^(?:\S+ )?internal /.test(signature),
};
