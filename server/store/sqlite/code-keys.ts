import { type CodeFacts, isCall } from "../../languages/facts.ts";
import type { MentionedWords } from "../../languages/mentions.ts";
import { bareName, moduleStem } from "../../languages/names.ts";
import { hashText } from "../../text/hash.ts";
import type { NameRole } from "../code-index.ts";

const PLAIN_NAME = /^[^()[\]{}]+$/;

type StoredRole = Exclude<NameRole, "refers">;

/** The FTS query for the files that have a name in a role. */
export function queryFor(role: NameRole, name: string): string {
  return role === "refers" ? `${keyOf("calls", name)} OR ${keyOf("reads", name)}` : keyOf(role, name);
}

/** A name in a role as one FTS token. A hash keeps case and punctuation apart, which a tokeniser would not, and is short. */
function keyOf(role: string, name: string): string {
  // Thirty bits stay a small integer, which is written several times as fast.
  return role.slice(0, 3) + (hashText(name) >>> 2).toString(36);
}

/** All the keys that find a file, separated by spaces. */
export function keysOf(facts: CodeFacts, words: MentionedWords): string {
  const { imports, exports } = facts;
  const symbols = [...facts.symbols, ...facts.minorSymbols];
  const names: Record<StoredRole, Iterable<string>> = {
    defines: symbols.map(({ name }) => name),
    member: symbols.flatMap(({ parent, name }) => (parent ? [`${parent}.${name}`] : [])),
    declares: symbols.flatMap(({ parent, scope, namespace, name }) =>
      parent || scope ? [] : [`${namespace ?? ""}.${name}`],
    ),
    extends: facts.extensions.flatMap(({ name, bases }) => (bases ? [name] : [])),
    calls: facts.references.filter(isCall).map(({ name }) => name),
    tests: facts.tests.length > 0 ? [""] : [],
    // Whoever asks for these asks for `mentions` too.
    binds: facts.locals.flatMap(({ name }) => (words.code.has(name) || words.prose.has(name) ? [] : name)),
    mentions: words.code,
    prose: [...words.prose].filter((word) => !words.code.has(word)),
    reads: facts.references.filter((reference) => !isCall(reference)).map(({ name }) => name),
    inherits: [...symbols, ...facts.extensions].flatMap(({ bases = [] }) => bases.map(bareName)),
    renames: [
      ...imports.flatMap(({ module, name, alias }) => (alias && alias !== name ? [name ?? bareName(module)] : [])),
      ...exports.filter(({ name, expression }) => name !== expression).map(({ expression }) => bareName(expression)),
      ...facts.symbols.flatMap(({ parameters, value }) =>
        !parameters && value && PLAIN_NAME.test(value.expression) ? [bareName(value.expression)] : [],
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
  const keys: string[] = [];
  for (const [role, all] of Object.entries(names)) for (const name of new Set(all)) keys.push(keyOf(role, name));
  return keys.join(" ");
}
