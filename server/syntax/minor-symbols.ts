import { groupBy } from "../platform/group-by.ts";
import type { SymbolKind } from "../protocol/symbols.ts";
import type { BindingReader } from "./bindings.ts";
import { type Capture, type Captures, nameStart, spanOf } from "./captures.ts";
import type { Outline } from "./definitions.ts";
import type { ExpectedTypes } from "./expected-types.ts";
import { ANONYMOUS, type CodeFacts, isConstructorFunction, type Span, type SymbolFact } from "./facts.ts";
import { type Frame, isLocalFrame, isTypeFrame } from "./frames.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import { contains, innermostAt, outermostFirst } from "./offsets.ts";
import type { SourceText } from "./source-text.ts";
import type { TreeReader } from "./tree-reader.ts";
import { type Expression, isUnknown, pathOf, type Type } from "./trees.ts";

/** Modifiers that a pattern's captures leave out. */
const MODIFIERS_BEFORE = /(?<=(?<words>(?:\b\w{1,20} ){0,5}))/y;

/** Reads fields, the keys of objects, and the bodies that hold members without being symbols. */
export class MinorSymbolReader {
  /** Where their names are declared. An assignment that implies a field is a write too, and is not among these. */
  readonly declared = new Set<number>();
  private readonly found: { symbol: SymbolFact; decorators: string }[] = [];
  /** The keys of the literals that are types of their own. */
  private readonly ownKeys: Capture[] = [];
  private readonly methodStarts = new Set<number>();
  private readonly exported: Set<number>;
  private readonly anonymous: SymbolFact[] = [];
  /** The outline's symbols, by their owner and name, and by where the name starts. */
  private readonly outlined = new Set<string | number>();

  constructor(
    private readonly language: LanguageSyntax,
    private readonly source: SourceText,
    private readonly captures: Captures,
    private readonly outline: Outline,
    private readonly trees: TreeReader,
    private readonly bindings: BindingReader,
  ) {
    for (const { symbol, capture } of outline.definitions) {
      this.outlined.add(nameStart(capture));
      if (symbol.kind === "method") this.methodStarts.add(capture.start);
      if (symbol.parent || (!symbol.scope && symbol.kind !== "method"))
        this.outlined.add(`${symbol.parent} ${symbol.name}`);
    }
    this.exported = captures.starts("export");
    this.readAnonymousTypes();
  }

  /** Comes first, since values are read as these objects. A literal of a stated type only implements that. */
  findObjects(expected: ExpectedTypes): void {
    const { trees } = this;
    const nested = new Set<number | undefined>();
    const spreads = this.captures.starts("spread");
    const maps = this.captures.starts("map");
    const keysByOwner = groupBy(this.captures.all("key"), ({ parts }) => parts.owner?.start);
    for (const object of this.captures.distinct("object")) {
      const entries = trees.children(object.node);
      if (entries.length === 0) continue;
      const isMap = maps.has(object.start);
      if (isMap || nested.has(object.start) || expected.isNamed(object)) {
        const spread = entries.filter(({ startIndex }) => spreads.has(startIndex)).reverse();
        this.addAnonymous(
          object,
          spread.map((entry) => ({ is: "typeof", value: trees.expression(entry.lastNamedChild) })),
        );
        trees.objectStarts.add(object.start);
        for (const key of keysByOwner.get(object.start) ?? []) {
          this.ownKeys.push(key);
          if (!isMap) nested.add(key.parts.value?.start);
        }
      } else if (entries.some(({ startIndex }) => this.methodStarts.has(startIndex))) {
        this.addImplementation(object, expected.of(object.node));
      }
    }
  }

