import { posix } from "node:path";
import { isPrivate } from "../../languages/conventions.ts";
import { hasModifier } from "../../languages/language.ts";
import { conventionsOf, nameRulesOf } from "../../languages/registry.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isTypeKind, type SymbolFact } from "../../syntax/facts.ts";
import { outermostFirst } from "../../syntax/offsets.ts";
import type { CheckoutIndex } from "../checkout-index.ts";

/** Reading a larger folder for the sake of one type would hold up the answer. */
const MAX_NEIGHBOURS = 400;

/**
 * What a type or module holds, and the methods that its folder declares apart from it, as in Go, C++ or a partial
 * class. Private ones come last.
 */
export function membersOf({ code }: CheckoutIndex, located: LocatedSymbol): LocatedSymbol[] {
  const { path, language, symbol: owner } = located;
  // Any migration may add a column.
  const isTable = owner.kind === "table";
  const heldBy = (holder: SymbolFact | undefined, file: string): LocatedSymbol[] => {
    const symbols = code.symbolsOf(file);
    const isMember = ({ scope, enclosing, parent }: SymbolFact): boolean =>
      !scope && (enclosing === null ? parent === owner.name : symbols[enclosing]?.start === holder?.start);
    const isHeld = ({ start }: SymbolFact): boolean =>
      isTable || (holder !== undefined && holder.leadStart <= start && start < holder.end);
    const fields = code
      .minorSymbolsOf(file)
      .filter((field) => !field.scope && field.parent === owner.name && isHeld(field));
    return [...symbols.filter(isMember), ...fields]
      .sort(outermostFirst)
      .map((symbol) => ({ path: file, language, symbol }));
  };
  const members = heldBy(owner, path);
  const neighbours = (isTable ? code.filesWith("mentions", owner.name) : code.filesIn(posix.dirname(path))).filter(
    (file) => file.path !== path && file.language === language,
  );
  for (const file of neighbours.length > MAX_NEIGHBOURS ? [] : neighbours) {
    const { symbols } = code.outline(file);
    const namesake = symbols.find(({ name, parent }) => name === owner.name && parent === owner.parent);
    if (namesake && !areParts(located, { path: file.path, language, symbol: namesake })) continue;
    members.push(...heldBy(namesake, file.path));
  }
  const conventions = conventionsOf(language);
  return members.sort((a, b) => Number(isPrivate(a.symbol, conventions)) - Number(isPrivate(b.symbol, conventions)));
}

/** Whether two declarations are of one type or module, as C#'s partial classes and Ruby's reopened ones are. */
export function areParts({ language, symbol: one }: LocatedSymbol, other: LocatedSymbol): boolean {
  const rules = nameRulesOf(language);
  const canBeSplit = (symbol: SymbolFact): boolean =>
    (isTypeKind(symbol.kind) || symbol.kind === "module") &&
    rules !== undefined &&
    hasModifier(rules, symbol, "partial");
  const identityOf = ({ namespace, parent, name, generics }: SymbolFact): string =>
    [namespace, parent, name, generics?.length].join(" ");
  return (
    language === other.language &&
    canBeSplit(one) &&
    canBeSplit(other.symbol) &&
    identityOf(one) === identityOf(other.symbol)
  );
}
