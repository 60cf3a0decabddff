import type { Node } from "web-tree-sitter";
import { groupBy } from "../platform/group-by.ts";
import type { Capture, Captures, NodeSpan } from "./captures.ts";
import type { Span } from "./facts.ts";
import { type Child, collection, type NodeReader } from "./forms.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import type { SourceText } from "./source-text.ts";
import {
  type Expression,
  expressionOfPath,
  isUnknown,
  LITERAL,
  memberOf,
  NOTHING,
  namedType,
  pathOf,
  resultOf,
  type Type,
  UNKNOWN,
  valueOfType,
} from "./trees.ts";

/** Whatever lies deeper is unknown. */
const MAX_DEPTH = 24;

const NAME = String.raw`[\p{L}_$@#][\p{L}\p{N}\p{M}_$@]*`;
const PATH = new RegExp(String.raw`(?:::|\\)?${NAME}(?:(?:\.|::|->|\\)${NAME})*`, "uy");
const SEPARATOR = /\.|::|->|\\/;
const WORD = /[\p{L}\p{N}_$@#][\p{L}\p{N}\p{M}_$@]*/u;
const WORD_CHARACTER = /[\p{L}\p{N}\p{M}_$@#]/u;
const NUMBER = /-?\d\w*(?:\.\d\w*)?/y;
const NULL_WORDS = new Set(["null", "nil", "None", "undefined", "nullptr", "NULL"]);
const EMPTY_TYPES = new Set([...NULL_WORDS, "void", "never", "false"]);

/** Reads expressions and types from the syntax tree, by the language's forms. Asking a node is slow, so plain names are read as text. */
export class TreeReader implements NodeReader {
  /** The starts of the literals that are types of their own. */
  readonly objectStarts = new Set<number>();
  /** The expressions whose meaning the query gave, by where they start and by where they end. */
  private readonly statedByStart: Map<number, Capture[]>;
  private readonly statedByEnd: Map<number, Capture>;
  private readonly stringEnds: Map<number, number>;
  private readonly anonymousEnds: Map<number, number>;
  private readonly typesByText = new Map<string, Type>();
  private readonly accessors: readonly string[];
  private depth = 0;

  constructor(
    private readonly language: LanguageSyntax,
    private readonly source: SourceText,
    captures: Captures,
    private readonly root: Node,
    private readonly keywords: ReadonlySet<string>,
  ) {
    this.accessors = language.accessors ?? ["."];
    this.statedByStart = groupBy([...captures.all("typed"), ...captures.all("same")], ({ start }) => start);
    this.statedByEnd = new Map(captures.all("typed").map((typed) => [typed.end, typed]));
    this.stringEnds = new Map(captures.all("string").map(({ start, end }) => [start, end]));
    this.anonymousEnds = new Map(captures.all("anonymous").map(({ start, end }) => [start, end]));
  }

  expressionOf(part: NodeSpan): Expression {
    const { start, end, node, nodes } = part;
    const stated = this.statedByStart.get(start)?.find((capture) => capture.end === end);
    if (stated?.role === "same") return this.deeper(() => this.expression(stated.parts.value?.node));
    if (stated) return valueOfType(this.declaredType(stated) ?? UNKNOWN);
    const path = this.pathIn(part);
    if (path) return NULL_WORDS.has(path[0] ?? "") && path.length === 1 ? NOTHING : expressionOfPath(path);
    if (this.stringEnds.get(start) === end || this.spans(NUMBER, part)) return LITERAL;
    if (!nodes) return this.byForm(node, UNKNOWN);
    let expression = this.expression(nodes[0]);
    for (const next of nodes.slice(1)) {
      const hasForm = next.type in this.language.forms.expressions;
      const read = hasForm ? this.byForm(next, expression) : this.expression(next);
      // A name is a member of what precedes it.
      expression = typeof read === "string" && read !== expression ? memberOf(expression, read) : read;
    }
    return expression;
  }

  typeOf(part: NodeSpan): Type {
    const text = this.source.slice(part);
    // An anonymous type is known by its place.
    if (text.includes("{")) return this.readType(part);
    const type = this.typesByText.get(text) ?? this.readType(part);
    this.typesByText.set(text, type);
    return type;
  }

  /** Undefined if the capture states none. */
  declaredType({ fixed, parts }: Capture): Type | undefined {
    return fixed?.type ?? (parts.type && this.typeOf(parts.type));
  }

  /** A value of the type that stands before or after a literal: `Cart{…}`, `{…} as Cart`. */
  statedTypeOf({ start, end }: Span): Expression | undefined {
    const stated = this.statedByEnd.get(end) ?? this.statedByStart.get(start)?.[0];
    const type = stated && stated.parts.type?.start !== start ? this.declaredType(stated) : undefined;
    return type && valueOfType(type);
  }

  /** What the name that stands here is a member of; null if it stands alone. */
  receiverOf(name: Span, depth = 0): Expression | null {
    const { source } = this;
    const { text } = source;
    const accessor = this.accessorBefore(name.start);
    if (accessor === undefined) return null;
    let end = source.skipBlankBack(accessor);
    // In `case .red` the type is left out.
    const isApart = end < accessor && source.lineAt(end) === source.lineAt(accessor);
    if (isApart || depth > MAX_DEPTH) return UNKNOWN;
    // A check for null.
    while (end > 0 && "?!&".includes(text.charAt(end - 1))) end = source.skipBlankBack(end - 1);
    const before = this.wordBefore(end, depth);
    if (before) return before;
    const whole = this.expression(this.root.descendantForIndex(Math.max(0, end - 1), name.end));
    const named = typeof whole === "object" && whole.is === "result" ? whole.of : whole;
    if (typeof named === "object" && named.is === "member" && named.name === source.slice(name)) return named.of;
    // Among a macro's arguments, the tree has brackets and nothing else.
    const list = text[end - 1] === ")" ? this.root.descendantForIndex(end - 1, end)?.parent : null;
    const isList = list && text[list.startIndex] === "(" && list.endIndex === end;
    return resultOf((isList && this.wordBefore(list.startIndex, depth)) || UNKNOWN);
  }

  /** The name that ends here, as a member of what precedes it. Undefined if none does, or a keyword such as `await`. */
  private wordBefore(end: number, depth: number): Expression | undefined {
    const { text } = this.source;
    let start = end;
    while (WORD_CHARACTER.test(text.charAt(start - 1))) start--;
    const word = text.slice(start, end);
    if (!/^\D/.test(word)) return undefined;
    const outer = this.receiverOf({ start, end }, depth + 1);
    if (outer === null) return word;
    return this.keywords.has(word) ? undefined : memberOf(outer, word);
  }

  isCollection(node: Node): boolean {
    return this.language.forms.expressions[node.type] === collection;
  }

  expression(node: Node | null | undefined): Expression {
    return node ? this.expressionOf({ start: node.startIndex, end: node.endIndex, node }) : UNKNOWN;
  }

  type(node: Node | null | undefined): Type {
    return node ? this.typeOf({ start: node.startIndex, end: node.endIndex, node }) : UNKNOWN;
  }

  text(node: Node | null | undefined): string {
    return node ? this.source.text.slice(node.startIndex, node.endIndex) : "";
  }

  name(node: Node | null | undefined): string {
    return WORD.exec(this.text(node))?.[0] ?? "";
  }

  children(node: Node | null | undefined): Node[] {
    const all = node?.namedChildren ?? [];
    return all.filter((child): child is Node => child !== null && !this.source.opensComment(child.startIndex));
  }

  child(node: Node, which: Child): Node | null {
    return typeof which === "string" ? node.childForFieldName(which) : (this.children(node).at(which) ?? null);
  }

  private byForm(node: Node, before: Expression): Expression {
    const form = this.language.forms.expressions[node.type];
    if (!form) return UNKNOWN;
    if (form === collection && this.objectStarts.has(node.startIndex))
      return valueOfType({ is: "anonymous", at: node.startIndex });
    return this.deeper(() => form(node, this, before));
  }

  private readType(part: NodeSpan): Type {
    const path = this.pathIn(part);
    if (path) return EMPTY_TYPES.has(path[0] ?? "") && path.length === 1 ? NOTHING : namedType(path);
    let type: Type = UNKNOWN;
    for (const node of part.nodes ?? [part.node]) type = this.nextType(node, type);
    return type;
  }

  private nextType(node: Node, before: Type): Type {
    const start = node.startIndex;
    if (this.anonymousEnds.get(start) === node.endIndex) return { is: "anonymous", at: start };
    const form = this.language.forms.types?.[node.type];
    if (form) return this.deeper(() => form(node, this, before));
    const path = this.pathIn({ start, end: node.endIndex });
    if (!path) return before;
    return isUnknown(before) ? this.type(node) : namedType([...pathOf(before), ...path]);
  }

  private deeper<Tree>(read: () => Tree): Tree | typeof UNKNOWN {
    if (this.depth > MAX_DEPTH) return UNKNOWN;
    this.depth++;
    const tree = read();
    this.depth--;
    return tree;
  }

  /** The names in `shop.cart.total`, if the span holds nothing else. */
  private pathIn(span: Span): string[] | undefined {
    if (!this.spans(PATH, span)) return undefined;
    const names = this.source.slice(span).split(SEPARATOR);
    return names.length > MAX_DEPTH ? undefined : names.filter(Boolean);
  }

  private spans(pattern: RegExp, span: Span): boolean {
    const text = this.source.slice(span);
    pattern.lastIndex = 0;
    return pattern.test(text) && pattern.lastIndex === text.length;
  }

  /** Where the dot or arrow before a name starts. */
  private accessorBefore(nameStart: number): number | undefined {
    const { text } = this.source;
    const end = this.source.skipBlankBack(nameStart);
    for (const accessor of this.accessors) {
      if (text.endsWith(accessor, end) && !text.endsWith("..", end)) return end - accessor.length;
    }
    return undefined;
  }
}
