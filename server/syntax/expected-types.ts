import type { Node } from "web-tree-sitter";
import { type Capture, type Captures, spanOf } from "./captures.ts";
import type { Outline } from "./definitions.ts";
import type { Span } from "./facts.ts";
import { type Frame, isFunctionFrame } from "./frames.ts";
import { countUpTo } from "./offsets.ts";
import type { SourceText } from "./source-text.ts";
import type { TreeReader } from "./tree-reader.ts";
import {
  type Expression,
  elementOf,
  isUnknown,
  memberOf,
  parameterOf,
  resultOf,
  UNKNOWN,
  valueOfType,
} from "./trees.ts";

const ASSIGNS = /(?<![=!<>])=$/;
const MAX_NESTING = 12;

/** Tells what type the code around a literal or a lambda expects it to have. */
export class ExpectedTypes {
  /** Variables, fields and parameters, by where their initial value starts. */
  private readonly bindings = new Map<number, Capture>();
  private readonly returned: Set<number>;
  private readonly exported: Set<number>;
  /** By where they end. */
  private readonly lambdas = new Map<number, Capture>();
  /** By where their arguments start. */
  private readonly calls = new Map<number | undefined, Capture>();
  /** The starts of expressions that only pass a value on, by the start of that value. */
  private readonly wrappers: Map<number | undefined, number>;
  private readonly keys: Map<number, Capture>;
  private readonly known = new Map<number, Expression>();
  private readonly itemStarts = new Map<number, number[]>();
  private readonly parents = new Map<number, Node | null>();

  constructor(
    private readonly source: SourceText,
    captures: Captures,
    private readonly outline: Outline,
    private readonly trees: TreeReader,
  ) {
    for (const capture of ["definition", "local", "field", "parameter"].flatMap((role) => captures.all(role))) {
      const { value, member, type } = capture.parts;
      if (value && !member && (type || !this.bindings.has(value.start))) this.bindings.set(value.start, capture);
    }
    for (const lambda of captures.all("lambda")) {
      if (lambda.start < (this.lambdas.get(lambda.end)?.start ?? Infinity)) this.lambdas.set(lambda.end, lambda);
    }
    for (const call of [...captures.all("call"), ...captures.all("new")])
      this.calls.set(call.parts.arguments?.start, call);
    this.wrappers = new Map(captures.all("same").map(({ start, parts }) => [parts.value?.start, start]));
    this.keys = new Map([...captures.all("key"), ...captures.all("index")].map((key) => [key.start, key]));
    this.exported = captures.starts("export");
    this.returned = captures.starts("return");
  }

  /** Whether a variable or a named function gives a literal its own name, and states no type for it. */
  isNamed(literal: Span): boolean {
    if (this.trees.statedTypeOf(literal)) return false;
    const start = this.wrappers.get(literal.start) ?? literal.start;
    const binding = this.bindings.get(start);
    if (binding) return !binding.parts.type;
    if (this.exported.has(start)) return true;
    const frame = this.returnerOf(start);
    return frame?.symbol !== undefined && !frame.symbol.returnType && isUnknown(this.ofFunction(frame));
  }

  /** A value of the type that is expected of a node. */
  of(node: Node, depth = 0): Expression {
    const expected = this.known.get(node.id) ?? (depth < MAX_NESTING ? this.find(node, depth + 1) : UNKNOWN);
    this.known.set(node.id, expected);
    return expected;
  }

  /** The same for a function: a lambda, or a definition that is one or that stands in a literal. */
  ofFunction({ role, start, end, symbol, node }: Frame, depth = 0): Expression {
    if (role === "lambda" && node) return this.of(node, depth);
    const lambda = this.lambdas.get(end);
    if (lambda && lambda.start >= start) return this.of(lambda.node, depth);
    const holder = symbol?.kind === "method" && node ? this.parentOf(node) : null;
    return symbol && holder && this.trees.isCollection(holder)
      ? memberOf(this.of(holder, depth), symbol.name)
      : UNKNOWN;
  }

  private find(node: Node, depth: number): Expression {
    const { trees } = this;
    const span = spanOf(node);
    const stated = trees.isCollection(node) ? trees.statedTypeOf(span) : undefined;
    if (stated) return stated;
    const binding = this.bindings.get(span.start);
    if (binding) return valueOfType(trees.declaredType(binding) ?? UNKNOWN);
    const returner = this.returnerOf(span.start);
    if (returner?.symbol?.declared) return valueOfType(returner.symbol.declared);
    if (returner) return resultOf(this.ofFunction(returner, depth));

    let holder = this.parentOf(node);
    while (holder?.startIndex === span.start && holder.endIndex === span.end) holder = this.parentOf(holder);
    return holder ? this.inHolder(holder, span, depth) : UNKNOWN;
  }

  private inHolder(holder: Node, { start, end }: Span, depth: number): Expression {
    const { source, trees } = this;
    const callee = source.text[holder.startIndex] === "(" ? this.calleeOf(holder) : undefined;
    if (callee) return parameterOf(callee, this.positionIn(holder, start));
    if (trees.isCollection(holder)) return elementOf(this.of(holder, depth));
    if (holder.endIndex !== end) {
      const isParenthesised = source.text[holder.startIndex] === "(" && holder.namedChildCount === 1;
      return isParenthesised ? this.of(holder, depth) : UNKNOWN;
    }
    // A key may have a dot before it.
    const key = this.keys.get(holder.startIndex) ?? this.keys.get(holder.startIndex + 1);
    if (key?.parts.owner) {
      const of = this.of(key.parts.owner.node, depth);
      return isUnknown(of) ? UNKNOWN : { is: "entry", of, name: source.slice(key) };
    }
    const outer = this.parentOf(holder);
    const before = source.skipBlankBack(start);
    const isEntry = outer && trees.isCollection(outer) && holder.namedChildCount === 2;
    if (isEntry && /[:=]/.test(source.text.charAt(before - 1))) return elementOf(this.of(outer, depth));
    return ASSIGNS.test(source.text.slice(before - 2, before)) ? trees.expression(holder.firstNamedChild) : UNKNOWN;
  }

  /** What is given these parentheses as its arguments, if anything is. */
  private calleeOf(list: Node): Expression | undefined {
    const call = this.calls.get(list.startIndex);
    if (call) {
      const { receiver } = call.parts;
      const name = this.source.slice(call);
      return receiver ? memberOf(this.trees.expressionOf(receiver), name) : name;
    }
    // What is called has no name, as in `route("/")({ … })`.
    const outer = this.parentOf(list);
    const whole =
      outer?.endIndex === list.endIndex && outer.startIndex < list.startIndex && this.trees.expression(outer);
    return typeof whole === "object" && whole.is === "result" ? whole.of : undefined;
  }

  private positionIn(list: Node, offset: number): number {
    const starts = this.itemStarts.get(list.id) ?? this.trees.children(list).map(({ startIndex }) => startIndex);
    this.itemStarts.set(list.id, starts);
    return countUpTo(starts, offset, (start) => start) - 1;
  }

  private parentOf(node: Node): Node | null {
    const parent = this.parents.get(node.id) ?? node.parent;
    this.parents.set(node.id, parent);
    return parent;
  }

  private returnerOf(start: number): Frame | undefined {
    const { frames } = this.outline;
    return this.returned.has(start) ? frames.nearest(frames.at(start - 1), isFunctionFrame) : undefined;
  }
}
