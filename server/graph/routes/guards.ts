// The guards that stand on a handler and its class. Those of its routers are gathered with its path.

import type { Filters, Framework, HandlerGuards } from "../../languages/framework.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isTypeKind, type Span } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import type { Step } from "../links/call-text.ts";
import type { Extent, ValueReader } from "../links/value-reader.ts";
import { guardText } from "./calls.ts";
import { leadOf, methodsOf, ownerOf } from "./handlers.ts";
import type { Route } from "./route.ts";

/** The arguments that say to which actions a filter applies. */
interface Options {
  path: string;
  args: Span[];
}

const MAX_FILTER_DEPTH = 6;

/** The calls around a handler's name, as `auth` is in `auth(show)`, the outermost first. */
export function wrappersIn(
  reader: ValueReader,
  argument: Extent,
  handler: string,
  rules: HandlerGuards = {},
): string[] {
  const text = reader.text(argument.path);
  const steps = text.steps(null, argument);
  const named = steps.findLast(({ name }) => name === handler);
  return steps.flatMap((step) => {
    // `limit(10)(show)` is called twice.
    const end = text.masked[step.end] === "(" ? (text.partnerOf(step.end) ?? step.end) : step.end;
    if (!named || step === named || !contains({ start: step.start, end }, named.start)) return [];
    const start = text.receiverOf(step)[0]?.start ?? step.start;
    const written = { ...argument, start, end: end > step.end ? step.end : step.start + step.name.length };
    return rules.inert?.test(step.name) ? [] : guardText(reader, written);
  });
}

/** Those of the class and its ancestors come first. */
export function handlerGuards(reader: ValueReader, route: Route): string[] {
  const { handler, isInline, framework, action } = route;
  if (!handler || isInline || !framework.guards) return [];
  const { filters } = framework.guards;
  const type = route.owner ?? (isTypeKind(handler.symbol.kind) ? handler : ownerOf(reader, handler));
  const lineage = type ? [...reader.graph.ancestors(type).toReversed(), type] : [];
  if (filters) return type ? new FilterChain(reader, filters, lineage, action ?? handler.symbol.name).of(type) : [];
  const definitions = isTypeKind(handler.symbol.kind) ? lineage : [...lineage, handler];
  return definitions.flatMap((definition) => guardsOn(reader, framework, definition));
}

function guardsOn(reader: ValueReader, framework: Framework, definition: LocatedSymbol): string[] {
  const { path, symbol } = definition;
  const { calls, annotations, guards: { inert, written } = {} } = framework;
  const text = reader.text(path);
  const lead = { start: symbol.leadStart, end: symbol.leadStart + leadOf(reader, definition).length };
  const decorators = decoratorsIn(reader, { ...lead, path });
  // A decorator above the one that adds the route wraps a function that the router never sees.
  const adding = decorators.findLastIndex((chain) => Object.hasOwn(calls?.routes ?? {}, chain.at(-1)?.name ?? ""));
  const guarding = decorators.slice(adding + 1).flatMap((chain) => {
    const { name = "", end = 0 } = chain.at(-1) ?? {};
    const isInert = inert?.test(name) || reader.conventionsIn(path).inertDecorators?.test(name);
    if (isInert || Object.hasOwn(annotations?.names ?? {}, name)) return [];
    return guardText(reader, { path, start: chain[0]?.start ?? 0, end });
  });
  const parameters = text.stepAt(lead.end, symbol.name);
  const head = { start: lead.end, end: isTypeKind(symbol.kind) ? symbol.end : parameters.end };
  const methods = isTypeKind(symbol.kind) ? methodsOf(reader, definition) : [];
  const found = [...(written ? text.code(head).matchAll(written) : [])].flatMap(({ 0: { length }, index }) => {
    const start = head.start + index;
    const end = Math.max(start + length, (text.partnerOf(start + length - 1) ?? 0) + 1);
    const isInMethod = methods.some((method) => method.symbol.leadStart <= start && start < method.symbol.end);
    return isInMethod ? [] : guardText(reader, { path, start, end });
  });
  return [...guarding, ...found];
}

/** Each as a chain: what follows `@`, and each item between square brackets. */
function decoratorsIn(reader: ValueReader, lead: Extent): Step[][] {
  const text = reader.text(lead.path);
  const chains: Step[][] = [];
  for (const step of text.steps(null, lead)) {
    const sign = text.signBefore(step.start);
    const isInLast = step.start < (chains.at(-1)?.at(-1)?.end ?? 0);
    const isListed = "[,".includes(sign) && text.masked[text.bracketsAround(step.start)?.start ?? -1] === "[";
    if (!isInLast && (sign === "@" || isListed)) chains.push([step, ...text.stepsAfter(step)]);
  }
  return chains;
}

