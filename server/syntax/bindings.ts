import { groupBy } from "../platform/group-by.ts";
import { type Assignment, addValue, traceAssignments } from "./assignments.ts";
import { type Capture, type Captures, nameStart } from "./captures.ts";
import type { Outline } from "./definitions.ts";
import type { ExpectedTypes } from "./expected-types.ts";
import {
  isDataKind,
  type LocalFact,
  type ParameterFact,
  type ReferenceFact,
  type Span,
  type SymbolFact,
} from "./facts.ts";
import { type Frame, isFunctionFrame, isTypeFrame } from "./frames.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import { contains, countUpTo, outermostFirst } from "./offsets.ts";
import type { SourceText } from "./source-text.ts";
import type { TreeReader } from "./tree-reader.ts";
import {
  type Expression,
  eitherOf,
  elementOf,
  isUnknown,
  memberOf,
  NOTHING,
  parameterOf,
  resultOf,
  UNKNOWN,
  unionOf,
  valueOfType,
} from "./trees.ts";

/** Reads what names are bound to: locals, parameters, and the values of symbols. */
export class BindingReader {
  /** Where locals are declared. */
  readonly declared = new Set<number>();
  /** What is bound outside any function or block, and so can be imported. */
  readonly moduleVariables: Capture[] = [];
  /** The members that patterns such as `{ total }` take from a value. */
  readonly takenMembers: ReferenceFact[] = [];

  /** The `{ … }` patterns so far, with what each takes apart. */
  private readonly patterns: (Span & { whole: Expression })[] = [];
  private readonly parameterCounts = new Map<Frame, number>();
  /** Assignments to names that are declared elsewhere. */
  private readonly assigned: Capture[];
  private readonly optional: Span[];

  constructor(
    private readonly language: LanguageSyntax,
    private readonly source: SourceText,
    private readonly captures: Captures,
    private readonly outline: Outline,
    private readonly trees: TreeReader,
    private readonly expected: ExpectedTypes,
  ) {
    this.assigned = [...captures.distinct("assigned"), ...outline.reassignments];
    this.optional = [...captures.all("optional"), ...captures.all("rest")].sort(outermostFirst);
  }

  /** Also gives each symbol its parameters and type parameters. `taken` holds the starts of names with another role. */
  locals(taken: ReadonlySet<number>): LocalFact[] {
    const { source, outline, captures } = this;
    const { frames } = outline;
    const fields = captures.starts("field");
    const wrapped = captures.starts("wrapped");
    const nonlocal = new Set(
      captures.all("nonlocal").map((name) => `${frames.at(name.start).start} ${source.slice(name)}`),
    );
    const declared = captures
      .distinct("parameter", "local", "generic", "pattern")
      .filter(({ start }) => !taken.has(start));
    const found: Assignment[] = [];
    for (const capture of [...declared, ...outline.demoted.filter(({ role }) => role === "local")]) {
      const { role, start, parts } = capture;
      const frame = frames.at(((role === "generic" && parts.body) || capture).start);
      if (role === "generic" && parts.body && !frame.symbol) continue;
      const name = parts.type?.start === start ? "" : source.phrase(capture);
      const kind = role === "parameter" || role === "generic" ? role : "variable";
      const position = kind === "parameter" ? this.addParameter(frame, name, capture) : 0;
      if (kind === "generic" && frame.symbol) frame.symbol.generics = [...new Set(frame.symbol.generics).add(name)];
      if (name === "" || name === "_") continue;
      if (nonlocal.size > 0 && nonlocal.has(`${frame.start} ${name}`)) {
        this.assigned.push(capture);
        continue;
      }
      const type = (parts.member ? undefined : this.trees.declaredType(capture)) ?? null;
      const value = type ? UNKNOWN : this.initialValue(capture, frame, position);
      if (name.startsWith("{"))
        this.patterns.push({ start, end: capture.end, whole: type ? valueOfType(type) : value });
      if (role === "pattern") continue;
      if (frame.role === "file" && kind === "variable" && this.language.rules.visibility === "file") {
        this.moduleVariables.push(capture);
        continue;
      }
      this.declared.add(start);
      if (wrapped.has(start) || (fields.has(start) && isTypeFrame(frame))) continue;
      const at = kind === "generic" ? frame.start : endOfValue(capture);
      const scope = { start: frame.start, end: frame.end };
      found.push({
        start,
        local: {
          name,
          kind,
          type,
          typeText: type && source.typeText(capture),
          value,
          at,
          reachesFrom: at,
          replacesUntil: scope.end,
          scope,
        },
      });
    }
    for (const { start } of captures.all("rest")) {
      const { symbol, parameters } = frames.at(start);
      if (symbol && parameters && contains(parameters, start)) symbol.isVariadic = true;
    }
    if (this.language.rules.isDynamic) {
      found.push(...this.takeAssignments(found));
      traceAssignments(found, source, captures, frames);
    }
    return found.map(({ local }) => local).sort((a, b) => a.at - b.at);
  }

