import type { Conventions } from "../conventions.ts";

export const elixirConventions: Conventions = {
  entryPoints: /^main$/,
  isUsedUnnamed: ({ symbol }) => symbol.kind === "macro" || /^(?:init|__\w+__)$/.test(symbol.name),
  isPrivate: ({ signature }) => signature.startsWith("defp "),
};
