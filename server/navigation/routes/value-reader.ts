import type { CallGraph } from "../../graph/call-graph.ts";
import { memo } from "../../graph/memo.ts";
import type { Conventions } from "../../languages/conventions.ts";
import { conventionsOf } from "../../languages/registry.ts";
import type { CodeFile, CodeIndex, LocatedSymbol } from "../../store/code-index.ts";
import { ANONYMOUS, isCallableKind, isDataKind, isTypeKind, type LocalFact, type Span } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import { FileText } from "../files/file-text.ts";
import { CallText, type Step } from "./call-text.ts";
import type { Route } from "./route.ts";

/** A piece of a file. */
export interface Extent extends Span {
  path: string;
}

/** Constants that are defined by other constants are followed so far. */
const MAX_DEPTH = 5;
const STRING = /^([a-zA-Z@$]{0,2})#*(["'`])(.*)\2#*$/s;

/** What the readers of routes ask about the code: what a name is set to, and what text an expression comes to. */
export class ValueReader {
  private readonly texts = new Map<string, CallText>();
  private readonly lines = new Map<string, FileText>();

  constructor(
    readonly code: CodeIndex,
    readonly graph: CallGraph,
    readonly isTest: (path: string) => boolean,
  ) {}

  text(path: string): CallText {
    const read = (): CallText => new CallText(this.code.textOf(path) ?? "", this.code.rangesOf(path)?.nonCode ?? []);
    return memo(this.texts, path, read);
  }

  lineAt(path: string, offset: number): number {
    return memo(this.lines, path, () => new FileText(this.text(path).text)).lineAt(offset);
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

  /** The texts that an expression stands for: one, or one for each item of a list. None if it is not known to be text. */
  strings(extent: Extent, depth = 0): string[] {
    const text = this.text(extent.path);
    const items = text.items(extent);
    if (items[0] !== extent) return items.flatMap((item) => this.strings({ ...item, path: extent.path }, depth));
    const terms = text.split(extent, "+").map((term) => ({ ...term, path: extent.path }));
    const known = terms.map((term) => this.string(term, depth));
    if (known.every((each) => each === undefined)) return [];
    return [terms.map((term, position) => known[position] ?? this.unknown(term)).join("")];
  }

  /** How a path shows a part that is only known when the program runs. */
  unknown(extent: Extent): string {
    return `<<${this.text(extent.path)
      .slice(extent)
      .replace(/[\s/<>]+/g, " ")
      .slice(0, 40)}>>`;
  }

  /** The function that an argument hands over, through whatever wraps it. */
  handlerIn(extent: Extent): Pick<Route, "handler" | "isInline"> {
    if (this.holdsFunction(extent)) return this.inlineHandler(extent);
    const named = this.symbolsNamedIn(extent).filter(({ symbol }) => symbol.kind !== "constructor");
    const handler =
      named.findLast(({ symbol }) => isCallableKind(symbol.kind)) ??
      named.findLast(({ symbol }) => isTypeKind(symbol.kind)) ??
      (this.text(extent.path).code(extent).includes("(") ? undefined : named.at(-1));
    return { handler: handler ?? null };
  }

  inlineHandler({ path, start, end }: Extent): Pick<Route, "handler" | "isInline"> {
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

  private string(term: Extent, depth: number): string | undefined {
    if (depth > MAX_DEPTH) return undefined;
    const text = this.text(term.path);
    const [, prefix = "", quote, content] = STRING.exec(text.slice(term)) ?? [];
    if (content === undefined) {
      const last = /^[\p{L}\p{N}_$.:]+$/u.test(text.code(term)) ? text.chainEndingAt(term.end).at(-1) : undefined;
      const value = last && this.valueOf(term.path, last);
      return value && this.strings(value, depth + 1)[0];
    }
    const { interpolation } = this.conventionsIn(term.path);
    if (!interpolation?.opening.test(prefix + quote)) return content;
    const contentStart = term.start + text.slice(term).indexOf(quote ?? "") + 1;
    const filled = content.replace(interpolation.hole, (whole: string, inner: string, at: number) => {
      const end = contentStart + at + whole.length - 1;
      const expression = { path: term.path, start: end - inner.length, end };
      return this.string(expression, depth + 1) ?? this.unknown(expression);
    });
    return filled.replace(/\{\{(.*?)\}\}/g, "{$1}");
  }

  /** A local is recorded at the end of its value. */
  private assignedBefore(path: string, { name, at, scope }: LocalFact): Extent | undefined {
    const text = this.text(path);
    const isDeclaration = (step: Step): boolean =>
      /^[^=;(){}\n]*=(?![=>])/.test(text.masked.slice(step.start, step.start + 200)) &&
      text.signBefore(step.start) !== ".";
    const declared = text.steps([name], { start: scope.start, end: at }).findLast(isDeclaration);
    return declared && this.assignedIn({ path, start: declared.start, end: at });
  }

  private assignedIn({ path, start, end }: Extent): Extent | undefined {
    const text = this.text(path);
    const [, ...values] = text.split({ start, end }, "=");
    const [value] = values.length > 0 ? text.split({ start: values.at(-1)?.start ?? end, end }, ";") : [];
    return value && { ...value, path };
  }
}