/** Runs the bodies of a class's ancestors, of what they include and of the macros that they call, for one action. */
class FilterChain {
  private filters: { name: string; text: string }[] = [];
  private readonly included = new Set<string>();
  private readonly macros: Map<string, LocatedSymbol>;

  constructor(
    private readonly reader: ValueReader,
    private readonly rules: Filters,
    private readonly lineage: LocatedSymbol[],
    private readonly action: string,
  ) {
    const methods = lineage.flatMap(({ path, language, symbol: type }) =>
      reader.code
        .symbolsOf(path)
        .filter(({ kind, start }) => isCallableKind(kind) && contains(type, start))
        .map((symbol) => ({ path, language, symbol })),
    );
    this.macros = new Map(methods.map((method) => [method.symbol.name, method]));
  }

  of(type: LocatedSymbol): string[] {
    for (const each of this.lineage) {
      if (each === type || each.symbol.kind === "class") this.run(each, undefined, 0);
    }
    return this.filters.map(({ text }) => text);
  }

  private run({ path, symbol }: LocatedSymbol, given: Options | undefined, depth: number): void {
    const { reader, rules } = this;
    const text = reader.text(path);
    const inner = reader.code.symbolsOf(path).filter(({ start }) => start > symbol.start && start < symbol.end);
    const isStatement = ({ start }: Step): boolean =>
      /(?:\n|\bdo|\{) *$/.test(text.masked.slice(Math.max(0, start - 80), start)) &&
      !inner.some((each) => (isCallableKind(each.kind) || isTypeKind(each.kind)) && contains(each, start));
    const names = [...Object.keys(rules.calls), ...this.macros.keys()];
    for (const step of depth > MAX_FILTER_DEPTH ? [] : text.steps(names, symbol).filter(isStatement)) {
      const args = step.args ?? [];
      const passesOn = args.some(({ start }) => text.masked[start] === "*");
      const options = given && passesOn ? given : { path, args };
      const effect = rules.calls[step.name];
      const macro = this.macros.get(step.name);
      if (effect === "include") this.include({ path, start: step.start, end: step.end }, depth);
      else if (effect) this.apply(effect, { ...step, path }, options);
      else if (macro) this.run(macro, options, depth + 1);
    }
  }

  /** Of several in one statement, the last is included first. */
  private include(statement: Extent, depth: number): void {
    for (const module of this.reader.symbolsNamedIn(statement).toReversed()) {
      const key = `${module.symbol.start}:${module.path}`;
      if (this.included.has(key) || module.symbol.kind === "class") continue;
      this.included.add(key);
      this.run(module, undefined, depth + 1);
    }
  }

  private apply(effect: "append" | "prepend" | "skip", call: Step & Extent, { path, args }: Options): void {
    const { reader, rules } = this;
    const option = (label: string): string | undefined => {
      const given = reader.text(path).argument(args, label);
      return given && reader.text(path).slice(given);
    };
    const lists = (label: string): boolean | undefined => option(label)?.split(/\W+/).includes(this.action);
    const applies = (lists(rules.only) ?? true) && !lists(rules.except);
    const text = reader.text(call.path);
    const conditions = rules.conditions.flatMap((label) => {
      const condition = option(label);
      return condition ? `${label} ${condition.replace(/^:/, "").replace(/\s+/g, " ").slice(0, 60)}` : [];
    });
    const written = (call.args ?? []).filter(
      (arg) => text.labelOf(arg) === undefined && text.masked[arg.start] !== "*",
    );
    const block = `the block at ${call.path}:${text.lineAt(call.start)}`;
    for (const name of written.length > 0
      ? written.map((arg) => guardText(reader, { ...arg, path: call.path }))
      : [block]) {
      const others = this.filters.filter((filter) => filter.name !== name);
      const remark = conditions.length > 0 ? ` (${effect === "skip" ? "skipped " : ""}${conditions.join(", ")})` : "";
      const filter = { name, text: name + remark };
      // A filter that is added again loses its earlier place and its earlier options.
      if (effect !== "skip")
        this.filters = !applies ? others : effect === "append" ? [...others, filter] : [filter, ...others];
      else if (applies)
        this.filters = remark ? this.filters.map((each) => (each.name === name ? filter : each)) : others;
    }
  }
}
