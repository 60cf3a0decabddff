export const SYMBOL_KINDS = [
  "function",
  "method",
  "constructor",
  "class",
  "struct",
  "record",
  "enum",
  "trait",
  "interface",
  "property",
  "constant",
  "variable",
  "type",
  "module",
  "macro",
  "field",
  "table",
  "template",
  "key",
  "index",
  "policy",
  "trigger",
  "resource",
] as const;

export type SymbolKind = (typeof SYMBOL_KINDS)[number];

export interface Parameter {
  name: string;
  type: string | null;
}