  read(variables: Capture[]): Pick<CodeFacts, "minorSymbols" | "extensions"> {
    this.anonymous.sort(outermostFirst);
    this.readFields();
    this.readKeys();
    for (const variable of variables) {
      const name = this.source.phrase(variable);
      if (this.outlined.has(`null ${name}`)) continue;
      this.outlined.add(`null ${name}`);
      this.bind(this.add(name, "variable", this.declarationOf(variable), variable.start), variable);
    }
    for (const wrapped of this.captures.distinct("wrapped")) {
      const frame = this.outline.frames.at(wrapped.start);
      if (!isLocalFrame(frame)) continue;
      const symbol = this.add(this.source.phrase(wrapped), "function", this.declarationOf(wrapped), wrapped.start);
      symbol.scope = { start: frame.start, end: frame.end };
    }
    this.found.sort((a, b) => outermostFirst(a.symbol, b.symbol));
    this.nameOwnersOfAnonymous();
    return {
      minorSymbols: this.found.flatMap(({ symbol, decorators }) => [symbol, ...this.accessorsOf(symbol, decorators)]),
      extensions: [...this.namedExtensions(), ...this.anonymous].sort(outermostFirst),
    };
  }

  private readAnonymousTypes(): void {
    for (const [first, ...others] of groupBy(this.captures.all("anonymous"), ({ start }) => start).values()) {
      if (first)
        this.addAnonymous(
          first,
          [first, ...others].flatMap((match) => this.trees.declaredType(match) ?? []),
        );
    }
  }

  private addImplementation(object: Span, expected: Expression): void {
    if (isUnknown(expected)) return;
    if (typeof expected === "object" && expected.is === "typed") this.addAnonymous(object, [expected.type]);
    else this.addAnonymous(object, []).values = [{ expression: expected, at: object.start - 1 }];
  }

  private addAnonymous(span: Span, bases: Type[]): SymbolFact {
    const { symbol } = this.outline.describeMinor(ANONYMOUS, "class", span, span.start);
    const opensBare = symbol.signature.startsWith("{") || symbol.signature === "";
    const names = bases.map((base) => pathOf(base).join(".")).filter(Boolean);
    const signature = opensBare ? ["{…}", ...names].join(": ") : symbol.signature;
    this.anonymous.push(Object.assign(symbol, { signature, doc: null }, bases.length > 0 && { bases }));
    return symbol;
  }

  private namedExtensions(): SymbolFact[] {
    return this.captures.all("extension").flatMap((capture) => {
      const { owner, bases } = this.outline.frames.at(capture.start);
      if (!owner) return [];
      const { symbol } = this.outline.describeMinor(owner, "class", capture, capture.start);
      return { ...symbol, start: capture.start, doc: null, ...(bases.length > 0 && { bases }) };
    });
  }

  /** One for each name in a type: its declaration or else its first assignment, with all that it is set to. */
  private readFields(): void {
    const { source, outline } = this;
    const fields = new Map<string, SymbolFact>();
    const all = [...outline.demoted.filter(({ role }) => role === "field"), ...this.captures.distinct("field")];
    const isImplied = ({ parts }: Capture): boolean => parts.receiver !== undefined;
    for (const capture of all.sort((a, b) => Number(isImplied(a)) - Number(isImplied(b)))) {
      const name = capture.fixed?.name ?? source.phrase(capture);
      const holder = outline.frames.nearest(outline.frames.at(capture.start), holdsFields);
      const inner = innermostAt(this.anonymous, capture.start);
      const isInAnonymous = inner !== undefined && !isImplied(capture) && inner.start > (holder?.start ?? -1);
      const parent = isInAnonymous ? null : (holder?.owner ?? holder?.symbol?.parent ?? holder?.symbol?.name);
      const isMethod = isImplied(capture) ? this.outlined.has(`${parent} ${name}`) : this.outlined.has(capture.start);
      if (parent === undefined || isMethod || name === "_") continue;

      const type = holder && outline.frames.nearest(holder, isTypeFrame);
      const key = `${isInAnonymous ? inner.start : type?.start} ${parent} ${capture.fixed?.name ? capture.start : name}`;
      let field = fields.get(key);
      if (!field) {
        const kind =
          capture.fixed?.kind || (holder?.symbol?.kind === "enum" && !capture.parts.type && !isInAnonymous)
            ? "constant"
            : "field";
        // An embedded type is named once, as the type and as the field.
        const isUseToo = isImplied(capture) || (capture.parts.type && contains(capture.parts.type, capture.start));
        field = this.add(name, kind, this.declarationOf(capture), isUseToo ? -1 : capture.start);
        Object.assign(field, { parent }, isImplied(capture) && { isImplied: true });
        fields.set(key, field);
      }
      this.bind(field, capture);
    }
  }

