import { posix } from "node:path";
import { foldersAbove } from "../../platform/nearest.ts";
import type { CodeFacts, ReferenceFact, SymbolFact } from "../../syntax/facts.ts";
import { type Expression, expressionOfPath, memberOf, namedType, type Type, valueOfType } from "../../syntax/trees.ts";
import type { Language } from "../language.ts";
import { givenVariable, lineFinder } from "../scanned-facts.ts";
import { csharpConventions } from "./conventions.ts";
import { csharp } from "./csharp.ts";
import { EXPRESSION_SIGN, RazorMarkup, type Written } from "./razor-markup.ts";

const SHARED_IMPORTS = /(?:^|\/)_(?:Imports\.razor|ViewImports\.cshtml)$/;
const EXPRESSION = new RegExp(`${EXPRESSION_SIGN}[^;\\n]*`, "g");
/** Where the next line is not indented, only the line break can take the end of a statement. */
const BREAK_AS_END = new RegExp(
  String.raw`\n(?:(?=${EXPRESSION_SIGN}|class\s+C\s*\{)|(?=\})(?<=${EXPRESSION_SIGN}[^;\n]{1,200}\n))`,
  "g",
);

/** Blazor's components (`.razor`), and the views and pages of ASP.NET (`.cshtml`). */
export const razor: Language = {
  ...csharp,
  id: "razor",
  codeIn: (text) => new RazorMarkup(text).code,
  prepare,
  addImplied: (facts, text, path, namespace) => new RazorFile(facts, text).complete(path, namespace),
  conventions: {
    ...csharpConventions,
    isUsedUnnamed: (declaration) =>
      /^@page\b/m.test(declaration.code) || Boolean(csharpConventions.isUsedUnnamed?.(declaration)),
  },
  placement: {
    decidedBy: /\.csproj$|^_(?:Imports\.razor|ViewImports\.cshtml)$/,
    namespaceIn,
  },
  rules: {
    ...csharp.rules,
    modules: {
      ...csharp.rules.modules,
      sharesWith: (path, other) =>
        posix.extname(path) === posix.extname(other) && foldersAbove(other).includes(posix.dirname(path)),
    },
  },
};

