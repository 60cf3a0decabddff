import { groupBy } from "../../platform/group-by.ts";
import type { SymbolFact } from "../../syntax/facts.ts";

/** The ways to name one symbol within its file, from the shortest to one that fits no other. */
export interface Labels {
  /** The shortest that no other symbol of the file has. */
  label: string;
  /** `Parent.name(types)`. It stays the same when namesakes come and go. */
  identity: string;
  all: string[];
}

/** For each of a file's symbols: `name`, `Parent.name`, `Parent.name(types)`, and that with `#2` for a repeat. */
export function labelsOf(symbols: SymbolFact[], minorSymbols: SymbolFact[] = []): Labels[] {
  const outlined = labelsAmong(symbols);
  if (minorSymbols.length === 0) return outlined;
  // A field changes no other symbol's label, and takes none that a note on another may have.
  const taken = new Set(outlined.flatMap(({ all }) => all));
  const minor = labelsAmong([...symbols, ...minorSymbols])
    .slice(symbols.length)
    .map(({ identity, all }) => {
      const own = taken.has(identity) ? `${identity}#0` : identity;
      return { label: own, identity: own, all: [...all.filter((form) => !taken.has(form)), own] };
    });
  return [...outlined, ...minor];
}

function labelsAmong(symbols: SymbolFact[]): Labels[] {
  const uses = new Map<string, number>();
  const count = (label: string): number => {
    const times = (uses.get(label) ?? 0) + 1;
    uses.set(label, times);
    return times;
  };
  const spelled = symbols.map((symbol) => {
    const forms = formsOf(symbol, symbols);
    const ordinal = forms.map(count).at(-1) ?? 1;
    const full = forms.at(-1) ?? symbol.name;
    return { forms, identity: ordinal === 1 ? full : `${full}#${ordinal}`, isOwned: !!ownerOf(symbol, symbols) };
  });
  // A top-level `run` keeps its bare name beside `Job.run`.
  const owned = groupBy(
    spelled.filter(({ isOwned }) => isOwned),
    ({ forms }) => forms[0],
  );
  return spelled.map(({ forms, identity, isOwned }) => {
    const isUnique = (form: string): boolean =>
      (uses.get(form) ?? 0) - (isOwned ? 0 : (owned.get(form)?.length ?? 0)) === 1;
    return { label: forms.find(isUnique) ?? identity, identity, all: [...forms, identity] };
  });
}

function formsOf(symbol: SymbolFact, symbols: SymbolFact[]): string[] {
  const owner = ownerOf(symbol, symbols);
  const qualified = owner ? `${owner}.${symbol.name}` : symbol.name;
  const types = symbol.parameters?.map(({ name, type }) => (type ?? name).replace(/\s+/g, " "));
  const full = types ? `${qualified}(${types.join(", ")})` : qualified;
  return [...new Set([symbol.name, qualified, full].map((form) => form.normalize()))];
}

function ownerOf({ parent, enclosing }: SymbolFact, symbols: SymbolFact[]): string | undefined {
  return parent ?? (enclosing === null ? undefined : symbols[enclosing]?.name);
}
