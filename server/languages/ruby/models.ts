// Active Record: what its associations and scopes give, and the tables of its schema.

import type { CodeFacts, SymbolFact } from "../../syntax/facts.ts";
import { symbolMaker } from "../../syntax/implied-symbols.ts";
import { namedType, type Type, valueOfType } from "../../syntax/trees.ts";
import { pascalCase, snakeCase } from "../../text/identifier-words.ts";
import { plural, singular } from "../../text/inflection.ts";

const ASSOCIATION = /^(?:belongs_to|has_one|(?<many>has_many|has_and_belongs_to_many))\b/;
const MODEL_BASE = /< *(?:\w*Record|(?:::)?ActiveRecord::Base)$/;
const SCHEMA_FILE = /(?:^|\/)db\/(?:\w+_)?schema\.rb$/;
const TABLE = /^(?<indent> *)create_table "(?:\w+\.)?(?<name>\w+)".*(?:\r?\n\k<indent> .*)*(?:\r?\n\k<indent>end)?/gm;
const COLUMN = /\bt\.(?!index|\w*constraint)(?<type>\w+) "(?<name>\w+)".*/g;

export function addActiveRecord(facts: CodeFacts, text: string, path: string): void {
  if (SCHEMA_FILE.test(path)) addTables(facts, text);
  for (const field of facts.minorSymbols) typeAssociation(field, text);
  for (const symbol of facts.symbols) {
    if (symbol.kind === "class" && MODEL_BASE.test(symbol.signature)) symbol.table = tableOf(symbol, text);
    if (symbol.kind === "method" && /^scope\b/.test(symbol.signature))
      Object.assign(symbol, { declared: { is: "query", model: "self" }, isVariadic: true });
  }
}

function typeAssociation(field: SymbolFact, text: string): void {
  const association = ASSOCIATION.exec(field.signature);
  const code = association ? text.slice(field.start, field.end) : "";
  const option = (name: string): string | undefined =>
    new RegExp(String.raw`\b${name}(?::| =>) *["':]*([\w:]+)`).exec(code)?.[1];
  if (!association || option("polymorphic") === "true") return;
  const isMany = association.groups?.many !== undefined;
  const source = option("source") ?? field.name;
  const name = option("class_name") ?? option("source_type") ?? pascalCase(isMany ? singular(source) : source);
  const model = namedType(name.split("::"));
  const type: Type = isMany ? { is: "query", model } : model;
  field.returnType = isMany ? `${name}[]` : name;
  field.values = [{ expression: valueOfType(type), at: field.start }];
}

/** A model that is nested in another has that one's name before its own. */
function tableOf({ name, parent, start, end }: SymbolFact, text: string): string {
  const stated = /\bself\.table_name *= *["':](\w+)/.exec(text.slice(start, end))?.[1];
  return stated ?? plural(snakeCase(`${parent ?? ""}${name}`));
}

/** The schema is generated, so its layout is known. */
function addTables({ symbols, minorSymbols }: CodeFacts, text: string): void {
  if (symbols.length > 0) return;
  const symbolAt = symbolMaker(text);
  for (const { 0: block, index: start, groups: table = {} } of text.matchAll(TABLE)) {
    // In a namespace, since no name in the code means a table.
    const shared = { namespace: "ActiveRecord.Schema" };
    const parent = table.name ?? "";
    const span = { start: start + (table.indent?.length ?? 0), end: start + block.length };
    const enclosing = symbols.push(symbolAt(span, { ...shared, name: parent, kind: "table" })) - 1;
    for (const { 0: line, index, groups: { name = "", type = null } = {} } of block.matchAll(COLUMN)) {
      const place = { start: start + index, end: start + index + line.length };
      minorSymbols.push(symbolAt(place, { ...shared, name, kind: "field", parent, enclosing, returnType: type }));
    }
  }
}
