import { type CodeFacts, isCall, namesOfSymbol } from "../../syntax/facts.ts";
import type { MentionedWords } from "../../syntax/mentions.ts";
import { bareName, moduleStem } from "../../syntax/names.ts";
import { nameOf, namesIn } from "../../syntax/trees.ts";
import { hashText } from "../../text/hash.ts";
import type { NameRole } from "../code-index.ts";
import { type FilePostings, filePostingsOf } from "./postings.ts";

/** A posting's slot is its role's position here. */
const ROLES = [
  "defines",
  "member",
  "declares",
  "extends",
  "calls",
  "reads",
  "tests",
  "inherits",
  "renames",
  "loads",
  "namespace",
  "binds",
  "mentions",
  "prose",
] as const;

type StoredRole = (typeof ROLES)[number];

export function slotsOf(role: NameRole): number[] {
  if (role === "holds") return (["defines", "refers", "mentions", "prose", "binds"] as const).flatMap(slotsOf);
  const stored: StoredRole[] = role === "refers" ? ["calls", "reads"] : [role];
  return stored.map((each) => ROLES.indexOf(each));
}

/** All the names that find a file. */
export function keysOf(facts: CodeFacts, { code, prose }: MentionedWords): FilePostings {
  const names = namesByRole(facts);
  const hashesIn = (role: StoredRole): number[] => {
    if (role === "mentions") return [...code];
    if (role === "prose") return [...prose].filter((hash) => !code.has(hash));
    const hashes = hashesOf(names[role]);
    // Whoever asks for `binds` asks for the mentions too.
    return role === "binds" ? hashes.filter((hash) => !code.has(hash) && !prose.has(hash)) : hashes;
  };
  return filePostingsOf(ROLES.map(hashesIn));
}

function hashesOf(names: string[]): number[] {
  const hashes = new Set<number>();
  for (const name of names) hashes.add(hashText(name));
  return [...hashes];
}

function namesByRole(facts: CodeFacts): Record<Exclude<StoredRole, "mentions" | "prose">, string[]> {
  const { imports, exports } = facts;
  const symbols = [...facts.symbols, ...facts.minorSymbols];
  return {
    defines: symbols.flatMap(namesOfSymbol),
    member: symbols.flatMap((symbol) =>
      symbol.parent ? namesOfSymbol(symbol).map((name) => `${symbol.parent}.${name}`) : [],
    ),
    declares: symbols.flatMap(({ parent, scope, namespace, name }) =>
      parent || scope ? [] : [`${namespace ?? ""}.${name}`],
    ),
    extends: facts.extensions.flatMap(({ name, bases }) => (bases ? [name] : [])),
    calls: facts.references.filter(isCall).map(({ name }) => name),
    tests: facts.tests.length > 0 ? [""] : [],
    binds: facts.locals.map(({ name }) => name),
    reads: facts.references.filter((reference) => !isCall(reference)).map(({ name }) => name),
    inherits: [...symbols, ...facts.extensions].flatMap(({ bases = [] }) =>
      bases.flatMap((base) => nameOf(base) ?? []),
    ),
    renames: [
      ...imports.flatMap(({ module, name, alias }) => (alias && alias !== name ? [name ?? bareName(module)] : [])),
      ...exports
        .filter(({ name, expression }) => name !== expression)
        .flatMap(({ expression }) => namesIn(expression).slice(-1)),
      ...facts.symbols.flatMap(({ parameters, values = [] }) =>
        parameters ? [] : values.flatMap(({ expression }) => namesIn(expression).slice(-1)),
      ),
    ],
    loads: imports.flatMap(({ module, name, reexport }) => [
      moduleStem(module),
      ...(name && (name !== "*" || reexport) ? [name] : []),
    ]),
    namespace: facts.namespaces.flatMap(({ name }) =>
      name.split(".").map((_, last, parts) => parts.slice(0, last + 1).join(".")),
    ),
  };
}
