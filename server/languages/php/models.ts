// Eloquent: relations that are read as properties, scopes and accessors that go by other names, and attributes.

import type { CodeFacts, SymbolFact } from "../../syntax/facts.ts";
import { symbolMaker } from "../../syntax/implied-symbols.ts";
import { indexOfInnermost, outermostFirst } from "../../syntax/offsets.ts";
import { eitherOf, namedType, type Type, valueOfType } from "../../syntax/trees.ts";
import { snakeCase } from "../../text/identifier-words.ts";

const RELATION =
  /\breturn\s+\$this\s*->\s*(?<relation>belongsTo(?:Many)?|has(?:One|Many)(?:Through)?|morph(?:One|Many|ToMany|edByMany))\(\s*(?:(?<named>[\w\\]+)::class|['"][\w\\]*\b(?<quoted>\w+)['"])/;
const ATTRIBUTE_LIST = /\$(?:fillable|casts)\s*=\s*\[[^[\]]*\]/g;
const ATTRIBUTE = /(?<=[[(,]\s{0,80})(['"])(?<name>\w+)\1/g;
const PROPERTY_TAG = /@property(?:-read|-write)?[ \t]+(?<type>[^$\n]{0,200})\$(?<name>\w+)/g;

export function addEloquent(facts: CodeFacts, text: string): void {
  for (const symbol of facts.symbols) {
    if (symbol.kind === "method")
      Object.assign(symbol, asScope(symbol) ?? asAccessor(symbol) ?? asRelation(symbol, text));
  }
  addAttributes(facts, text);
}

function asScope({ name, parameters }: SymbolFact): Partial<SymbolFact> | undefined {
  if (!/^scope[A-Z]/.test(name)) return undefined;
  return {
    alias: name.replace(/^scope(.)/, (_, initial: string) => initial.toLowerCase()),
    // The library passes the first.
    parameters: parameters?.map((one, position) => (position === 0 ? { ...one, isOptional: true } : one)) ?? null,
    declared: { is: "query", model: "static" },
  };
}

function asAccessor({ name }: SymbolFact): Partial<SymbolFact> | undefined {
  const attribute = /^get([A-Z]\w*)Attribute$/.exec(name)?.[1];
  return attribute ? { alias: snakeCase(attribute), isGetter: true } : undefined;
}

/** It is a query when it is called, and its records when it is read. */
function asRelation({ start, end, parameters }: SymbolFact, text: string): Partial<SymbolFact> | undefined {
  const found = parameters?.length === 0 ? RELATION.exec(text.slice(start, end))?.groups : undefined;
  if (!found) return undefined;
  const model: Type = found.quoted ? { is: "registered", name: found.quoted } : classNamed(found.named ?? "");
  const query = valueOfType({ is: "query", model });
  const expression = found.relation?.includes("Many") ? query : eitherOf([valueOfType(model), query]);
  return { isGetter: true, declared: undefined, values: [{ expression, at: end - 1 }] };
}

/** Those that a model lists as fillable or as cast, and those that any class's doc comment names. */
function addAttributes({ symbols, minorSymbols }: CodeFacts, text: string): void {
  const symbolAt = symbolMaker(text);
  const known = new Set([...symbols, ...minorSymbols].map(({ parent, name, alias }) => `${parent}.${alias ?? name}`));
  const add = (enclosing: number, pattern: RegExp, from: number, to: number): void => {
    const { name: parent = null, namespace = null } = symbols[enclosing] ?? {};
    for (const { 0: written, index, groups: { name = "", type = "" } = {} } of text.slice(from, to).matchAll(pattern)) {
      if (known.has(`${parent}.${name}`)) continue;
      known.add(`${parent}.${name}`);
      const start = from + index;
      const named = /^\??(\\?[A-Z][\w\\]*)(?:\|null)? *$/.exec(type)?.[1];
      const typed = {
        returnType: type.trim() || null,
        ...(named && { values: [{ expression: valueOfType(classNamed(named)), at: start }] }),
      };
      const field = { name, parent, enclosing, namespace, isImplied: true, ...typed };
      minorSymbols.push(symbolAt({ start, end: start + written.length }, { kind: "field", ...field }));
    }
  };
  for (const [position, { kind, leadStart, start }] of symbols.entries())
    if (kind === "class" || kind === "trait") add(position, PROPERTY_TAG, leadStart, start);
  for (const { 0: list, index } of text.matchAll(ATTRIBUTE_LIST)) {
    const position = indexOfInnermost(symbols, index);
    if (symbols[position]?.bases) add(position, ATTRIBUTE, index, index + list.length);
  }
  minorSymbols.sort(outermostFirst);
}

function classNamed(written: string): Type {
  return namedType(written.split("\\").filter(Boolean));
}
