import type { Conventions } from "../conventions.ts";
import { isCalledByReflection, javaConventions } from "../java/conventions.ts";

export const kotlinConventions: Conventions = {
  entryPoints: javaConventions.entryPoints,
  inertDecorators: javaConventions.inertDecorators,
  isUsedUnnamed: (declaration) =>
    isCalledByReflection(declaration) || /\b(?:override|external)\b/.test(declaration.head),
  isPrivate: ({ signature }) => /^(?:\S+ )?internal /.test(signature),
};