function prepare(code: string): string {
  // The grammar binds the sign of an expression more tightly than `?.`.
  const plain = code.replace(EXPRESSION, (expression) => expression.replace(/\?(?=[.[])/g, " "));
  return `${(csharp.prepare?.(plain) ?? plain).replace(BREAK_AS_END, ";")}\n;`;
}

function namespaceIn(files: Map<string, string>): string | undefined {
  const texts = [...files.values()].join("\n");
  const stated = /^@namespace[ \t]+([\w.]+)/m.exec(texts) ?? /<RootNamespace>\s*([\w.]+)\s*</.exec(texts);
  const project = [...files.keys()].find((name) => name.endsWith(".csproj"));
  return stated?.[1] ?? (project && posix.parse(project).name.replace(/[ -]/g, "_"));
}

/** Adds to the facts of a file's C# what its directives and tags say. */
class RazorFile {
  private readonly lineAt: (offset: number) => number;
  private readonly markup: RazorMarkup;

  constructor(
    private readonly facts: CodeFacts,
    private readonly text: string,
  ) {
    this.lineAt = lineFinder(text);
    this.markup = new RazorMarkup(text);
  }

  complete(path: string, placed: string | undefined): void {
    const { facts, text, markup } = this;
    const isShared = SHARED_IMPORTS.test(path);
    const isComponent = /\.razor$/i.test(path) && !isShared && /\S/.test(text);
    const component = isComponent ? this.componentOf(path) : undefined;
    this.adoptMembers(component);
    let namespace = placed;
    let model: Type | null = null;
    for (const { name, ...value } of markup.directives) {
      if (name === "namespace") namespace = value.text;
      else if (name === "model") model = this.typeOf(value);
      else if (name === "inject") this.inject(value, component, isShared);
      else if (name === "typeparam" && component)
        component.generics = [...(component.generics ?? []), value.text.split(/\s/)[0] ?? ""];
      else if (["inherits", "implements", "layout"].includes(name)) {
        const type = this.typeOf(value);
        if (component && name !== "layout") component.bases = [...(component.bases ?? []), type];
      }
    }
    if (component) this.addTags();
    else this.addModel(model);
    for (const fact of facts.imports) fact.reexport ||= isShared;
    // A base is looked up from just before its class.
    if (namespace) facts.namespaces.push({ name: namespace, start: -1, end: text.length });
    for (const symbol of [...facts.symbols, ...facts.minorSymbols]) symbol.namespace = namespace || null;
    facts.minorSymbols.sort((a, b) => a.start - b.start);
    facts.references.sort((a, b) => a.at - b.at);
    facts.locals.sort((a, b) => a.at - b.at);
  }

  private componentOf(path: string): SymbolFact {
    const name = posix.parse(path).name.replace(/[^\p{L}\p{N}_]/gu, "_");
    const whole = this.symbolAt({ text: this.text.trimEnd(), at: 0 });
    return { ...whole, name, kind: "class", signature: `partial class ${name}` };
  }

  /** Takes away the classes that blocks of members were read as. In a view, their members are the file's own. */
  private adoptMembers(component: SymbolFact | undefined): void {
    const { facts } = this;
    const { symbols: parsed } = facts;
    const isHolder = ({ kind, enclosing }: SymbolFact): boolean => kind === "class" && enclosing === null;
    facts.symbols = [...(component ? [component] : []), ...parsed.filter((symbol) => !isHolder(symbol))];
    const positions = new Map(facts.symbols.map((symbol, position) => [symbol, position]));
    const holders = new Set(parsed.filter(isHolder));
    for (const symbol of [...parsed, ...facts.minorSymbols, ...facts.extensions]) {
      const outer = parsed[symbol.enclosing ?? -1];
      if (outer && !holders.has(outer)) {
        symbol.enclosing = positions.get(outer) ?? null;
        continue;
      }
      symbol.enclosing = component ? 0 : null;
      symbol.parent = (outer && component?.name) ?? null;
      if (symbol.parent) continue;
      symbol.scope ??= { start: 0, end: this.text.length };
      if (symbol.kind === "method") symbol.kind = "function";
      else if (symbol.kind === "field") symbol.kind = "variable";
    }
  }

  /** What a folder shares is a variable of its namespace, which holds those of the folders below. */
  private inject({ text, at }: Written, component: SymbolFact | undefined, isShared: boolean): void {
    const name = text.slice(text.lastIndexOf(" ") + 1);
    const returnType = text.slice(0, -name.length).trimEnd();
    if (!returnType) return;
    const declared = this.typeOf({ text: returnType, at });
    const { locals, minorSymbols } = this.facts;
    const symbol = { ...this.symbolAt({ text, at }), name, returnType, declared };
    if (component) minorSymbols.push({ ...symbol, parent: component.name, enclosing: 0, signature: `private ${text}` });
    else if (isShared) minorSymbols.push({ ...symbol, kind: "variable", signature: `@inject ${text}` });
    else locals.push(givenVariable(name, this.text, declared));
  }

  /** `<Basket Items="…" />` makes a `Basket`, and sets its `Items`. */
  private addTags(): void {
    for (const { parameters, ...tag } of this.markup.components) {
      const path = this.referToPath(tag, "new");
      for (const { text, at } of parameters) this.refer(text, "key", valueOfType(namedType(path)), at);
    }
  }

  private addModel(type: Type | null): void {
    this.facts.locals.push(givenVariable("Model", this.text, type));
    for (const { text, at } of this.markup.modelPaths) {
      let receiver: Expression = "Model";
      for (const { 0: name, index } of text.matchAll(/\w+/g)) {
        this.refer(name, "read", receiver, at + index);
        receiver = memberOf(receiver, name);
      }
    }
  }

  /** Reads a type such as `Shop.Page<List<Item>, int[]>`, and refers to those that it names. */
  private typeOf({ text, at }: Written): Type {
    const lists: { path: string[]; types: Type[] }[] = [{ path: [], types: [] }];
    let path: string[] = [];
    for (const { 0: token, index } of text.matchAll(/[\p{L}\p{N}_.]+|[<>[]/gu)) {
      const types = lists.at(-1)?.types ?? [];
      if (token === "<") {
        types.pop();
        lists.push({ path, types: [] });
      } else if (token === ">") {
        const closed = lists.pop();
        if (closed) lists.at(-1)?.types.push(namedType(closed.path, closed.types));
      } else if (token === "[") types.push({ is: "array", element: types.pop() ?? namedType([]) });
      else {
        path = this.referToPath({ text: token, at: at + index }, "type");
        types.push(namedType(path));
      }
    }
    return lists[0]?.types[0] ?? namedType([]);
  }

  private referToPath({ text, at }: Written, kind: ReferenceFact["kind"]): string[] {
    const outer = text.split(".");
    const name = outer.pop() ?? "";
    this.refer(name, kind, outer.length > 0 ? expressionOfPath(outer) : null, at + text.length - name.length);
    return [...outer, name];
  }

  private refer(name: string, kind: ReferenceFact["kind"], receiver: Expression | null, at: number): void {
    this.facts.references.push({ name, kind, receiver, arguments: null, at, line: this.lineAt(at) });
  }

  private symbolAt({ text, at }: Written): SymbolFact {
    const [line, end] = [this.lineAt(at), at + text.length];
    return {
      ...{ name: "", kind: "field", signature: "", parent: null, enclosing: null, namespace: null },
      ...{ parameters: null, returnType: null, doc: null },
      ...{ start: at, end, leadStart: at, startLine: line, nameLine: line, endLine: this.lineAt(end - 1) },
    };
  }
}
