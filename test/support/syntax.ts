import { detectLanguage } from "../../server/languages/detect.ts";
import { SyntaxReader } from "../../server/languages/syntax-reader.ts";
import type { CodeFacts } from "../../server/syntax/facts.ts";
import type { Expression, Type } from "../../server/syntax/trees.ts";

export const reader = new SyntaxReader();

export async function factsOrNull(path: string, text: string): Promise<CodeFacts | null> {
  const language = detectLanguage(path, text);
  return language ? (await reader.read(language, text, path)).facts : null;
}

export async function factsOf(path: string, text: string): Promise<CodeFacts> {
  const facts = await factsOrNull(path, text);
  if (!facts) throw new Error(`No facts for ${path}`);
  return facts;
}

/** A type as text, such as `shop.Cart<T>`, `Cart[]` or `A | B`. */
export function typeText(type: Type): string {
  if (typeof type === "string") return type;
  const list = (types: Type[], separator = ", ") => types.map(typeText).join(separator);
  if (type.is === "named") return type.path.join(".") + (type.arguments.length ? `<${list(type.arguments)}>` : "");
  if (type.is === "array") return `${typeText(type.element)}[]`;
  if (type.is === "tuple") return `(${list(type.items)})`;
  if (type.is === "function") return `(${list(type.parameters)}) => ${typeText(type.result)}`;
  if (type.is === "union") return list(type.options, " | ");
  return type.is === "typeof" ? `typeof ${textOf(type.value)}` : type.is === "unknown" ? "?" : type.is;
}

/** An expression as text. `{Cart}` is a value of that type, `{}` a literal and `?` anything else. */
export function textOf(expression: Expression): string {
  if (typeof expression === "string") return expression;
  if ("name" in expression) return `${textOf(expression.of)}.${expression.name}`;
  if (expression.is === "result") return `${textOf(expression.of)}()`;
  if ("of" in expression) return `${textOf(expression.of)}[${expression.position ?? ""}]`;
  if (expression.is === "typed") return `{${typeText(expression.type)}}`;
  if (expression.is === "either") return `(${expression.options.map(textOf).join(" or ")})`;
  return expression.is === "literal" ? "{}" : "?";
}

/** Lines like `method Cart.total`. */
export function outlineOf(facts: CodeFacts): string[] {
  return facts.symbols.map(({ kind, parent, name }) => `${kind} ${parent ? `${parent}.` : ""}${name}`);
}

/** Lines like `this.mailer.send`, for calls and constructions. */
function callsOf(facts: CodeFacts): string[] {
  return facts.references
    .filter(({ kind }) => kind === "call" || kind === "new")
    .map(({ receiver, name }) => (receiver ? `${textOf(receiver)}.${name}` : name));
}

/** Lines like `./cart total as sum`. */
function importsOf(facts: CodeFacts): string[] {
  return facts.imports.map(({ reexport, module, name, alias }) =>
    [reexport && "export", module, name, alias !== name && alias && `as ${alias}`].filter(Boolean).join(" "),
  );
}

/** A file's facts as lines to read: its symbols, each with what is known of it, then the rest. */
export async function summaryOf(path: string, text: string): Promise<string> {
  const facts = await factsOf(path, text);
  const symbols = facts.symbols.map((symbol) => {
    const name = [symbol.namespace, symbol.parent, symbol.name].filter(Boolean).join(" > ");
    const parameters = symbol.parameters?.map(({ name, type }) => [name, type].filter(Boolean).join(": "));
    const details = [
      symbol.signature,
      parameters?.length && `takes ${parameters.join(", ")}`,
      symbol.returnType && `gives ${symbol.returnType}`,
      symbol.bases && `is ${symbol.bases.map(typeText).join(", ")}`,
      symbol.doc && `doc ${symbol.doc.replaceAll("\n", " / ")}`,
    ];
    return [`${symbol.startLine}-${symbol.endLine} ${symbol.kind} ${name}`, ...details].filter(Boolean).join(" | ");
  });
  const lists = {
    imports: importsOf(facts),
    calls: callsOf(facts),
    tests: facts.tests.map(({ name }) => name),
    error: facts.firstErrorLine ? [`line ${facts.firstErrorLine}`] : [],
  };
  const rest = Object.entries(lists).flatMap(([title, items]) => (items.length ? `${title}: ${items.join(", ")}` : []));
  return [...symbols, ...rest].join("\n");
}
