import type { Conventions } from "../conventions.ts";

export const haskellConventions: Conventions = { entryPoints: /^main$/ };
