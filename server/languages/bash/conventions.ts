import { isDataKind } from "../../syntax/facts.ts";
import type { Conventions } from "../conventions.ts";

export const bashConventions: Conventions = {
  entryPoints: /^(?:main|command_not_found_handle)$/,
  // A shell's variables are read by the programs that it starts.
  isUsedUnnamed: ({ symbol }) => isDataKind(symbol.kind),
};
