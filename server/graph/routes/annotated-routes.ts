import {
  type Action,
  ANY_METHOD,
  type ArgumentName,
  type Framework,
  methodsIn,
  type RouteAnnotations,
} from "../../languages/framework.ts";
import { groupBy } from "../../platform/group-by.ts";
import { distanceBetween } from "../../platform/nearest.ts";
import type { CodeFile, LocatedSymbol } from "../../store/code-index.ts";
import { isTypeKind } from "../../syntax/facts.ts";
import { propertiesIn } from "../../text/properties.ts";
import { stringsIn, unknownPart } from "../links/strings.ts";
import type { Extent, ValueReader } from "../links/value-reader.ts";
import { memo } from "../memo.ts";
import { leadOf, ownerOf } from "./handlers.ts";
import { joinPaths, type Route } from "./route.ts";

interface Annotation {
  /** Where the definition that it stands on starts. */
  owner: number;
  line: number;
  methods: string[] | undefined;
  paths: string[];
  name?: string | undefined;
}

const MAX_INHERITANCE = 4;

/** The routes that annotations put on the methods in these files, as in `@GetMapping("/{id}")`. */
export function annotatedRoutes(
  reader: ValueReader,
  framework: Framework,
  rules: RouteAnnotations,
  files: CodeFile[],
): Route[] {
  const { convention } = rules;
  const application = new Application(reader, rules);
  return files.flatMap((file) => {
    const { path, language } = file;
    const text = reader.text(path);
    const annotations = groupBy(annotationsIn(reader, rules, file), ({ owner }) => owner);
    const symbols = reader.code.symbolsOf(path);
    const prefixesByType = new Map<number, string[]>();
    return symbols.flatMap((symbol) => {
      const type = symbols[symbol.enclosing ?? -1];
      if (symbol.kind !== "method" || !type || !isTypeKind(type.kind)) return [];
      const own = annotations.get(symbol.start) ?? [];
      const isAction =
        convention?.owner.test(type.name) &&
        type.bases &&
        convention.isAction(symbol, text.masked.slice(symbol.leadStart, symbol.end));
      if (rules.needsMethod ? !own.some(({ methods }) => methods) : own.length === 0 && !isAction) return [];

      const owner = { path, language, symbol: type };
      const method = { path, language, symbol };
      const action: Action = {
        type: { name: type.name, lead: leadOf(reader, owner) },
        method: { name: symbol.name, lead: leadOf(reader, method) },
        setting: (key) => application.setting(path, key),
      };
      if (rules.client?.test(action.type.lead)) return [];
      // What an interface declares is served by the classes that implement it.
      const implementations = type.kind === "interface" || symbol.isBodiless ? reader.graph.overrides(method) : [];
      const served = implementations.filter((each) => !reader.isTest(each.path) && !each.symbol.isBodiless);
      if (served.length === 0 && type.kind === "interface" && rules.needsImplementation) return [];
      return (served.length > 0 ? served : [method]).flatMap((handler) => {
        const implementer = handler === method ? undefined : ownerOf(reader, handler);
        const prefixes = implementer
          ? prefixesOf(reader, rules, implementer)
          : memo(prefixesByType, type.start, () => prefixesOf(reader, rules, owner));
        return combined(own, symbol.nameLine).flatMap(({ methods = [ANY_METHOD], paths, line, name }) => {
          const implied = prefixes.length === 0 && convention ? convention.paths(action) : [""];
          const templates = (paths.length > 0 ? paths : implied).flatMap((each) =>
            rules.absolute?.test(each)
              ? each.replace("~", "")
              : (prefixes.length > 0 ? prefixes : [""]).map((prefix) => joinPaths(prefix, each)),
          );
          const names = [name, convention?.name(action)].flatMap((each) => each ?? []);
          return templates.flatMap((template) => {
            const whole = joinPaths(application.basePath(path), rules.fill?.(template, action) ?? template);
            const route = { path: whole.replace(/(?<=.)\/$/, ""), framework, file: path, line, handler, names };
            return methods.map((each) => ({ ...route, method: each }));
          });
        });
      });
    });
  });
}

