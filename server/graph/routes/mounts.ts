import { BLOCK, type MountCall, OTHERS, type RouteCalls } from "../../languages/framework.ts";
import { nearestTo } from "../../platform/nearest.ts";
import type { Confidence } from "../../protocol/relations.ts";
import { isCallableKind, type Span } from "../../syntax/facts.ts";
import type { Step } from "../links/call-text.ts";
import { stringsIn, unknownPart } from "../links/strings.ts";
import type { Extent, ValueReader } from "../links/value-reader.ts";
import { memo } from "../memo.ts";
import { argumentsOf, type Call, placeOf, plainPath } from "./calls.ts";
import { unrolled } from "./loops.ts";

/** A call that puts the routers that are made in `target` below another. */
export interface Mount {
  call: Call;
  kind: MountCall;
  prefix: string;
  namespace: string | undefined;
  /** The argument that hands the routers over. */
  argument: Extent;
  target: Extent;
  /** 0 if the call names the target; more if it is only reached from what the call names. */
  distance: number;
}

type Target = Pick<Mount, "target" | "distance">;

/** What is mounted, and below what. */
interface Row {
  prefixes: string[];
  children: Extent[];
}

const MAX_TARGET_DISTANCE = 2;
const NAMED_LIKE_A_PREFIX = /prefix|path|base|url|root/i;
const WHOLE_FILE = { start: 0, end: Number.MAX_SAFE_INTEGER };

/** Finds the code whose routers a call mounts, in any file. */
export class MountReader {
  /** Blocks inside blocks name the same things again. */
  private readonly values = new Map<string, Extent | null>();

  constructor(
    private readonly reader: ValueReader,
    private readonly rules: RouteCalls,
  ) {}

  read(call: Call, kind: MountCall): Mount[] {
    const { reader } = this;
    const text = reader.text(call.path);
    // A block is run on a receiver that only the library declares, so what it calls is seldom known for sure.
    const least = kind.routers?.includes(BLOCK) ? "possible" : "resolved";
    const [literal] = kind.isKeyed ? argumentsOf(reader, call, [0]) : [];
    return (
      literal ? this.entriesOf(literal, "") : unrolled(reader, call).map((each) => this.rowOf(each, kind))
    ).flatMap(({ prefixes, children }) =>
      children.flatMap((argument) => {
        const rewrapped = this.rewrapped(call, argument);
        // To move all routes below a setting is the choice of one installation.
        if (rewrapped && prefixes.some((prefix) => prefix.includes("<<"))) return [];
        const isInPlace = kind.isKeyed && reader.holdsFunction(argument);
        const targets = rewrapped || isInPlace ? [{ target: rewrapped ?? argument, distance: 0 }] : undefined;
        return (targets ?? this.targetsOf(argument, 0, least)).flatMap(({ target, distance }) => {
          const module = target.end === WHOLE_FILE.end ? reader.text(target.path).text : "";
          const namespace = kind.namespace?.(text.slice(call), module);
          return prefixes.map((prefix) => ({ call, kind, prefix, namespace, argument, target, distance }));
        });
      }),
    );
  }

  /** The file that a string names, nearest to the one that holds it. */
  fileNamed(path: string, ends: string[]): string | undefined {
    return nearestTo(
      path,
      ends.flatMap((end) => this.reader.code.filesEndingWith(end)).map((each) => each.path),
    );
  }

  private rowOf(call: Call, kind: MountCall): Row {
    const { reader } = this;
    const [prefix] = (call.args?.length ?? 0) > 1 || kind.routers ? argumentsOf(reader, call, kind.prefix) : [];
    const children = argumentsOf(reader, call, kind.routers ?? [OTHERS], prefix ? [prefix] : []);
    if (!prefix) return { prefixes: [""], children };
    const known = stringsIn(reader, prefix);
    // `use(auth, router)` has a middleware where `use(base, router)` has a prefix.
    const isPrefix =
      !this.rules.additions?.[call.name] || NAMED_LIKE_A_PREFIX.test(reader.text(call.path).code(prefix));
    if (known.length === 0 && !isPrefix) return { prefixes: [""], children: [prefix, ...children] };
    const prefixes = known.length > 0 ? known : [unknownPart(reader, prefix)];
    return { prefixes: prefixes.map((each) => plainPath(this.rules, each)), children };
  }

