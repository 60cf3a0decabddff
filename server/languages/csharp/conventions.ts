import { isTypeKind } from "../../syntax/facts.ts";
import type { Conventions } from "../conventions.ts";

export const RECEIVER = /\(\s*(?:\[[^\]]*\] ?)*this /;

export const csharpConventions: Conventions = {
  entryPoints: /^Main$/,
  inertDecorators: /^(?:Obsolete|MethodImpl)$/,
  isUsedUnnamed({ symbol, head }) {
    // Handlers, validators and the like are found by scanning an assembly for their bases.
    if (isTypeKind(symbol.kind)) return symbol.kind !== "enum" && Boolean(symbol.bases?.length);
    return /^operator\b/.test(symbol.name) || /\b(?:override|virtual|extern)\b/.test(head);
  },
  isExtension: ({ symbol }) => RECEIVER.test(symbol.signature),
  isOffered: ({ symbol, owner }) =>
    /\b(?:public|protected)\b/.test(symbol.signature) || owner?.symbol.kind === "interface",
  isPrivate: ({ signature }) => /^(?:\S+ )?internal /.test(signature),
  functionLiteral: /=>/,
  receiverParameter: RECEIVER,
  formatters: /^Format$/,
};
