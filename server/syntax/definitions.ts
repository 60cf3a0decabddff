import { SYMBOL_KINDS, type SymbolKind } from "../protocol/symbols.ts";
import { clip } from "../render/budget.ts";
import { type Capture, type Captures, nameStart } from "./captures.ts";
import { docText } from "./doc-text.ts";
import { isCallableKind, isTypeKind, type NamespaceFact, type Span, type SymbolFact } from "./facts.ts";
import { type Frame, Frames, isLocalFrame, isTypeFrame } from "./frames.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import { bareName } from "./names.ts";
import { innermostAt, outermostFirst } from "./offsets.ts";
import { type Preamble, PreambleReader } from "./preambles.ts";
import { type SourceText, unquote } from "./source-text.ts";
import type { TreeReader } from "./tree-reader.ts";

/** A field's first line may hold a long initial value. */
const MAX_MINOR_SIGNATURE = 120;

interface CapturedDefinition {
  symbol: SymbolFact;
  capture: Capture;
  decorators: string;
}

/** Walks a file's definitions and scopes from the outside in, and so learns what encloses what. */
export class Outline {
  readonly definitions: CapturedDefinition[] = [];
  readonly frames: Frames;
  /** Variables that turned out to be locals or fields, in those roles. `parts.body` is the whole declaration. */
  readonly demoted: Capture[] = [];
  /** Later assignments to variables at the top level, each as its name. */
  readonly reassignments: Capture[] = [];
  private readonly preambles: PreambleReader;
  private readonly topLevelVariables = new Set<string>();

  constructor(
    private readonly language: LanguageSyntax,
    private readonly source: SourceText,
    private readonly trees: TreeReader,
    private readonly namespaces: NamespaceFact[],
    captures: Captures,
    importedNames: ReadonlySet<number>,
  ) {
    this.frames = new Frames(source.text.length);
    this.preambles = new PreambleReader(source, captures);
    const written = captures.distinct("definition").filter((capture) => !importedNames.has(nameStart(capture)));
    const definitions = language.clauses ? joinClauses(written, source, language.rules.overloads) : written;
    const others = ["extension", "lambda", "scope"].flatMap((role) => captures.all(role));
    let current = this.frames.file;
    for (const capture of [...definitions, ...others].sort(outermostFirst)) {
      const outer = this.frames.nearest(current, (frame) => encloses(frame, capture)) ?? this.frames.file;
      const frame = capture.role.startsWith("definition.") ? this.define(capture, outer) : this.open(capture, outer);
      if (frame) this.frames.add(frame);
      current = frame ?? outer;
    }
  }

  private open(capture: Capture, outer: Frame): Frame | undefined {
    const { start, end, role, node } = capture;
    const frame = { start, end, node, outer, enclosing: outer.enclosing, bases: [] };
    if (role === "extension") return { ...frame, role, owner: bareName(this.source.part(capture, "owner") ?? "") };
    // The lambda in `const f = () => {}` is the function itself, and so is a function's or a module's outermost block.
    const isOwnBody =
      outer.symbol &&
      (isCallableKind(outer.symbol.kind) || (outer.symbol.kind === "module" && role === "scope")) &&
      end === outer.end;
    const isCurried = role === "lambda" && outer.parameters !== undefined && start >= outer.parameters.end;
    return isOwnBody && !isCurried ? undefined : { ...frame, role: role === "lambda" ? role : "scope" };
  }

  private define(capture: Capture, outer: Frame): Frame | undefined {
    const name = unquote(this.source.part(capture, "name") ?? "");
    const written = SYMBOL_KINDS.find((kind) => capture.role === `definition.${kind}`);
    if (!written) throw new Error(`The ${this.language.id} query has an unknown capture: @${capture.role}`);
    if (!name || name === "_" || this.demote(capture, written, name, outer)) return undefined;
    const symbol = this.describe(capture, written, name, outer);
    const ownsMembers = isTypeKind(symbol.kind) || symbol.kind === "module";
    return {
      start: capture.start,
      end: capture.end,
      node: capture.node,
      outer,
      role: "definition",
      symbol,
      enclosing: this.definitions.length - 1,
      ...(ownsMembers && { owner: name }),
      parameters: capture.parts.parameters,
      bases: [],
    };
  }

  /** True if the variable is no symbol: a local, a field, or a second assignment to one at the top level. */
  private demote(capture: Capture, kind: SymbolKind, name: string, outer: Frame): boolean {
    if (kind !== "variable" && kind !== "constant") return false;
    const isField = kind === "variable" && isTypeFrame(outer);
    if (isField || isLocalFrame(outer)) {
      const parts = { ...capture.parts, body: capture };
      this.demoted.push({ ...capture, ...capture.parts.name, parts, role: isField ? "field" : "local" });
      return true;
    }
    const key = `${outer.start} ${innermostAt(this.namespaces, capture.start)?.name} ${this.source.part(capture, "owner")} ${name}`;
    const isRepeat = this.topLevelVariables.has(key);
    if (isRepeat) this.reassignments.push({ ...capture, ...capture.parts.name });
    this.topLevelVariables.add(key);
    return isRepeat;
  }

