import {
  ANY_METHOD,
  type ExpandedRoute,
  type Framework,
  HTTP_METHODS,
  type RouteCall,
  type RouteCalls,
} from "../../languages/framework.ts";
import type { CodeFile, LocatedSymbol } from "../../store/code-index.ts";
import { pathOf } from "../../syntax/trees.ts";
import type { Step } from "../links/call-text.ts";
import { stringsIn, unknownPart } from "../links/strings.ts";
import type { Extent, ValueReader } from "../links/value-reader.ts";
import { joinPaths, type Route } from "./route.ts";
import { Routers } from "./routers.ts";

type Handling = Pick<Route, "handler" | "isInline"> & { method?: string };

const MAX_LINEAGE = 10;

/** The routes that these files add to routers, as in `router.get("/:id", show)`. */
export function calledRoutes(reader: ValueReader, framework: Framework, calls: RouteCalls, files: CodeFile[]): Route[] {
  const { routes, mounts = {} } = calls;
  const routers = new Routers(reader, calls);
  const added: { file: CodeFile; call: Step; kind: RouteCall }[] = [];
  for (const file of files) {
    const text = reader.text(file.path);
    const referred = new Set(reader.code.usage(file).references.map(({ at }) => at));
    // A definition of the same name looks like a call too.
    for (const call of text.steps(Object.keys({ ...routes, ...mounts })).filter(({ start }) => referred.has(start))) {
      const mount = mounts[call.name];
      const kind = routes[call.name];
      const isMount = mount && (!mount.when || call.args?.some((arg) => mount.when?.test(text.code(arg))));
      if (isMount && call.args?.length) routers.addMount(file.path, call, mount);
      if (kind && call.args && !(isMount && mount.when)) added.push({ file, call, kind });
    }
  }

  return added.flatMap(({ file, call, kind }) => {
    const paths = pathsOf(reader, calls, file.path, call, kind);
    const handlings = paths.length > 0 ? handlingsOf(reader, file, call, kind) : [];
    if (handlings.length === 0) return [];
    const origin = routers.originOf(file.path, call);
    if (calls.router && !origin.names.some((name) => calls.router?.test(name))) return [];
    const methods = methodsOf(reader, file.path, call, kind);
    const place = { framework, file: file.path, line: reader.lineAt(file.path, call.start) };
    return routers.prefixesOf(origin).flatMap((prefix) =>
      paths.flatMap(({ path, method: own, action }) =>
        handlings.flatMap(({ method: handled, handler, isInline }) => {
          const target = action === undefined ? handler : handler && actionOf(reader, handler, action);
          if (target === undefined) return [];
          const stated = own ?? handled;
          const listed = stated ? [stated] : methods;
          return listed.map((method) => ({
            ...place,
            method,
            path: joinPaths(prefix, path),
            handler: target,
            isInline,
          }));
        }),
      ),
    );
  });
}

function pathsOf(reader: ValueReader, calls: RouteCalls, path: string, call: Step, kind: RouteCall): ExpandedRoute[] {
  const text = reader.text(path);
  const written = text.argument(call.args ?? [], ...(kind.path ?? [0]));
  const known = written ? stringsIn(reader, { ...written, path }) : [];
  if (
    known.length === 0 &&
    !kind.path &&
    text.receiverOf(call).some(({ name, args }) => name === calls.pathStep && args?.length === 1)
  )
    return [{ path: "" }];
  const isComputed =
    known.length === 0 &&
    written &&
    (kind.handler === "decorated" || (call.args?.length ?? 0) > 1) &&
    /path|url|route|pattern|prefix/i.test(text.code(written)) &&
    !text.code(written).includes("{");
  const paths = (isComputed ? [unknownPart(reader, { ...written, path })] : known).map(
    (each) => calls.plainPath?.(each) ?? each,
  );
  const hasRoom = kind.handler !== undefined || (call.args?.length ?? 0) > 1;
  return (hasRoom ? paths : [])
    .flatMap((each) => kind.expand?.(each) ?? { path: each })
    .filter((each) => calls.relativePaths || /^(?:[/*]|<<|$)/.test(each.path));
}

/** None if the call hands over no handler, and so is no route. */
function handlingsOf(
  reader: ValueReader,
  file: CodeFile,
  call: Step,
  { handler = [-1], verbs }: RouteCall,
): Handling[] {
  const { path } = file;
  const text = reader.text(path);
  if (handler === "decorated") {
    const isDecorator = text.signBefore(text.receiverOf(call)[0]?.start ?? call.start) === "@";
    const decorated = isDecorator && reader.decoratedAt(file, call.start);
    return decorated ? [{ handler: decorated }] : [];
  }
  const argument = text.argument(call.args ?? [], ...handler);
  if (!argument || /^(?:"+|\{.*\})$/s.test(text.code(argument))) return [];
  if (!verbs) return [reader.handlerIn({ ...argument, path })];
  const steps = text.chainEndingAt(argument.end).filter(({ name }) => Object.hasOwn(verbs, name));
  return steps.flatMap(({ name, args, end }) => {
    const handed: Extent | undefined = args?.[0] && { path, start: args[0].start, end: end - 1 };
    return handed ? { ...reader.handlerIn(handed), method: verbs[name] } : [];
  });
}

function methodsOf(
  reader: ValueReader,
  path: string,
  { args }: Step,
  { method = ANY_METHOD, methods }: RouteCall,
): string[] {
  const text = reader.text(path);
  const listed = methods === undefined ? undefined : text.argument(args ?? [], methods);
  return (listed && methodsIn(text.slice(listed))) ?? [method];
}

/** As strings, or as constants such as `RequestMethod.GET` and `http.MethodGet`. */
export function methodsIn(code: string): string[] | undefined {
  const words = code.split(/\W+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toUpperCase());
  const named = HTTP_METHODS.filter((method) => words.includes(method));
  return named.length > 0 ? named : undefined;
}

/** The class's method of that name, or the class if a library's base supplies it. Undefined if it has none. */
function actionOf(
  reader: ValueReader,
  type: LocatedSymbol,
  action: NonNullable<ExpandedRoute["action"]>,
): LocatedSymbol | undefined {
  const lineage = [type];
  for (const each of lineage) {
    const symbol = reader.code
      .symbolsOf(each.path)
      .find(({ name, parent }) => name === action.name && parent === each.symbol.name);
    if (symbol) return { ...each, symbol };
    if (each.symbol.bases?.some((base) => action.bases.test(pathOf(base).join(".")))) return type;
    if (lineage.length < MAX_LINEAGE) lineage.push(...reader.graph.supertypes(each));
  }
  return undefined;
}
