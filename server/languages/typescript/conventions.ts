import type { Conventions } from "../conventions.ts";
import { javascriptConventions } from "../javascript/conventions.ts";

export const typescriptConventions: Conventions = {
  ...javascriptConventions,
  isUsedUnnamed: (declaration) =>
    javascriptConventions.isUsedUnnamed?.(declaration) ||
    declaration.owner?.symbol.signature.startsWith("declare ") ||
    /\boverride\b/.test(declaration.head),
  isCompanion: (symbol, lead) => Boolean(symbol.isBodiless || javascriptConventions.isCompanion?.(symbol, lead)),
  innerModulesHoldVariants: true,
};