  /** Gives variables their initial value, and functions all that they return. */
  assignValues(): void {
    const { outline } = this;
    for (const { symbol, capture } of outline.definitions) {
      this.bind(symbol, capture);
      if (symbol.parameters && !capture.parts.body && this.source.text[symbol.end - 1] === ";")
        symbol.isBodiless = true;
    }
    for (const returned of this.captures.all("return")) {
      const symbol = outline.frames.nearest(outline.frames.at(returned.start - 1), isFunctionFrame)?.symbol;
      if (symbol && !symbol.declared)
        addValue(symbol, { expression: this.trees.expressionOf(returned), at: returned.start });
    }
  }

  /** Adds the assignments that were to no local to the variables of the file. */
  assignToVariables(symbols: SymbolFact[]): void {
    if (this.assigned.length === 0 || !this.language.rules.isDynamic) return;
    const variables = new Map(symbols.flatMap((one) => (isDataKind(one.kind) && !one.parent ? [[one.name, one]] : [])));
    for (const capture of this.assigned) {
      const variable = variables.get(this.source.slice(capture));
      if (variable && !capture.parts.owner) this.bind(variable, capture);
    }
  }

  /** Gives a symbol the value that a capture sets it to. */
  bind(symbol: SymbolFact, capture: Capture): void {
    const { value, element, member } = capture.parts;
    // A map has the keys of its literal, besides any others.
    if (symbol.declared && value && this.trees.objectStarts.has(value.start))
      symbol.declared = unionOf([{ is: "anonymous", at: value.start }, symbol.declared]);
    if (symbol.declared || !(value ?? element ?? member)) return;
    addValue(symbol, { expression: this.valueOf(capture), at: value?.start ?? capture.start });
  }

  /** Returns its position among the frame's parameters. */
  private addParameter(frame: Frame, name: string, capture: Capture): number {
    const position = this.parameterCounts.get(frame) ?? 0;
    this.parameterCounts.set(frame, position + 1);
    if (!frame.parameters || !contains(frame.parameters, capture.start)) return position;
    const parameter: ParameterFact = { name, type: this.source.typeText(capture) };
    const declared = this.trees.declaredType(capture);
    if (declared) parameter.declared = declared;
    if (capture.parts.alias) parameter.label = this.source.slice(capture.parts.alias);
    const mark = this.optional[countUpTo(this.optional, capture.start, ({ start }) => start) - 1];
    if (capture.parts.value || (mark && mark.start >= frame.parameters.start && contains(mark, capture.start)))
      parameter.isOptional = true;
    frame.symbol?.parameters?.push(parameter);
    return position;
  }

  private initialValue(capture: Capture, frame: Frame, position: number): Expression {
    const { role, parts } = capture;
    if (parts.member) return this.takenMember(capture, parts.member);
    if (role === "parameter" && !parts.element) {
      // A callback's parameter is whatever the function that takes the callback passes to it.
      const passed = parameterOf(this.expected.ofFunction(frame), position);
      return parts.value ? eitherOf([this.valueOf(capture), passed]) : passed;
    }
    // A whole declaration with no value: `let cart;`.
    return parts.body && !parts.value && !parts.element ? NOTHING : this.valueOf(capture);
  }

  /** The value of a name that a pattern takes from another, which is a read of that member. */
  private takenMember(capture: Capture, member: Span): Expression {
    const { start: at } = member;
    const name = this.source.slice(member);
    const stated = this.source.text[capture.start] === "{" ? undefined : this.trees.declaredType(capture);
    const pattern = this.patterns.findLast((each) => contains(each, at));
    const receiver = stated ? valueOfType(stated) : (pattern?.whole ?? UNKNOWN);
    this.takenMembers.push({ name, kind: "read", receiver, arguments: null, at, line: this.source.lineAt(at) });
    return { is: "member", of: receiver, name };
  }

  /** Removes from `assigned` those that are to one of these locals, and gives them as facts. */
  private takeAssignments(declarations: Assignment[]): Assignment[] {
    if (this.assigned.length === 0) return [];
    const { frames } = this.outline;
    const byScope = groupBy(declarations, ({ local }) => `${local.scope.start} ${local.name}`);
    return this.assigned.splice(0).flatMap((capture) => {
      const declaredIn = ({ start }: Frame): LocalFact | undefined =>
        byScope.get(`${start} ${this.source.slice(capture)}`)?.[0]?.local;
      const frame = frames.nearest(frames.at(capture.start), (each) => declaredIn(each) !== undefined);
      const declared = frame && declaredIn(frame);
      if (!declared) this.assigned.push(capture);
      if (!declared || declared.type) return [];
      const local: LocalFact = { ...declared, kind: "variable", value: this.valueOf(capture), at: endOfValue(capture) };
      return { start: capture.start, local };
    });
  }

  private valueOf(capture: Capture): Expression {
    const { value, element, targets } = capture.parts;
    const whole = value ?? element;
    const names = this.trees.children(targets?.node);
    const position = countUpTo(names, nameStart(capture), ({ startIndex }) => startIndex) - 1;
    let expression = whole ? this.trees.expressionOf(whole) : UNKNOWN;
    if (!value) expression = elementOf(expression);
    if (names.length > 1) expression = elementOf(expression, position);
    const method = capture.fixed?.through;
    if (method) return resultOf(memberOf(expression, method));
    const member = this.source.part(capture, "member");
    return member && isUnknown(expression) ? { is: "member", of: UNKNOWN, name: member } : expression;
  }
}

function endOfValue({ start, parts }: Capture): number {
  return Math.max(start, (parts.value ?? parts.element)?.end ?? 0);
}