/** `[HttpGet]` beside `[Route("a")]` is one route. */
function combined(annotations: Annotation[], line: number): Omit<Annotation, "owner">[] {
  if (annotations.length === 0) return [{ line, methods: undefined, paths: [] }];
  const shared = annotations.flatMap(({ methods, paths }) => (methods ? [] : paths));
  const verbs = annotations.filter(({ methods }) => methods);
  const isTaken = verbs.some(({ paths }) => paths.length === 0);
  return (isTaken ? verbs : annotations).map((each) => (each.paths.length > 0 ? each : { ...each, paths: shared }));
}

function annotationsIn(reader: ValueReader, rules: RouteAnnotations, file: CodeFile): Annotation[] {
  const { path } = file;
  const text = reader.text(path);
  return text.steps(Object.keys(rules.names)).flatMap((step) => {
    const { name, start, args } = step;
    const [head = step] = text.receiverOf(step);
    const isAnnotation =
      text.signBefore(head.start) === "@" || text.masked[text.bracketsAround(start)?.start ?? -1] === "[";
    const owner = isAnnotation && reader.decoratedAt(file, start);
    if (!owner) return [];
    const listsMethods = rules.listingMethods?.includes(name);
    const given = (...names: ArgumentName[]): Extent | undefined => {
      const argument = text.argument(args ?? [], ...names);
      return argument && { ...argument, path };
    };
    const written = given(...rules.path.filter((each) => !listsMethods || typeof each === "string"));
    const known = written ? stringsIn(reader, written) : [];
    const isUnknown = written && known.length === 0 && text.masked[written.start] !== "{";
    const listed = listsMethods
      ? args?.filter((arg) => text.labelOf(arg) === undefined)
      : [given(rules.methods ?? "") ?? []].flat();
    const method = rules.names[name];
    const named = given(rules.name ?? "");
    return {
      owner: owner.symbol.start,
      line: reader.lineAt(path, start),
      methods: method ? [method] : methodsIn((listed ?? []).map((arg) => text.slice(arg)).join()),
      paths: isUnknown ? [unknownPart(reader, written)] : known,
      name: named && stringsIn(reader, named)[0],
    };
  });
}

/** A class's own, or else those of its base. */
function prefixesOf(reader: ValueReader, rules: RouteAnnotations, type: LocatedSymbol, depth = 0): string[] {
  const file = reader.code.file(type.path);
  const own = (file ? annotationsIn(reader, rules, file) : []).flatMap(({ owner, paths }) =>
    owner === type.symbol.start ? paths : [],
  );
  if (own.length > 0 || depth === MAX_INHERITANCE) return own;
  return reader.graph.supertypes(type).flatMap((base) => prefixesOf(reader, rules, base, depth + 1));
}

/** Answers from the settings nearest to a file, since a repository may hold several applications. */
class Application {
  private readonly properties = new Map<string, Map<string, string>>();
  private readonly basePaths = new Map<string, string>();

  constructor(
    private readonly reader: ValueReader,
    private readonly rules: RouteAnnotations,
  ) {}

  setting(path: string, key: string): string | undefined {
    const { code } = this.reader;
    const files = this.nearest(
      path,
      (this.rules.settingsFiles ?? []).flatMap((name) => code.filesEndingWith(name)),
    );
    return files
      .map((file) => memo(this.properties, file, () => propertiesIn(code.textOf(file) ?? "")).get(key))
      .find((value) => value !== undefined);
  }

  basePath(path: string): string {
    const { settings = [], call } = this.rules.basePath ?? {};
    const base =
      this.basePaths.get(path) ??
      joinPaths(...settings.map((key) => this.setting(path, key) ?? ""), call ? this.givenTo(path, call) : "");
    this.basePaths.set(path, base);
    return base;
  }

  private givenTo(path: string, call: string): string {
    const { reader } = this;
    const [file] = this.nearest(path, reader.code.filesWith("refers", call));
    const argument =
      file === undefined
        ? undefined
        : reader
            .text(file)
            .steps([call])
            .find(({ args }) => args)?.args?.[0];
    if (file === undefined || !argument) return "";
    return stringsIn(reader, { ...argument, path: file })[0] ?? unknownPart(reader, { ...argument, path: file });
  }

  /** All that are as near as any. */
  private nearest(path: string, files: CodeFile[]): string[] {
    const paths = files.map((file) => file.path).filter((each) => !this.reader.isTest(each));
    const least = Math.min(...paths.map((each) => distanceBetween(path, each)));
    return paths.filter((each) => distanceBetween(path, each) === least);
  }
}
