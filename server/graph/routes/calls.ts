// The calls by which a framework is told its routes, and what their arguments say.

import {
  type ArgumentName,
  BLOCK,
  DECORATED,
  ITSELF,
  LITERAL,
  methodsIn,
  OTHERS,
  type RouteCalls,
  type Settings,
} from "../../languages/framework.ts";
import type { Span } from "../../syntax/facts.ts";
import type { CallText, Step } from "../links/call-text.ts";
import { stringsIn, unknownPart } from "../links/strings.ts";
import type { Extent, ValueReader } from "../links/value-reader.ts";
import { joinPaths, MAX_PATH_LENGTH } from "./route.ts";

export interface Call extends Step {
  path: string;
  /** Of an element. */
  content?: Span;
  /** In a loop over a table: what an expression such as `row.path` is for one row. */
  cellOf?: ((expression: string) => Span | undefined) | undefined;
}

/** What the calls on the way to a route have said of it. */
export interface Scope {
  path: string;
  names: string[];
  methods?: string[] | undefined;
  guards: Guard[];
  owner?: Extent | undefined;
  module: string;
  /** The router that no other holds, and the offsets of the calls that lead from it to the route. */
  application: string;
  order: number[];
  /** The names in the expressions that make those routers. */
  makers: string[];
}

export interface Guard {
  text: string;
  /** Where it is written. An argument that turns out to hold routes is no guard. */
  place?: string;
  /** The paths that it is kept to. */
  below?: string[] | undefined;
}

export const NO_SCOPE: Scope = { path: "", names: [], guards: [], module: "", application: "", order: [], makers: [] };

const MAX_GUARD_LENGTH = 100;

export function placeOf({ path, start }: Pick<Extent, "path" | "start">): string {
  return `${start}:${path}`;
}

export function plainPath(rules: RouteCalls, written: string): string {
  const path = written.slice(0, MAX_PATH_LENGTH);
  return rules.plainPath?.(path) ?? path;
}

/** The calls of these names in a file, with the literals and elements that count as calls. */
export function callsIn(reader: ValueReader, path: string, names: string[], rules: RouteCalls): Call[] {
  const file = reader.code.file(path);
  const text = reader.text(path);
  const referred = new Set(file ? reader.code.usage(file).references.map(({ at }) => at) : []);
  const calls = text.steps(names).flatMap((step) => {
    if (step.name === rules.element) return text.masked[step.start - 1] === "<" ? elementAt(text, step) : [];
    // A definition of the same name looks like a call too.
    return referred.has(step.start) ? step : [];
  });
  const literals = names.includes(LITERAL) ? literalsWith(text, rules.literals ?? []) : [];
  return [...calls, ...literals].map((call) => ({ ...call, path }));
}

/** Those of these arguments that are given, apart from the `taken` ones. */
export function argumentsOf(reader: ValueReader, call: Call, names: ArgumentName[] = [], taken: Span[] = []): Extent[] {
  const { path } = call;
  const text = reader.text(path);
  const args = call.args ?? [];
  const spansOf = (name: ArgumentName): Span | Span[] | undefined => {
    switch (name) {
      case OTHERS:
        return args.filter((arg) => text.labelOf(arg) === undefined && text.masked[arg.start] !== "{");
      case BLOCK:
        return call.content ?? text.blockAfter(call);
      case ITSELF:
        return call;
      case DECORATED: {
        const file = reader.code.file(path);
        const isDecorator = text.signBefore(text.receiverOf(call)[0]?.start ?? call.start) === "@";
        return file && isDecorator ? reader.decoratedAt(file, call.start)?.symbol : undefined;
      }
      default:
        return text.argument(args, name);
    }
  };
  return names
    .flatMap((name) => spansOf(name) ?? [])
    .map((span) => call.cellOf?.(text.slice(span)) ?? span)
    .filter(({ start }) => !taken.some((other) => other.start === start))
    .map(({ start, end }) => ({ path, start, end }));
}

