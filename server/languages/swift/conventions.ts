import type { Conventions } from "../conventions.ts";

/** What the compiler calls for a call on a value, a result builder's block, a property wrapper or an interpolation. */
const COMPILER_HOOKS =
  /^(?:callAsFunction|dynamicallyCall|build(?:Block|PartialBlock|Expression|Optional|Either|Array|LimitedAvailability|FinalResult)|wrappedValue|projectedValue|append(?:Interpolation|Literal))$/;

export const swiftConventions: Conventions = {
  toolFiles: /(?:^|\/)Package(?:@swift-[\d.]+)?\.swift$/,
  entryPoints: /^main$/,
  inertDecorators: /^(?:discardableResult|inlinable|inline|available|MainActor)$/,
  isUsedUnnamed: ({ symbol, head }) => COMPILER_HOOKS.test(symbol.name) || /\boverride\b/.test(head),
  // A member of an extension may take `public` from it.
  isOffered: ({ symbol, owner }) => /\b(?:public|open)\b/.test(symbol.signature) || (symbol.parent !== null && !owner),
  isPrivate: ({ signature }) => /^(?:\S+ )?(?:fileprivate|internal) /.test(signature),
};