  private readKeys(): void {
    for (const key of this.ownKeys) {
      const { value } = key.parts;
      if (!value || this.methodStarts.has(key.start) || this.exported.has(value.start)) continue;
      // A key that stands alone is its own value.
      const declaredAt = value.start === key.start ? -1 : key.start;
      this.bind(this.add(this.source.slice(key), "field", { start: key.start, end: value.end }, declaredAt), key);
    }
  }

  /** A member of an anonymous type is called after the field, variable or function that the type stands in. */
  private nameOwnersOfAnonymous(): void {
    const open: SymbolFact[] = [];
    for (const { symbol } of this.found) {
      while ((open.at(-1)?.end ?? Infinity) < symbol.end) open.pop();
      if (symbol.kind === "field" && symbol.parent === null) {
        const frame = this.outline.frames.at(symbol.start);
        const holder =
          open.findLast(({ start }) => start < symbol.start) ??
          this.outline.definitions[symbol.enclosing ?? -1]?.symbol;
        symbol.parent = holder?.name ?? null;
        // What a function takes and returns is known outside it; any other literal in it is its own business.
        const isTaken = frame.symbol && frame.parameters && contains(frame.parameters, symbol.start);
        const isReturned =
          holder?.returnType?.includes("{") || holder?.values?.some(({ expression }) => isObject(expression));
        if (holder?.scope || (isLocalFrame(frame) && !isTaken && !isReturned))
          symbol.scope = { start: frame.start, end: frame.end };
      }
      open.push(symbol);
    }
  }

  private accessorsOf(field: SymbolFact, decorators: string): SymbolFact[] {
    const owner = this.outline.definitions[field.enclosing ?? -1];
    const added = this.language.accessorsOf?.(field, `${owner?.decorators}${decorators}`) ?? [];
    return added.map((accessor) => ({ ...field, ...accessor }));
  }

  private declarationOf(capture: Capture): Span {
    const { body, type, value, element, receiver } = capture.parts;
    if (body) return body;
    const { parent } = capture.node;
    // An enum's member, or a name in a list, is all there is to its declaration.
    const isOwn = parent && (parent.startIndex >= capture.start - 1 || type || value);
    const spans = [capture, isOwn ? spanOf(parent) : [], type ?? [], value ?? element ?? [], receiver ?? []].flat();
    const start = Math.min(...spans.map((span) => span.start));
    MODIFIERS_BEFORE.lastIndex = start;
    const modifiers = MODIFIERS_BEFORE.exec(this.source.text)?.groups?.words ?? "";
    return { start: start - modifiers.length, end: Math.max(...spans.map((span) => span.end)) };
  }

  private bind(symbol: SymbolFact, capture: Capture): void {
    if (!symbol.declared && capture.parts.type) {
      symbol.returnType = this.source.typeText(capture);
      symbol.declared = this.trees.declaredType(capture);
    }
    this.bindings.bind(symbol, capture);
  }

  /** `declaredAt` is -1 where the name is a use as well. */
  private add(name: string, kind: SymbolKind, span: Span, declaredAt: number): SymbolFact {
    const described = this.outline.describeMinor(name, kind, span, declaredAt < 0 ? span.start : declaredAt);
    this.found.push(described);
    this.declared.add(declaredAt);
    return described.symbol;
  }
}

function isObject(expression: Expression): boolean {
  if (typeof expression === "string") return false;
  if (expression.is === "either") return expression.options.some(isObject);
  return expression.is === "typed" && typeof expression.type === "object" && expression.type.is === "anonymous";
}

/** A type, a method of one, or a function that is named like one and so constructs objects. */
function holdsFields(frame: Frame): boolean {
  const { symbol } = frame;
  return isTypeFrame(frame) || Boolean(symbol?.parent) || symbol?.kind === "module" || isConstructorFunction(symbol);
}
