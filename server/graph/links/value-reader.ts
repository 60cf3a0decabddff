import type { Conventions } from "../../languages/conventions.ts";
import type { ArgumentName } from "../../languages/framework.ts";
import { conventionsOf, languageById } from "../../languages/registry.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { SymbolKind } from "../../protocol/symbols.ts";
import type { Among, CodeFile, CodeIndex, LocatedSymbol, NameRole } from "../../store/code-index.ts";
import type { FileRecord } from "../../store/format/file-record.ts";
import { ANONYMOUS, isCallableKind, isDataKind, isTypeKind, type LocalFact, type Span } from "../../syntax/facts.ts";
import { occurrencesOf } from "../../syntax/mentions.ts";
import { contains } from "../../syntax/offsets.ts";
import { type Expression, memberOf, resultOf, UNKNOWN } from "../../syntax/trees.ts";
import type { CallGraph } from "../call-graph.ts";
import { memo } from "../memo.ts";
import type { UseSite } from "../uses/sites.ts";
import { CallText, type Step } from "./call-text.ts";

/** A piece of a file. */
export interface Extent extends Span {
  path: string;
}

export interface Handling {
  /** Null if it is none of the project's code. */
  handler: LocatedSymbol | null;
  isInline?: boolean;
}

/** The indexed files. */
export interface LinkedFiles {
  code: CodeIndex;
  paths(): string[];
  describe(path: string): Pick<FileRecord, "id" | "language" | "sourceType"> | undefined;
}

/** A text with its brackets takes several times the room of its file. */
const MAX_TEXTS_KEPT = 300;
const MAX_ENTRY_LENGTH = 1000;

/** What the readers of routes and links ask about one version of the code: where a name is used, and what it is set to. */
export class ValueReader {
  readonly code: CodeIndex;
  /** How often a name was resolved, which may take other files into account. */
  lookups = 0;
  private readonly texts = new Map<string, CallText>();
  private sortedPaths: string[] | undefined;
  private outsideTests: string[] | undefined;
  private byLanguage: Map<string | null, string[]> | undefined;

  constructor(
    private readonly files: LinkedFiles,
    private readonly calls: CallGraph,
  ) {
    this.code = files.code;
  }

  get graph(): CallGraph {
    this.lookups++;
    return this.calls;
  }

  epochOf(path: string): number {
    return this.calls.epochOf(path);
  }

  get paths(): string[] {
    this.sortedPaths ??= this.files.paths().sort();
    return this.sortedPaths;
  }

  get pathsOutsideTests(): string[] {
    this.outsideTests ??= this.paths.filter((path) => !this.isTest(path));
    return this.outsideTests;
  }

  readonly isTest = (path: string): boolean => this.files.describe(path)?.sourceType === "test";

  /** It changes with the file's content. */
  idOf(path: string): number | undefined {
    return this.files.describe(path)?.id;
  }

  languageOf(path: string): string | null {
    return this.files.describe(path)?.language ?? null;
  }

  pathsIn(language: string): string[] {
    this.byLanguage ??= groupBy(this.paths, (path) => this.languageOf(path));
    return this.byLanguage.get(language) ?? [];
  }

  /** The files whose code refers to a word, and unless `inCodeOnly` those that define it, or have it in a string or in markup. */
  pathsWith(word: string, inCodeOnly = false, among?: Among): string[] {
    const roles: NameRole[] = inCodeOnly ? ["refers"] : ["refers", "mentions", "defines"];
    return roles.flatMap((role) => this.code.filesWith(role, word, among)).map(({ path }) => path);
  }

  source(path: string): string {
    return this.texts.get(path)?.text ?? this.code.textOf(path) ?? "";
  }

  text(path: string): CallText {
    if (this.texts.size > MAX_TEXTS_KEPT) this.texts.clear();
    return memo(this.texts, path, () => {
      const text = this.code.textOf(path) ?? "";
      const code = languageById(this.code.file(path)?.language ?? null)?.codeIn?.(text);
      return new CallText(text, this.code.rangesOf(path)?.nonCode ?? [], this.conventionsIn(path), code);
    });
  }

  /** The digest is the cheapest part of a file to read. */
  imports({ path }: Pick<CodeFile, "path">, module: RegExp): boolean {
    const { imports = [] } = this.code.digestOf(path) ?? {};
    return imports.some((fact) => module.test(fact.module));
  }

  lineAt(path: string, offset: number): number {
    return this.text(path).lineAt(offset);
  }

