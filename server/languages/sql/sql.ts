import type { SymbolKind } from "../../protocol/symbols.ts";
import type { DefinitionPattern } from "../../syntax/pattern-syntax.ts";
import type { PatternLanguage } from "../language.ts";

const anyOf = (words: string): string => String.raw`(?:${words.trim().split(/\s+/).join("|")})\b`;
const everywhere = (source: string): RegExp => new RegExp(source, "dgiu");
const here = (source: string): RegExp => new RegExp(source, "diuy");

const BARE = String.raw`[\p{L}_][\p{L}\p{N}_$]*`;
const ID = String.raw`(?:${BARE}|"[^"\n]{1,128}"|\x60[^\x60\n]{1,128}\x60|\[[\p{L}_][\p{L}\p{N}_ ]{0,127}\])`;
const WORD_START = String.raw`(?<![\p{L}\p{N}_$@])`;
const SCHEMA = String.raw`(?:${ID}\.){0,2}`;
const IF_EXISTS = String.raw`(?:if\s+(?:not\s+)?exists\s+)?`;
const LIST = String.raw`(?:[^()]|\([^()]*\)){0,4000}`;
const TYPE = String.raw`${SCHEMA}${ID}(?:\s+(?:varying|precision))?(?: ?\([\d, ]{1,20}\))?(?:\[\])?`;
const RESERVED =
  anyOf(`add all alter and as asc begin between by case cascade check column constraint create cross declare
  default delete desc distinct drop else end except exists false for foreign from full group having if in index inner insert
  intersect into is join lateral left like limit not null of offset on only or order outer primary references rename returning
  right select set table then to true union unique update using values when where with`);
const CONSTRAINT = String.raw`${anyOf("constraint primary foreign unique check like fulltext spatial")}|(?:key|index|exclude)\s*(?:(?!(?:var)?char)${ID}\s*){0,2}\(\s*\D`;
const MODIFIER =
  anyOf(`or replace alter temp temporary global local unlogged virtual foreign external materialized recursive
  unique clustered nonclustered fulltext spatial constraint sql security definer invoker`);
const CREATE = String.raw`\bcreate\s+(?:(?:(?:definer|algorithm) ?= ?\S{1,200}|${MODIFIER})\s+){0,8}`;
const ALTER_TABLE = String.raw`\balter\s+table\s+${IF_EXISTS}(?:only\s+)?${SCHEMA}`;
const BEFORE_TABLE = String.raw`\b(?:from|join|into|update|table|view|using|truncate|on(?!\s+(?:conflict|update|delete)\b))\s+${IF_EXISTS}(?:only\s+)?${SCHEMA}`;
const TABLE = String.raw`${BEFORE_TABLE}(?!${RESERVED})(?<name>${ID})(?![\p{L}\p{N}_$.]|\s*[=<>])`;

function created(kind: SymbolKind, words: string, rest = ""): DefinitionPattern {
  const name = String.raw`(?:concurrently\s+)?${IF_EXISTS}${SCHEMA}(?!(?:on|if|concurrently)\s)(?<name>${ID})`;
  return { kind, header: everywhere(String.raw`${CREATE}${anyOf(words)}\s*${name}${rest}`), endsAt: ";" };
}

function column(before: string): DefinitionPattern {
  const header = String.raw`${before}(?!${CONSTRAINT})(?<name>${ID})(?:\s+(?!${RESERVED})(?<type>${TYPE}))?`;
  return { kind: "field", header: here(header), endsAt: ",;", isMinor: true };
}

const WITH_COLUMNS = String.raw`(?:\s+using\s+\w+)?\s*\(`;

