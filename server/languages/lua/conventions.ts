import type { Conventions } from "../conventions.ts";

export const luaConventions: Conventions = {
  entryPoints: /^main$/,
  // Hosts and libraries of classes call `init`.
  isUsedUnnamed: ({ symbol }) => symbol.name === "init",
  isPrivate: ({ signature }) => signature.startsWith("local "),
};