  conventionsIn(path: string): Conventions {
    return conventionsOf(this.code.file(path)?.language ?? null);
  }

  holdsFunction(extent: Extent): boolean {
    return this.conventionsIn(extent.path).functionLiteral?.test(this.text(extent.path).code(extent)) === true;
  }

  /** Not only a literal with one inside it. */
  isFunction(extent: Extent): boolean {
    return !"{[".includes(this.text(extent.path).masked.charAt(extent.start)) && this.holdsFunction(extent);
  }

  /** The innermost definition that holds an offset, or has it among its decorators. */
  holderOf(path: string, offset: number): LocatedSymbol | undefined {
    const symbol = this.code.symbolsOf(path).findLast(({ leadStart, end }) => leadStart <= offset && offset < end);
    return symbol && { path, language: this.languageOf(path), symbol };
  }

  ownerOf(member: LocatedSymbol | undefined): LocatedSymbol | undefined {
    if (!member?.symbol.parent) return undefined;
    const symbol = this.code.symbolsOf(member.path)[member.symbol.enclosing ?? -1];
    return symbol ? { ...member, symbol } : this.graph.owners(member)[0];
  }

  ancestorsOf(type: LocatedSymbol): LocatedSymbol[] {
    return isTypeKind(type.symbol.kind) ? this.graph.ancestors(type) : [];
  }

  callersOf(callee: LocatedSymbol, limit: number): UseSite[] {
    return this.graph.callers(callee, limit).sites;
  }