export const sql: PatternLanguage = {
  id: "sql",
  // A table or a function is the same one in every migration that defines it.
  rules: { family: "sql", visibility: "global", findsByName: true, modifiers: { partial: /^/ } },
  tokens: new RegExp(
    [
      String.raw`(?<comment>--.*|^#.*|/\*[^]*?(?:\*/|(?![^])))`,
      // Only some dialects escape with a backslash, so a quote after one ends the string wherever it could.
      String.raw`(?<string>'(?:[^'\\]+|\\'(?![\s,;)|])|\\\\?)*'?|(?<=\bfrom stdin;)[^]*?(?:^\\\.|(?![^])))`,
      String.raw`"[^"\n]{1,128}"|\x60[^\x60\n]{1,128}\x60|\bend\s+(?:if|loop|while|repeat)\b`,
      String.raw`(?<open>\(|\bcase\b|\bbegin\b(?!\s*(?:;|tran|work|immediate|deferred|exclusive))|\$(?<=\b(?:as|do)\s{0,80}\$)\w{0,40}\$)`,
      String.raw`(?<close>\)|\bend\b(?:\s+case\b)?|\$\w{0,40}\$)`,
    ].join("|"),
    "gim",
  ),
  definitions: [
    { ...created("table", "table", WITH_COLUMNS), members: [column("")] },
    created("table", "table", String.raw`(?![\p{L}\p{N}_$.]|${WITH_COLUMNS})`),
    created("table", "view"),
    { kind: "table", header: everywhere(String.raw`${ALTER_TABLE}${ID}\s+rename\s+to\s+(?<name>${ID})`), endsAt: ";" },
    {
      header: everywhere(String.raw`${ALTER_TABLE}(?<owner>${ID})\s+(?!\s|rename\s+to\b)`),
      endsAt: ";",
      members: [column(String.raw`(?:add\s+(?:column\s+)?${IF_EXISTS}|rename\s+(?:column\s+)?${ID}\s+to\s+)`)],
    },
    created("index", "index"),
    created("policy", "policy"),
    created("trigger", "trigger"),
    created("type", "type domain"),
    created("variable", "sequence"),
    created(
      "function",
      "function procedure proc",
      String.raw`(?:\s*\((?<parameters>${LIST})\))?(?:\s*returns\s+(?<type>(?:setof\s+)?${TYPE}))?`,
    ),
  ],
  statementOwners: everywhere(String.raw`${TABLE}(?:\s+(?:as\s+)?(?!${RESERVED})(?<alias>${ID}))?`),
  references: [
    { kind: "read", pattern: everywhere(String.raw`\breferences\s+${SCHEMA}(?<owner>${ID})\s*\((?<name>[^()]*)\)`) },
    { kind: "write", pattern: everywhere(String.raw`\binto\s+${SCHEMA}(?<owner>${ID})\s*\((?<name>[^()]*)\)`) },
    { kind: "call", pattern: everywhere(String.raw`\b(?:from|join)\s+${SCHEMA}(?<name>${ID})\(`) },
    // The uses of tables are links, which also come from strings and models.
    { pattern: everywhere(TABLE) },
    { pattern: everywhere(String.raw`\breferences\s+${SCHEMA}(?<name>${ID})`) },
    { pattern: everywhere(String.raw`${WORD_START}(?<name>${RESERVED}|${ID}(?=\.))`) },
    {
      kind: "read",
      pattern: everywhere(
        String.raw`\b(?:drop|alter)\s+(?:index|policy|trigger|type|domain|sequence|function|procedure)\s+(?:concurrently\s+)?${IF_EXISTS}${SCHEMA}(?<name>${ID})`,
      ),
    },
    {
      kind: "type",
      pattern: everywhere(
        String.raw`(?:::|\breturns\s+(?:setof\s+)?|\btype\s+|(?:[(,]\s*|\badd\s+(?:column\s+)?${IF_EXISTS})(?!${RESERVED})${ID}\s+)${SCHEMA}(?<name>${ID})`,
      ),
    },
    { kind: "call", pattern: everywhere(String.raw`${WORD_START}(?<name>${ID})\(`) },
    {
      kind: "write",
      pattern: everywhere(String.raw`(?:\bset\s+|,\s*)(?<name>${ID})\s*=`),
      memberOf: "statement",
    },
    {
      kind: "read",
      pattern: everywhere(String.raw`${WORD_START}(?:(?:${ID}\.)?(?<owner>${ID})\.)?(?<name>${ID})`),
      memberOf: "statement",
    },
  ],
};
