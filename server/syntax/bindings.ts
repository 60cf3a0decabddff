import { type Capture, type Captures, nameStart } from "./captures.ts";
import type { Outline } from "./definitions.ts";
import { type ExpectedTypes, MAX_PARAMETERS } from "./expected-types.ts";
import { type ExpressionReader, UNKNOWN } from "./expressions.ts";
import type { Expression, LocalFact, ReferenceFact, Span, Value } from "./facts.ts";
import { type Frame, isFunctionFrame, isTypeFrame } from "./frames.ts";
import type { Language } from "./language.ts";
import { contains } from "./offsets.ts";
import type { Source } from "./source.ts";

/** Words for "nothing yet", which tell no type. */
const EMPTY_VALUE = /^(?:null|nil|None|undefined|nullptr|NULL)$/;

/** Reads what names are bound to: locals, parameters, and the values of symbols. */
export class BindingReader {
  /** Where locals are declared. */
  readonly declared = new Set<number>();
  /** What is bound outside any function or block, and so can be imported. */
  readonly moduleVariables: Capture[] = [];
  /** The members that patterns such as `{ total }` take from a value. */
  readonly takenMembers: ReferenceFact[] = [];

  /** What each `{ … }` pattern takes apart, by where it starts. */
  private readonly patterns = new Map<number, Expression | null>();

  constructor(
    private readonly language: Language,
    private readonly source: Source,
    private readonly captures: Captures,
    private readonly outline: Outline,
    private readonly expressions: ExpressionReader,
  ) {}

  /** Also gives each symbol its parameters and type parameters. `taken` holds the starts of names with another role. */
  locals(taken: ReadonlySet<number>, expected: ExpectedTypes): LocalFact[] {
    const { source, outline, captures } = this;
    const { frames } = outline;
    const startsOf = (role: string): Set<number> => new Set(captures.all(role).map(({ start }) => start));
    const [fields, wrapped] = [startsOf("field"), startsOf("wrapped")];
    const nonlocal = new Set(
      captures.all("nonlocal").map((name) => `${frames.at(name.start).start} ${source.slice(name)}`),
    );
    const declared = captures
      .distinct("parameter", "local", "generic", "pattern")
      .filter(({ start }) => !taken.has(start));
    const locals: LocalFact[] = [];
    for (const capture of [...declared, ...outline.demoted.filter(({ role }) => role === "local")]) {
      const frame = frames.at(((capture.role === "generic" && capture.parts.body) || capture).start);
      if (capture.role === "generic" && capture.parts.body && !frame.symbol) continue;
      const type = capture.parts.member ? null : source.typeOf(capture);
      const name = capture.parts.type?.start === capture.start ? "" : source.phrase(capture);
      const kind = capture.role === "parameter" || capture.role === "generic" ? capture.role : "variable";
      if (kind === "parameter" && frame.parameters && contains(frame.parameters, capture.start)) {
        frame.symbol?.parameters?.push({ name, type });
      }
      if (kind === "generic" && frame.symbol) frame.symbol.generics = [...new Set(frame.symbol.generics).add(name)];
      if (name === "" || name === "_" || (nonlocal.size > 0 && nonlocal.has(`${frame.start} ${name}`))) continue;
      const member = this.takenMember(capture, expected);
      const value =
        member ??
        this.valueOf(capture) ??
        (kind === "parameter" && !type ? this.passedTo(frame, capture, expected) : null);
      if (name.startsWith("{")) this.patterns.set(capture.start, value ?? this.expressions.valueOfType(capture));
      if (capture.role === "pattern") continue;
      if (frame.role === "file" && kind === "variable" && this.language.rules.visibility === "file") {
        this.moduleVariables.push(capture);
        continue;
      }
      this.declared.add(capture.start);
      if (wrapped.has(capture.start) || (fields.has(capture.start) && isTypeFrame(frame))) continue;
      const initial = capture.parts.value ?? capture.parts.element;
      const at = kind === "generic" ? frame.start : Math.max(capture.start, initial?.end ?? 0);
      locals.push({ name, kind, type, value, at, scope: { start: frame.start, end: frame.end } });
    }
    return locals.sort((a, b) => a.at - b.at);
  }

  /** A callback's parameter is whatever the function that takes the callback passes to it. */
  private passedTo(frame: Frame, parameter: Span, expected: ExpectedTypes): Expression | null {
    const callback = expected.ofFunction(frame);
    if (callback === UNKNOWN) return null;
    const list = expected.listAround(parameter.start);
    return `${callback}^${list < frame.start ? 0 : this.source.positionInList(list, parameter.start, MAX_PARAMETERS)}`;
  }

  /** The value of a name that a pattern takes from another, which is a read of that member. */
  private takenMember(capture: Capture, expected: ExpectedTypes): Expression | null {
    const { member, type } = capture.parts;
    if (!member) return null;
    const { start: at } = member;
    const name = this.source.slice(member);
    const whole =
      type && this.source.text[capture.start] !== "{"
        ? this.expressions.valueOfType(capture)
        : this.patterns.get(expected.listAround(at));
    const receiver = whole ?? UNKNOWN;
    this.takenMembers.push({ name, kind: "read", receiver, arguments: null, at, line: this.source.lineAt(at) });
    return `${receiver}.${name}`;
  }

  /** Gives variables their initial value, and functions the first returned value that tells something. */
  assignValues(): void {
    const { outline } = this;
    for (const { symbol, capture } of outline.definitions) {
      const value = this.placedValueOf(capture);
      if (value) symbol.value = value;
      if (symbol.parameters && !capture.parts.body && this.source.text[symbol.end - 1] === ";")
        symbol.isBodiless = true;
    }
    for (const returned of this.captures.all("return")) {
      const symbol = outline.frames.nearest(outline.frames.at(returned.start - 1), isFunctionFrame)?.symbol;
      if (!symbol || symbol.returnType || symbol.value) continue;
      const expression = this.informative(returned);
      if (expression) symbol.value = { expression, at: returned.start };
    }
  }

  placedValueOf(capture: Capture): Value | null {
    const expression = this.valueOf(capture);
    return expression ? { expression, at: capture.parts.value?.start ?? capture.start } : null;
  }

  private valueOf(capture: Capture): Expression | null {
    const { value, element, targets } = capture.parts;
    const whole = value ?? element;
    const member = this.source.part(capture, "member");
    const type = this.source.typeOf(capture);
    if (type) return type.includes("{") ? this.expressions.valueOfType(capture) : null;
    if (!whole) return member && `${UNKNOWN}.${member}`;
    const names = targets ? this.listItems(targets) : [];
    const position = names.length > 1 ? names.findIndex((name) => contains(name, nameStart(capture))) : -1;
    const values = position >= 0 && value ? this.source.splitAtCommas(value) : [];
    const paired = values.length > 1 ? values[position] : undefined;
    if (paired) return this.informative(paired);
    const expression = this.informative(whole) ?? (member && UNKNOWN);
    return (
      expression &&
      expression + (value ? "" : "[]") + (position < 0 ? "" : `#${position}`) + (member ? `.${member}` : "")
    );
  }

  private listItems(list: Span): Span[] {
    const isBracketed = this.source.groupEnd(list.start) === list.end;
    return this.source.splitAtCommas(isBracketed ? { start: list.start + 1, end: list.end - 1 } : list);
  }

  informative(span: Span): Expression | null {
    const expression = this.expressions.read(span);
    return expression.startsWith(UNKNOWN) || EMPTY_VALUE.test(expression) ? null : expression;
  }
}
