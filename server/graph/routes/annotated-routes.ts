import { ANY_METHOD, type Framework, type RouteAnnotations } from "../../languages/framework.ts";
import { groupBy } from "../../platform/group-by.ts";
import { distanceBetween } from "../../platform/nearest.ts";
import type { CodeFile, LocatedSymbol } from "../../store/code-index.ts";
import { isTypeKind } from "../../syntax/facts.ts";
import { stringsIn, unknownPart } from "../links/strings.ts";
import type { ValueReader } from "../links/value-reader.ts";
import { methodsIn } from "./called-routes.ts";
import { joinPaths, type Route } from "./route.ts";

interface Annotation {
  /** Where the definition that it stands on starts. */
  owner: number;
  line: number;
  methods: string[] | undefined;
  paths: string[];
}

const MAX_INHERITANCE = 4;

/** The routes that annotations put on the methods in these files, as in `@GetMapping("/{id}")`. */
export function annotatedRoutes(
  reader: ValueReader,
  framework: Framework,
  rules: RouteAnnotations,
  files: CodeFile[],
): Route[] {
  return files.flatMap((file) => {
    const { path, language } = file;
    const annotations = groupBy(annotationsIn(reader, rules, file), ({ owner }) => owner);
    const symbols = reader.code.symbolsOf(path);
    return symbols.flatMap((symbol) => {
      const type = symbols[symbol.enclosing ?? -1];
      if (symbol.kind !== "method" || !type || !isTypeKind(type.kind)) return [];
      const lead = reader
        .text(path)
        .masked.slice(type.leadStart, symbols.find(({ start }) => start > type.start)?.leadStart);
      if (rules.client?.test(lead)) return [];
      const own = annotations.get(symbol.start) ?? [];
      const isAction =
        rules.convention?.owner.test(type.name) &&
        type.bases &&
        rules.convention.isAction(symbol, reader.text(path).masked.slice(symbol.leadStart, symbol.end));
      if (own.length === 0 && !isAction) return [];

      const prefixes = prefixesOf(reader, rules, { path, language, symbol: type });
      const base = basePathOf(reader, rules, path);
      return combined(own, symbol.nameLine).flatMap(({ methods = [ANY_METHOD], paths, line }) => {
        const byConvention = prefixes.length + paths.length === 0 && rules.convention ? [rules.convention.path] : [""];
        const templates = (paths.length > 0 ? paths : byConvention).flatMap((each) =>
          rules.absolute?.test(each)
            ? each.replace("~", "")
            : (prefixes.length > 0 ? prefixes : [""]).map((prefix) => joinPaths(prefix, each)),
        );
        const handler = { path, language, symbol };
        return templates.flatMap((template) =>
          methods.map((method) => ({
            method,
            path: joinPaths(base, rules.fill?.(template, type, symbol) ?? template),
            framework,
            file: path,
            line,
            handler,
          })),
        );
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
  return text.steps(Object.keys(rules.names)).flatMap(({ name, start, args }) => {
    const isAnnotation = text.signBefore(start) === "@" || text.masked[text.bracketsAround(start)?.start ?? -1] === "[";
    const owner = isAnnotation && reader.decoratedAt(file, start);
    if (!owner) return [];
    const written = text.argument(args ?? [], ...rules.path);
    const known = written ? stringsIn(reader, { ...written, path }) : [];
    const isUnknown = written && known.length === 0 && text.masked[written.start] !== "{";
    const listed = rules.methods === undefined ? undefined : text.argument(args ?? [], rules.methods);
    const method = rules.names[name];
    return {
      owner: owner.symbol.start,
      line: reader.lineAt(path, start),
      methods: method ? [method] : listed && methodsIn(text.slice(listed)),
      paths: isUnknown ? [unknownPart(reader, { ...written, path })] : known,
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

/** From the settings nearest to the file, since a repository may hold several applications. */
function basePathOf({ code, isTest }: ValueReader, { basePath }: RouteAnnotations, path: string): string {
  const settings = (basePath?.files ?? [])
    .flatMap((name) => code.filesEndingWith(name))
    .filter((each) => !isTest(each.path));
  const [nearest] = settings.sort((a, b) => distanceBetween(path, a.path) - distanceBetween(path, b.path));
  return (nearest && basePath?.pattern.exec(code.textOf(nearest.path) ?? "")?.[1]) ?? "";
}
