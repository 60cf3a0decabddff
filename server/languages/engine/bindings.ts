import type { Expression, FieldFact, LocalFact, Span, Value } from "../facts.ts";
import { contains } from "../offsets.ts";
import { type Capture, type Captures, nameStart } from "./captures.ts";
import type { Outline } from "./definitions.ts";
import { type ExpressionReader, UNKNOWN } from "./expressions.ts";
import { type Frame, isLocalFrame, isTypeFrame } from "./frames.ts";
import type { Source } from "./source.ts";

/** Words for "nothing yet", which tell no type. */
const EMPTY_VALUE = /^(?:null|nil|None|undefined|nullptr|NULL)$/;

/** Reads what names are bound to: locals, parameters, fields, and the values of symbols. */
export class BindingReader {
  constructor(
    private readonly source: Source,
    private readonly captures: Captures,
    private readonly outline: Outline,
    private readonly expressions: ExpressionReader,
  ) {}

  /** Also gives each symbol its parameters and type parameters. `taken` holds the starts of names with another role. */
  locals(taken: ReadonlySet<number>): LocalFact[] {
    const { source, outline } = this;
    const declared = this.captures.distinct("parameter", "local", "generic").filter(({ start }) => !taken.has(start));
    const locals: LocalFact[] = [];
    for (const capture of [...declared, ...outline.demoted.filter(({ role }) => role === "local")]) {
      const frame = outline.frames.at(capture.start);
      const type = capture.parts.member ? null : source.typeOf(capture);
      const name = capture.parts.type?.start === capture.start ? "" : source.phrase(capture);
      const kind = capture.role === "parameter" || capture.role === "generic" ? capture.role : "variable";
      if (kind === "parameter" && frame.parameters && contains(frame.parameters, capture.start)) {
        frame.symbol?.parameters?.push({ name, type });
      }
      if (kind === "generic" && frame.symbol) frame.symbol.generics = [...new Set(frame.symbol.generics).add(name)];
      if (name === "" || name === "_") continue;
      const initial = capture.parts.value ?? capture.parts.element;
      locals.push({
        name,
        kind,
        type,
        value: type ? null : this.valueOf(capture),
        at: kind === "generic" ? frame.start : Math.max(capture.start, initial?.end ?? 0),
        scope: { start: frame.start, end: frame.end },
      });
    }
    return locals.sort((a, b) => a.at - b.at);
  }

  /** One for each name: its declaration, or else the first assignment that tells something. */
  fields(): FieldFact[] {
    const { source, outline } = this;
    const fields = new Map<string, FieldFact>();
    const declared = outline.demoted.filter(({ role }) => role === "field");
    for (const capture of [...declared, ...this.captures.distinct("field")]) {
      const owner = this.ownerAt(capture.start);
      if (!owner) continue;
      const name = capture.fixed?.name ?? source.phrase(capture);
      const known = fields.get(`${owner} ${name}`);
      if (known?.type || known?.value) continue;
      const type = source.typeOf(capture);
      fields.set(`${owner} ${name}`, {
        owner,
        name,
        type,
        value: type ? null : this.placed(capture),
        at: capture.start,
      });
    }
    return [...fields.values(), ...this.captures.all("entry").flatMap((entry) => this.entry(entry) ?? [])];
  }

  /** A key of an object literal is a field of the variable that holds the object, or of the function that returns it. */
  private entry(capture: Capture): FieldFact | undefined {
    const { frames } = this.outline;
    const holder = frames.nearest(frames.at(capture.parts.body?.start ?? 0), ({ role }) => role !== "scope");
    const owner = holder?.symbol?.name;
    // A local variable is no symbol, and so can own nothing.
    if (!owner || (this.source.part(capture, "owner") ?? owner) !== owner) return undefined;
    const name = this.source.phrase(capture);
    return { owner, name, type: null, value: this.placed(capture), at: capture.start };
  }

  /** Gives variables their initial value, and functions the first returned value that tells something. */
  assignValues(): void {
    const { outline } = this;
    for (const { symbol, capture } of outline.definitions) {
      const value = symbol.returnType ? null : this.placed(capture);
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

  private ownerAt(offset: number): string | undefined {
    const { frames } = this.outline;
    const frame = frames.nearest(frames.at(offset), (outer) => isTypeFrame(outer) || Boolean(outer.symbol?.parent));
    return frame?.owner ?? frame?.symbol?.parent ?? undefined;
  }

  private placed(capture: Capture): Value | null {
    const expression = this.valueOf(capture);
    return expression ? { expression, at: capture.parts.value?.start ?? capture.start } : null;
  }

  private valueOf(capture: Capture): Expression | null {
    const { value, element, targets } = capture.parts;
    const whole = value ?? element;
    const member = this.source.part(capture, "member");
    const holderType = this.source.typeOf(capture);
    if (member && holderType) return /[{}]/.test(holderType) ? `${UNKNOWN}.${member}` : `{${holderType}}.${member}`;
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

  private informative(span: Span): Expression | null {
    const expression = this.expressions.read(span);
    return expression.startsWith(UNKNOWN) || EMPTY_VALUE.test(expression) ? null : expression;
  }
}

function isFunctionFrame(frame: Frame): boolean {
  return isLocalFrame(frame) && frame.role !== "scope";
}
