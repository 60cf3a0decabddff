import type { Conventions } from "../../languages/conventions.ts";
import { conventionsOf, languageById } from "../../languages/registry.ts";
import type { CodeFile, CodeIndex, LocatedSymbol } from "../../store/code-index.ts";
import { ANONYMOUS, isCallableKind, isDataKind, isTypeKind, type LocalFact, type Span } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import type { CallGraph } from "../call-graph.ts";
import { memo } from "../memo.ts";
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
  paths(): Iterable<string>;
  isTest(path: string): boolean;
}

/** What the readers of routes and links ask about one version of the code: where a name is used, and what it is set to. */
export class ValueReader {
  readonly code: CodeIndex;
  readonly isTest: (path: string) => boolean;
  private readonly texts = new Map<string, CallText>();
  private sortedPaths: string[] | undefined;

  constructor(
    private readonly files: LinkedFiles,
    readonly graph: CallGraph,
  ) {
    this.code = files.code;
    this.isTest = files.isTest;
  }

  get paths(): string[] {
    this.sortedPaths ??= [...this.files.paths()].sort();
    return this.sortedPaths;
  }

  text(path: string): CallText {
    return memo(this.texts, path, () => {
      const text = this.code.textOf(path) ?? "";
      const code = languageById(this.code.file(path)?.language ?? null)?.codeIn?.(text);
      return new CallText(text, this.code.rangesOf(path)?.nonCode ?? [], this.conventionsIn(path), code);
    });
  }

  /** The digest is the cheapest part of a file to read. */
  imports({ path }: CodeFile, module: RegExp): boolean {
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
    return variable && this.assignedIn({ ...variable.symbol, path: variable.path });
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

  inlineHandler({ path, start, end }: Extent): Handling {
    const startLine = this.lineAt(path, start);
    const endLine = this.lineAt(path, Math.max(start, end - 1));
    const unset = { parent: null, enclosing: null, namespace: null, parameters: null, returnType: null, doc: null };
    const place = { start, end, leadStart: start, startLine, endLine, nameLine: startLine };
    const symbol = { ...unset, ...place, name: ANONYMOUS, kind: "function", signature: "" } as const;
    return { handler: { path, language: this.code.file(path)?.language ?? null, symbol }, isInline: true };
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
    const isDeclaration = (step: Step): boolean =>
      /^[^=;(){}\n+]*=(?![=>])/.test(text.masked.slice(step.start, step.start + 200)) &&
      text.signBefore(step.start) !== ".";
    const declared = text.steps([name], { start: scope.start, end: at }).findLast(isDeclaration);
    return declared && this.assignedIn({ path, start: declared.start, end: at });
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