  private entriesOf(literal: Extent, prefix: string): Row[] {
    const { path } = literal;
    const text = this.reader.text(path);
    if (text.masked[literal.start] !== "{") return [{ prefixes: [prefix], children: [literal] }];
    return text.items(literal).flatMap((entry) => {
      const key = text.labelOf(entry);
      const value: Span = (key && text.argument([entry], key)) || entry;
      const name = key ?? /^\w*/.exec(text.code(entry))?.[0];
      return this.entriesOf({ ...value, path }, `${prefix}/${name}`);
    });
  }

  /** `routes = [mount(routes)]` mounts all that was put into the variable so far. */
  private rewrapped(call: Call, { path, ...argument }: Extent): Extent | undefined {
    const text = this.reader.text(path);
    const name = /(\w+) *= *\[\s*$/.exec(text.masked.slice(Math.max(0, call.start - 80), call.start))?.[1];
    const uses = name === undefined ? [] : text.steps([name], argument);
    if (!uses.some(({ start }) => text.signBefore(start) !== ".")) return undefined;
    return { path, start: text.steps([name ?? ""])[0]?.start ?? 0, end: call.start - 1 };
  }

  /** The pieces of code in which the routers that an expression hands over may be made. */
  private targetsOf(extent: Extent, distance: number, least: Confidence): Target[] {
    const { reader } = this;
    const own = { target: extent, distance };
    if (distance > MAX_TARGET_DISTANCE) return [own];
    const { path } = extent;
    const text = reader.text(path);
    // What a function in an argument names is its own business: its routers hang on its parameter.
    const literal = distance === 0 ? text.conventions.functionLiteral?.exec(text.code(extent)) : undefined;
    const outside = literal ? { ...extent, end: extent.start + literal.index } : extent;
    const steps = distance === 0 ? text.steps(null, outside) : [];
    const values = steps.flatMap(
      (step) => memo(this.values, placeOf({ ...step, path }), () => reader.valueOf(path, step) ?? null) ?? [],
    );
    const functions = reader.graph.links(path, outside, least).flatMap(({ target: { path, symbol } }) => {
      const holdsRouters = isCallableKind(symbol.kind) || (distance > 0 && symbol.kind === "class");
      return holdsRouters ? { path, start: symbol.start, end: symbol.end } : [];
    });
    const named = [...values, ...functions];
    const modules = named.length === 0 && distance === 0 ? this.modulesNamedIn(extent, steps) : [];
    return [
      own,
      ...modules.map((module) => ({ target: { path: module, ...WHOLE_FILE }, distance })),
      ...named.flatMap((each) =>
        this.targetsOf(each, distance + 1, least).map((found) =>
          found.target === each ? { ...found, distance } : found,
        ),
      ),
    ];
  }

  /** By an import's name, by `require("./users")`, or by a string that the framework takes for a module. */
  private modulesNamedIn(extent: Extent, steps: Step[]): string[] {
    const { code, graph } = this.reader;
    const { path } = extent;
    const file = code.file(path);
    const written = [
      ...this.reader
        .text(path)
        .slice(extent)
        .matchAll(/["']([^"']+)["']/g),
    ].map(([, text = ""]) => text);
    const imported = (file ? code.outline(file).imports : [])
      .filter(({ module, alias }) => module === written[0] || steps.some(({ name }) => name === alias))
      .flatMap((fact) => graph.filesImportedBy(path, fact));
    const named = written.flatMap((each) => this.fileNamed(path, this.rules.filesNamed?.(each) ?? []) ?? []);
    return named.length > 0 ? named : imported;
  }
}
