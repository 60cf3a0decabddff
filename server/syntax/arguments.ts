import { type Captures, type NodeSpan, spanOf } from "./captures.ts";
import type { Arguments } from "./facts.ts";
import type { SourceText } from "./source-text.ts";
import type { TreeReader } from "./tree-reader.ts";
import { type Expression, isUnknown, LITERAL, type LiteralKind, UNKNOWN } from "./trees.ts";

const LITERAL_KINDS: [RegExp, LiteralKind][] = [
  [/^[@$]*"/, "string"],
  [/^'/, "char"],
  [/^-?(?:\d[\d_]*|0x[\da-fA-F_]+)$/, "int"],
  [/^-?\d[\d_]*[lL]$/, "long"],
  [/^-?(?:\d+\.\d+[dD]?|\d+[dD])$/, "double"],
  [/^-?[\d.]+[fF]$/, "float"],
  [/^(?:true|false)$/, "bool"],
];
/** Whatever is added to a string gives one. */
const CONCATENATION = /^"(?:[^"\\]|\\.)*"\s*\+/;

/** Reads the lists of arguments that calls are given. */
export class ArgumentReader {
  private readonly labels: Map<number, string>;
  private readonly callees = new Map<number, Expression>();
  private readonly spreads: Set<number>;

  constructor(
    private readonly source: SourceText,
    captures: Captures,
    private readonly trees: TreeReader,
    private readonly keepsValues: boolean,
  ) {
    this.labels = new Map(captures.all("label").map((label) => [label.start, source.slice(label)]));
    this.spreads = captures.starts("spread");
  }

  /** What is called with the label that starts here. Its call must have been read. */
  calleeOf(labelStart: number): Expression {
    return this.callees.get(labelStart) ?? UNKNOWN;
  }

  read(list: NodeSpan, callee: Expression): Arguments | null {
    const items = this.trees.children(list.node);
    for (const { startIndex } of items) if (this.labels.has(startIndex)) this.callees.set(startIndex, callee);
    if (items.some(({ startIndex }) => this.spreads.has(startIndex))) return null;
    const given: Arguments = { count: items.length };
    const labels = this.labels.size > 0 ? items.flatMap(({ startIndex }) => this.labels.get(startIndex) ?? []) : [];
    if (labels.length > 0) given.labels = labels;
    if (this.keepsValues) given.values = items.map((item) => this.valueOf(spanOf(item)));
    return given;
  }

  private valueOf(argument: NodeSpan): Expression {
    // Its position says nothing about its parameter.
    if (this.labels.has(argument.start)) return UNKNOWN;
    const expression = this.trees.expressionOf(argument);
    const text = this.source.slice(argument);
    if (isUnknown(expression)) return CONCATENATION.test(text) ? { is: "literal", kind: "string" } : UNKNOWN;
    if (expression !== LITERAL && expression !== "true" && expression !== "false") return expression;
    const kind = LITERAL_KINDS.find(([pattern]) => pattern.test(text))?.[1];
    return kind ? { is: "literal", kind } : UNKNOWN;
  }
}