  /** What a minor symbol or an extension has in common with a definition. It encloses nothing, and so is no frame. */
  describeMinor(name: string, kind: SymbolKind, span: Span, nameAt: number): Omit<CapturedDefinition, "capture"> {
    const { source } = this;
    const preamble = this.preambles.read(span, Infinity);
    const { start, end, leadStart, comments, decorators } = preamble;
    const symbol: SymbolFact = {
      name,
      kind,
      parent: null,
      enclosing: this.frames.at(nameAt).enclosing,
      namespace: innermostAt(this.namespaces, start)?.name || null,
      signature: clip(source.phrase(source.firstLineOf(preamble)), MAX_MINOR_SIGNATURE).replace(/ ?[{;,]$/, ""),
      parameters: null,
      returnType: null,
      doc: this.docOf(comments),
      start,
      end,
      leadStart,
      startLine: source.lineAt(start),
      endLine: source.lineAt(end - 1),
      nameLine: source.lineAt(Math.max(nameAt, start)),
    };
    return { symbol, decorators };
  }

  private describe(capture: Capture, written: SymbolKind, name: string, outer: Frame): SymbolFact {
    const { source } = this;
    const previous = this.definitions.at(-1);
    const preamble = this.preambles.read(capture, previous ? nameStart(previous.capture) : -1);
    const owner = source.part(capture, "owner");
    // The methods of an object belong to the variable that holds it.
    const holder = written === "method" && !isLocalFrame(outer) ? outer.symbol?.name : undefined;
    const parent = owner ? bareName(owner) : (outer.owner ?? holder ?? null);
    const kind = this.kindOf(written, name, parent, owner !== null || isTypeFrame(outer));
    const symbol: SymbolFact = {
      name,
      kind,
      parent,
      enclosing: outer.enclosing,
      namespace: innermostAt(this.namespaces, capture.start)?.name || null,
      signature: this.signatureOf(capture, preamble, kind),
      parameters: capture.parts.parameters || isCallableKind(kind) ? [] : null,
      returnType: source.typeText(capture),
      doc: this.docOf(capture.parts.doc ? [source.slice(capture.parts.doc)] : preamble.comments),
      start: preamble.start,
      end: preamble.end,
      leadStart: preamble.leadStart,
      startLine: source.lineAt(preamble.start),
      endLine: source.lineAt(preamble.end - 1),
      nameLine: source.lineAt(Math.max(nameStart(capture), preamble.start)),
    };
    if (owner && capture.parts.receiver) symbol.qualifiedParent = this.trees.expressionOf(capture.parts.receiver);
    if (symbol.returnType) symbol.declared = this.trees.declaredType(capture);
    if (isLocalFrame(outer)) symbol.scope = { start: outer.start, end: outer.end };
    this.definitions.push({ symbol, capture, decorators: preamble.decorators });
    return symbol;
  }

  private kindOf(written: SymbolKind, name: string, parent: string | null, isMember: boolean): SymbolKind {
    if (!isMember || (written !== "function" && written !== "method")) return written;
    const { constructors, overloads } = this.language.rules;
    return constructors?.includes(name) || (overloads && name === parent) ? "constructor" : "method";
  }

  private signatureOf(capture: Capture, preamble: Preamble, kind: SymbolKind): string {
    const { body, parameters } = capture.parts;
    const isOnlyHeader =
      kind === "type" ? !this.source.slice(preamble).includes("{") : isCallableKind(kind) && parameters !== undefined;
    const header = body
      ? { start: preamble.start, end: body.start }
      : isOnlyHeader
        ? preamble
        : this.source.firstLineOf(preamble);
    return this.source.phrase(header).replace(/(?: =)? ?(?:[{:;=,]|=>)$/, "");
  }

  private docOf(comments: string[]): string | null {
    if (comments.length === 0) return null;
    const doc = docText(comments);
    return (this.language.cleanDoc?.(doc) ?? doc) || null;
  }
}

/** The names in `var a, b = 1, 2` share one node, and neither encloses the other. */
function encloses(frame: Frame, capture: Capture): boolean {
  const isTwin = frame.start === capture.start && frame.end === capture.end && capture.role.startsWith("definition.");
  return capture.end <= frame.end && capture.start < frame.end && !isTwin;
}

/** Joins the clauses of each function into one definition. With `byArity`, another number of parameters is another function. */
function joinClauses(definitions: Capture[], source: SourceText, byArity = false): Capture[] {
  const identity = (clause: Capture): string =>
    `${source.part(clause, "name")}/${byArity && (clause.parts.parameters?.node.namedChildCount ?? 0)}`;
  const byNextStart = new Map<number, Capture>();
  return definitions.filter((clause) => {
    const first = byNextStart.get(clause.start);
    const continues = first !== undefined && identity(first) === identity(clause);
    if (continues) {
      // A type signature has no body: all that follows it is one.
      first.parts = { ...clause.parts, body: { ...clause, start: first.end }, ...first.parts };
      first.end = clause.end;
    }
    byNextStart.set(source.skipBlank(clause.end), continues ? first : clause);
    return !continues;
  });
}
