import { isTypeKind } from "../../syntax/facts.ts";
import type { Conventions } from "../conventions.ts";

export const rubyConventions: Conventions = {
  toolFiles: /(?:^|\/)app\/(?:controllers|mailers|jobs|channels|policies)\//,
  entryPoints: /^main$/,
  // Whoever holds a base may list its subclasses.
  isUsedUnnamed: ({ symbol }) => isTypeKind(symbol.kind) && Boolean(symbol.bases?.length),
  canBeSplit: () => true,
};
