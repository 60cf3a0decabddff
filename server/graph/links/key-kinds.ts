import type { KeyKind } from "../../protocol/links.ts";
import type { SymbolKind } from "../../protocol/symbols.ts";

interface KindRules {
  /** Where a key is a thing of its own, the kind of symbol that stands for it. Otherwise it leads to a handler. */
  symbol?: SymbolKind;
  /** Of the definitions that fit, the `nearest` are meant; by default all. With `every`, so are those of less likely spellings. */
  takes?: "nearest" | "every";
  /** Naming it runs or touches something, so it counts among what a symbol calls. */
  isCallee: boolean;
  /** What the places that name one are called. */
  namings: string;
}

export const KEY_KINDS: Record<KeyKind, KindRules> = {
  route: { isCallee: true, namings: "Addresses" },
  template: { symbol: "template", takes: "nearest", isCallee: true, namings: "Templates' names" },
  job: { isCallee: true, namings: "Jobs' names" },
  event: { takes: "every", isCallee: true, namings: "Events' names" },
  rpc: { isCallee: true, namings: "Procedures" },
  table: { symbol: "table", isCallee: true, namings: "Tables' names" },
  translation: { symbol: "key", isCallee: false, namings: "Translations' keys" },
  variable: { symbol: "key", isCallee: false, namings: "Environment variables' names" },
};

export const ALL_KINDS = Object.keys(KEY_KINDS).filter((kind): kind is KeyKind => kind in KEY_KINDS);

export function isKeyKind(symbolKind: SymbolKind): boolean {
  return ALL_KINDS.some((kind) => KEY_KINDS[kind].symbol === symbolKind);
}