  /** The types of an expression's value, or else the symbols that it names. */
  meaningsOf(extent: Extent): LocatedSymbol[] {
    const { path, start, end } = extent;
    const text = this.text(path);
    const chain = text.chainEndingAt(end).reduce((before: Expression, { name, start, args }, position) => {
      const named = position > 0 ? memberOf(before, name) : text.masked[start - 1] === "@" ? `@${name}` : name;
      return args ? resultOf(named) : named;
    }, UNKNOWN);
    const meanings = this.meaningsOfExpression(path, start, chain);
    if (meanings.length > 0) return meanings;
    // `Order.objects.filter(…)` and `new Paid { … }` are about the type that they start with.
    const head = { path, start, end: start + (/^[^({<]*/.exec(text.code(extent))?.[0].length ?? 0) };
    return this.symbolsNamedIn(head)
      .filter(({ symbol }) => isTypeKind(symbol.kind))
      .slice(-1);
  }

  meaningsOfExpression(path: string, offset: number, expression: Expression): LocatedSymbol[] {
    return this.graph.meanings(path, offset, expression);
  }

  /** An argument of the call that made a call's receiver, as in `api = axios.create({ baseURL })`. */
  argumentOfMaker(path: string, call: Step, name: ArgumentName): Extent | undefined {
    const receiver = this.text(path).receiverOf(call).at(-1);
    const value = receiver && !receiver.args ? this.valueOf(path, receiver) : undefined;
    const maker = value && this.text(value.path).chainEndingAt(value.end).at(-1);
    const argument = value && maker?.args && this.text(value.path).argument(maker.args, name);
    return argument ? { ...argument, path: value.path } : undefined;
  }

  /** The project's symbols that the names in a piece of code are known to mean, in the order of the text. */
  symbolsNamedIn({ path, start, end }: Extent): LocatedSymbol[] {
    return this.graph.links(path, { start, end }, "resolved").map(({ target }) => target);
  }

  localAt(path: string, { name, start }: Step): LocalFact | undefined {
    const file = this.code.file(path);
    if (!file || this.text(path).signBefore(start) === ".") return undefined;
    return this.code
      .usage(file)
      .locals.findLast((local) => local.name === name && local.at <= start && contains(local.scope, start));
  }

  /** The expression that a variable is first set to. */
  valueOf(path: string, step: Step): Extent | undefined {
    const local = this.localAt(path, step);
    if (local) return local.kind === "variable" ? this.assignedBefore(path, local) : undefined;
    const variable = this.symbolsNamedIn({ path, start: step.start, end: step.start + 1 }).findLast(({ symbol }) =>
      isDataKind(symbol.kind),
    );
    if (!variable) return undefined;
    const { symbol } = variable;
    const text = this.text(variable.path);
    // A field's span may end before its value, and a key of a literal has no sign of assignment.
    const [whole = symbol] = text.split(
      { start: symbol.start, end: Math.max(symbol.end, text.masked.indexOf("\n", symbol.end)) },
      ";",
    );
    const entry = symbol.kind === "field" && !symbol.declared && text.argument([symbol], symbol.name);
    if (entry) return { ...entry, path: variable.path };
    return this.assignedIn({ ...symbol, path: variable.path }) ?? this.assignedIn({ ...whole, path: variable.path });
  }

  /** What follows each `return` of a function, or else its arrow. */
  returnedBy({ path, symbol }: LocatedSymbol): Extent[] {
    const text = this.text(path);
    const signs = [...text.code(symbol).matchAll(/\breturn\b/g)];
    return (signs.length > 0 ? signs : [...text.code(symbol).matchAll(/=>(?!\s*\{)/g)].slice(0, 1)).flatMap((sign) => {
      const [line] = text.split({ start: symbol.start + sign.index + sign[0].length, end: symbol.end }, "\n");
      const [value] = line ? text.split(line, ";") : [];
      return value ? { ...value, path } : [];
    });
  }

  /** The function that an argument hands over, through whatever wraps it. */
  handlerIn(extent: Extent): Handling {
    if (this.holdsFunction(extent)) return this.inlineHandler(extent);
    const named = this.symbolsNamedIn(extent).filter(({ symbol }) => symbol.kind !== "constructor");
    const handler =
      named.findLast(({ symbol }) => isCallableKind(symbol.kind)) ??
      named.findLast(({ symbol }) => isTypeKind(symbol.kind)) ??
      (this.text(extent.path).code(extent).includes("(") ? undefined : named.at(-1));
    return { handler: handler ?? null };
  }

  inlineHandler(extent: Extent): Handling {
    return { handler: this.symbolAt(extent, ANONYMOUS, "function"), isInline: true };
  }

  /** A symbol for something that the index has none for. An empty extent stands for the rest of its line. */
  symbolAt({ path, start, end: given }: Extent, name: string, kind: SymbolKind): LocatedSymbol {
    const { text } = this.text(path);
    const lineEnd = start + text.slice(start, start + MAX_ENTRY_LENGTH).search(/\r?\n|$/);
    const end = Math.min(text.trimEnd().length, kind === "function" ? given : Math.max(given, lineEnd));
    const startLine = this.lineAt(path, start);
    const endLine = this.lineAt(path, Math.max(start, end - 1));
    const unset = { parent: null, enclosing: null, namespace: null, parameters: null, returnType: null, doc: null };
    const place = { start, end, leadStart: start, startLine, endLine, nameLine: startLine };
    const signature = kind === "function" ? "" : `${kind} ${name}`;
    return {
      path,
      language: this.languageOf(path),
      symbol: { ...unset, ...place, name, kind, signature },
      isStandIn: true,
    };
  }

  /** The definition that a decorator or an annotation stands on. */
  decoratedAt({ path, language }: CodeFile, offset: number): LocatedSymbol | undefined {
    const line = this.lineAt(path, offset);
    const symbol = this.code
      .symbolsOf(path)
      .findLast(({ leadStart, end, nameLine }) => leadStart <= offset && offset < end && line <= nameLine);
    return symbol && { path, language, symbol };
  }

  /** A local is recorded at the end of its value. */
  private assignedBefore(path: string, { name, at, scope }: LocalFact): Extent | undefined {
    const text = this.text(path);
    const isDeclaration = (start: number): boolean =>
      /^[^=;(){}\n+]*=(?![=>])/.test(text.masked.slice(start, start + 200)) && text.signBefore(start) !== ".";
    const starts = [...occurrencesOf(name, text.code({ start: scope.start, end: at }))];
    const start = starts.map((offset) => scope.start + offset).findLast(isDeclaration);
    return start === undefined ? undefined : this.assignedIn({ path, start, end: at });
  }

  private assignedIn({ path, start, end }: Extent): Extent | undefined {
    const text = this.text(path);
    // A later sign that is part of an operator, such as `==` or `=>`, belongs to the value.
    const values = text.split({ start, end }, "=").slice(1);
    const last = values.findLast(
      (each) => /[^=!<>]=\s*$/.test(text.masked.slice(start, each.start)) && text.masked[each.start] !== ">",
    );
    const [value] = last ? text.split({ start: last.start, end }, ";") : [];
    return value && { ...value, path };
  }
}

/** Whether a text may import a module that fits. A module's parts are joined in the text by its language's own sign. */
export function mayImport(text: string, module: RegExp): boolean {
  return new RegExp(module.source.replace(/(?<!\[)\^|\$/g, "").replaceAll("\\.", "\\W+")).test(text);
}