/** A scope after one more call. `taken` are the arguments that are known to mean something else. */
export function settled(reader: ValueReader, scope: Scope, call: Call, settings: Settings, taken: Span[] = []): Scope {
  const text = reader.text(call.path);
  const first = (names: ArgumentName[] | undefined): Extent | undefined => argumentsOf(reader, call, names, taken)[0];
  const stringOf = (extent: Extent | undefined): string | undefined => extent && stringsIn(reader, extent)[0];
  const prefix = first(settings.prefix);
  const named = first(settings.name);
  const name = stringOf(named);
  const listed = argumentsOf(reader, call, settings.methods, taken);
  const used = [...taken, ...listed, ...(prefix ? [prefix] : []), ...(named && name ? [named] : [])];
  const guardsIn = (names: ArgumentName[] | undefined): Guard[] =>
    argumentsOf(reader, call, names, used).flatMap((argument) => {
      const decorated = names?.includes(DECORATED) && reader.code.symbolsOf(call.path).find(startsAt(argument));
      if (decorated) return { text: decorated.name };
      const items = text.items(argument).map((item) => ({ ...item, path: call.path }));
      return items.map((item) => ({ text: guardText(reader, item), place: placeOf(argument) }));
    });
  const skipped = guardsIn(settings.skips);
  const methods = listed.flatMap((each) => [text.slice(each), ...stringsIn(reader, each)]);
  return {
    ...scope,
    path: prefix ? joinPaths(scope.path, stringOf(prefix) ?? unknownPart(reader, prefix)) : scope.path,
    names: name ? [...scope.names, name] : scope.names,
    methods: methodsIn(methods.join()) ?? scope.methods,
    guards: [...scope.guards, ...guardsIn(settings.guards)].filter((guard) =>
      skipped.every((other) => other.text !== guard.text),
    ),
    owner: first(settings.owner) ?? scope.owner,
    module: [scope.module, stringOf(first(settings.module)) ?? ""].filter(Boolean).join("/"),
  };
}

/** As it is written, without long arguments; or where it stands if it is a function without a name. */
export function guardText(reader: ValueReader, extent: Extent): string {
  const { path, start } = extent;
  const written = reader.text(path).slice(extent);
  const callee = /^(?!func|fn\b|async\b)[\w.:]+(?=\()/.exec(written)?.[0];
  if (!callee && reader.holdsFunction(extent)) return `the function at ${path}:${reader.lineAt(path, start)}`;
  const line = written
    .slice(0, 4 * MAX_GUARD_LENGTH)
    .replace(/\s+/g, " ")
    .replace(/(?<=[([]) |,? (?=[)\]])/g, "")
    .replace(/^(["'])([^"']*)\1$|^:(?=\w)|^<([\w.]+) ?\/>$/, "$2$3");
  if (callee && written.includes("\n") && written.includes("{")) return `${callee}(…)`;
  return line.length > MAX_GUARD_LENGTH ? `${line.slice(0, MAX_GUARD_LENGTH)}…` : line;
}

/** The names of the elements that an expression opens, outside their attributes. */
export function elementsIn(reader: ValueReader, extent: Extent): Extent[] {
  const text = reader.text(extent.path);
  return [...text.code(extent).matchAll(/(?<=<)[A-Z][\w.]*/g)].flatMap(({ 0: name, index }) => {
    const start = extent.start + index;
    const braces = text.bracketsAround(start)?.start ?? 0;
    return braces > extent.start && text.masked[braces - 1] === "="
      ? []
      : { ...extent, start, end: start + name.length };
  });
}

function startsAt({ start }: Span): (other: Span) => boolean {
  return (other) => other.start === start;
}

function literalsWith(text: CallText, keys: string[]): Step[] {
  const literals = text.steps(keys).flatMap(({ start, end }) => {
    const literal = text.masked[end] === ":" ? text.bracketsAround(start) : undefined;
    return literal && text.masked[literal.start] === "{" ? literal : [];
  });
  const distinct = new Map(literals.map((literal) => [literal.start, literal]));
  return [...distinct.values()].map((literal) => ({ ...literal, name: LITERAL, args: text.items(literal) }));
}

/** `<Route path="a">…</Route>`, whose arguments are its attributes. */
function elementAt(text: CallText, { name, start }: Step): Omit<Call, "path"> {
  const attribute = /\s*([\w-]+=?"*)?/y;
  const args: Span[] = [];
  let end = start + name.length;
  for (;;) {
    attribute.lastIndex = end;
    const { length } = attribute.exec(text.masked)?.[1] ?? "";
    const from = attribute.lastIndex - length;
    const close = text.masked[attribute.lastIndex] === "{" ? text.partnerOf(attribute.lastIndex) : undefined;
    end = close === undefined ? attribute.lastIndex : close + 1;
    if (end === from) break;
    args.push({ start: from, end });
  }
  if (text.masked[end] !== ">") return { name, start, end, args };
  const tags = new RegExp(`</?${name}\\b`, "g");
  tags.lastIndex = end;
  let tag = tags.exec(text.masked);
  for (; tag && !tag[0].includes("/"); tag = tags.exec(text.masked))
    tags.lastIndex = elementAt(text, { name, start: tag.index + 1, end, args }).end;
  const content = { start: end + 1, end: tag?.index ?? text.masked.length };
  return { name, start, end: Math.min(content.end + 2, text.masked.length), args, content };
}
