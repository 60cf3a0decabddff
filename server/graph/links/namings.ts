import { HTTP_METHODS } from "../../languages/framework.ts";
import type { NamingRule } from "../../languages/link-rules.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import type { Step } from "./call-text.ts";
import { type Found, find, keyOfSymbol, keyOfText, meaningsAt, placeOf, textsAt } from "./places.ts";
import { argumentFor, filled, hasLiteral, type Text, type TextContext, textsIn } from "./strings.ts";
import type { ValueReader } from "./value-reader.ts";

/** A place that names a key. */
export interface Naming {
  rule: NamingRule;
  path: string;
  offset: number;
  /** The likeliest first. None if the rule could make nothing of `text`. */
  keys: string[];
  text: Text;
  /** Of a request; none for any. */
  methods: string[];
  /** Those that make its key, as `reverse("home")` does for a request. It is listed in their place. */
  takes: Naming[];
  /** How many functions the key is handed through before it gets to the place that the rule found. */
  depth: number;
  isGuess: boolean;
}

const MAX_DEPTH = 5;
const MAX_CALLERS = 1000;
const MAX_NAME_LENGTH = 100;
const VERB = `(?:${HTTP_METHODS.join("|")})`;
/** `"POST"`, `:post`, `http.MethodPost` or `HttpMethod.Post`. */
const METHOD_ARGUMENT = new RegExp(`^(?:["':]|\\w+(?:\\.|::)(?:Method)?(?=[A-Z]))(${VERB})["']?$`, "i");
const METHOD_OPTION = /(?:^|[\s{,(_])method["']?\s*(?:(?::|=>?)([^,\n}]*)|[,}])/;

/** `rules` are all of one kind. */
export function namingsIn(reader: ValueReader, rules: NamingRule[], path: string): Naming[] {
  const read = (isValue: boolean, values: Naming[]): Naming[] =>
    rules
      .filter((rule) => (rule.isValue ?? false) === isValue)
      .flatMap((rule) => find(reader, rule, path).flatMap((found) => namingsAt(reader, rule, found, values)));
  const values = read(true, []);
  return [...values, ...read(false, values)];
}

function namingsAt(reader: ValueReader, rule: NamingRule, found: Found, values: Naming[]): Naming[] {
  const { path, call, start: offset } = found;
  if (rule.takesNoFunction && call?.args?.slice(-1).some((last) => reader.isFunction({ ...last, path }))) return [];
  const usual = (found.method?.toUpperCase() ?? rule.method)?.split("|") ?? [];
  const methods = (rule.statesMethod && call && methodsGiven(reader, path, call)) || usual;
  const naming: Naming = {
    rule,
    path,
    offset,
    methods,
    keys: [],
    text: [],
    takes: [],
    depth: 0,
    isGuess: rule.isGuess === true,
  };
  if (rule.read !== "means")
    return textsAt(reader, rule, found, taking(values, naming)).map((text) => withText(reader, naming, text));
  const meanings = meaningsAt(reader, rule, found);
  const isGuess = naming.isGuess || meanings.length > 1;
  return meanings.map((meant) => ({
    ...naming,
    keys: [meant, ...reader.ancestorsOf(meant)].map(keyOfSymbol),
    isGuess,
  }));
}

/** Where a key holds a parameter, as in a wrapper of `fetch`: the calls that fill it in. */
export function namingsThrough(
  reader: ValueReader,
  inner: Naming,
  owner: LocatedSymbol,
  namingsOf: (path: string) => Naming[],
): Naming[] {
  // A guess upon a guess soon reaches every function of a common name.
  if (inner.depth === MAX_DEPTH || (inner.isGuess && inner.depth > 0)) return [];
  return reader.callersOf(owner, MAX_CALLERS).flatMap(({ path, offset, confidence }) => {
    // What a test makes the program request is no request of the test's.
    if (reader.isTest(path) && !reader.isTest(inner.path) && !inner.rule.inBrowser) return [];
    const [call] = reader.text(path).steps(null, { start: offset, end: offset + MAX_NAME_LENGTH });
    if (!call?.args) return [];
    const given = methodsGiven(reader, path, call);
    const { statesMethod } = inner.rule;
    // A wrapper that chooses a client's call by the method that it is given has one such call for each.
    if (!statesMethod && given?.length && inner.methods.every((method) => !given.includes(method))) return [];
    const methods = (statesMethod && given) || inner.methods;
    const isGuess = inner.isGuess || confidence === "possible";
    const naming = { ...inner, path, offset, methods, isGuess, takes: [...inner.takes], depth: inner.depth + 1 };
    const context = taking(namingsOf(path), naming);
    const texts = filled(inner.text, ({ parameter, ...hole }) => {
      if (parameter?.owner.path !== owner.path || parameter.owner.symbol.start !== owner.symbol.start) return undefined;
      const argument = argumentFor(reader, parameter, path, call);
      return argument ? textsIn(reader, argument, context) : [[hole]];
    });
    return texts.map((text) => withText(reader, naming, text));
  });
}

/** Lets a key be what another naming of the file gives, and records that in `takes`. */
function taking(others: Naming[], { takes }: Naming): TextContext {
  return {
    textOfCall(path, { start }) {
      const given = others.filter((other) => other.offset === start && other.path === path && other.rule.isValue);
      takes.push(...given);
      return given.length > 0
        ? given.map(({ keys, text }) => (keys[0] === keyOfText(text) ? text : keys.slice(0, 1)))
        : undefined;
    },
  };
}

function withText(reader: ValueReader, naming: Naming, text: Text): Naming {
  const { rule, path, offset } = naming;
  const key = keyOfText(text);
  const spelt = hasLiteral(text) ? rule.spell?.(key, placeOf(reader, { path, start: offset, end: offset })) : undefined;
  return { ...naming, text, keys: spelt ?? [key] };
}

/** Undefined if the call says nothing of its method, and none if it computes it. */
function methodsGiven(reader: ValueReader, path: string, call: Step): string[] | undefined {
  const text = reader.text(path);
  const args = (call.args ?? []).map((argument) => text.slice(argument));
  const positional = args.flatMap((argument) => METHOD_ARGUMENT.exec(argument)?.[1]?.toUpperCase() ?? []);
  if (positional.length > 0) return positional;
  const option = METHOD_OPTION.exec(args.join(", "));
  const words = option?.[1]?.toUpperCase().split(/\W+/) ?? [];
  return option ? HTTP_METHODS.filter((method) => words.includes(method)) : undefined;
}
