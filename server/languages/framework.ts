import type { SymbolFact } from "../syntax/facts.ts";

/** How a web framework is told its routes. Most need only one of `calls`, `annotations` and `declare`. */
export interface Framework extends Matching {
  languages: string[];
  /** What a file that declares its routes imports, where the calls' names alone would say too little. */
  imports?: RegExp;
  /** A name that some file of the project imports, where the files with routes need import nothing. */
  marker?: string;
  /** Others that spell their routes alike. `sign` fits a name in what makes the router, or a module that the file imports. */
  kin?: (Matching & { sign: RegExp })[];
  calls?: RouteCalls;
  /** A route may lead to a method that its own file does not name: one that is inherited, or found by convention. */
  findsMethods?: true;
  annotations?: RouteAnnotations;
  /** For routes that stand in file names, or in a language of their own. */
  declare?(project: ProjectTexts): DeclaredRoute[];
  guards?: HandlerGuards;
}

/** How a framework picks the route for a request. */
export interface Matching {
  name: string;
  /** Which of its routes Brain does not find, as the end of a sentence. */
  unread?: string;
  /** Likewise, which of their guards. */
  unreadGuards?: string;
  /** The first route that fits a request serves it, rather than the closest. */
  takesFirst?: boolean;
  /** By default a path ends in a slash only if its own last part does, and is more than that slash. */
  lastSlash?: "kept" | "dropped";
  /** A route for GET does not serve HEAD. */
  refusesHead?: boolean;
  /** Its routes are shown by the browser, with no request to a server. */
  hasPages?: boolean;
  /** Its paths are names, whose parts are joined by this. */
  separator?: string;
  /** How a path says that it takes an extension which asks for a format. Every route of the framework takes one. */
  formatSuffix?: string;
  /** The words by which a parameter takes only numbers, and by which it takes any number of segments. */
  numberParameter?: RegExp;
  restParameter?: RegExp;
}

/** An argument's position among those without a label, from the end if negative; or its label, or its key in a literal. */
export type ArgumentName = number | string;

/** Every argument without a label that has no other meaning. */
export const OTHERS = "*";
/** The block after the call, or the content of an element. */
export const BLOCK = "{…}";
/** The definition below the call, which is a decorator. */
export const DECORATED = "@";
/** The call as a whole. */
export const ITSELF = "()";
/** The name under which a literal is listed as if it were a call. */
export const LITERAL = "{}";

/** Routes that are added to a router by calls, each listed by its name. */
export interface RouteCalls {
  routes: Record<string, RouteCall>;
  /** Those in a chain, before a route or after it, as `Group("/v1")` and `Methods("GET")` are. */
  settings?: Record<string, Settings>;
  /** Those that change the router that they are made on, as `use(auth)` does. */
  additions?: Record<string, Addition>;
  /** Those that put the routers in their arguments below another. */
  mounts?: Record<string, MountCall>;
  /** A literal with one of these keys counts as a call of `LITERAL`, and an element of this name as a call of that. */
  literals?: string[];
  element?: string;
  /** Fits a name in the expression that first makes a router. Without it, any receiver is one. */
  router?: RegExp;
  /** A route belongs to what holds its text, whatever its receiver is. */
  isPlaced?: true;
  /** A path need not start with `/`. */
  relativePaths?: true;
  /** A path that starts with `/` ignores its prefixes. */
  absolutePaths?: true;
  /** The call that gives the path to those after it, as in `route("/orders").get(list)`. */
  pathStep?: string;
  /** The function that loads a module. What it returns was made in that module. */
  loader?: string;
  /** What stands between a route's name and those of its routers. */
  nameSeparator?: string;
  /** A route that is given no name has that of its handler. */
  isNamedAfterHandler?: true;
  /** Turns a path or a prefix in a notation of the framework's own into the usual one. */
  plainPath?(written: string): string;
  /** How the paths of the files may end that a mount names in a string. */
  filesNamed?(written: string): string[];
  /** Likewise for a handler that is named in a string. `module` is what the route's routers put before it. */
  handlerFile?(written: string, module: string): string;
  /** What the routes of a file start with, if no mount names it. */
  defaultsIn?(file: string): { prefix: string; guards: string[] } | undefined;
}

/** The arguments in which a call says something of one route, or of all below it. Of each list, the first given counts. */
export interface Settings {
  prefix?: ArgumentName[];
  name?: ArgumentName[];
  methods?: ArgumentName[];
  /** All that are given count, here and in `skips`. */
  guards?: ArgumentName[];
  skips?: ArgumentName[];
  /** The class whose methods the routes name, and the module of the classes that they name. */
  owner?: ArgumentName[];
  module?: ArgumentName[];
}

export interface Addition extends Settings {
  /** Which of the router's routes it holds for. By default all. The last that is added for earlier ones runs first. */
  reach?: "later" | "earlier";
  /** The argument that may keep it to the routes below a path. */
  within?: ArgumentName[];
  /** Only if its first argument fits this. */
  when?: RegExp;
}

export interface RouteCall extends Settings {
  /** Upper case; by default any. */
  method?: string;
  /** By default the first argument. With an empty list, or with `mayLackPath`, the route is at its router's own path. */
  path?: ArgumentName[];
  mayLackPath?: true;
  /** By default the last argument. With an empty list, the framework handles the route itself. */
  handler?: ArgumentName[];
  /** Only with an argument that fits this. */
  when?: RegExp;
  /** Fits the names in its receiver that guard it. */
  guardingReceiver?: RegExp;
  /** Where the handler is a chain such as `get(list).post(create)`: what each of its calls says. */
  verbs?: Record<string, RouteCall>;
  /** Turns a route as it is written into those that it stands for. */
  expand?(route: WrittenRoute): ExpandedRoute[];
}

export interface WrittenRoute {
  path: string;
  name: string | undefined;
  handler: Definition | undefined;
  /** The text of the handler's argument, of the call, and of the chain before the call and after it. */
  argument: string;
  call: string;
  before: string;
  after: string;
}

export interface Definition {
  name: string;
  isType: boolean;
  /** The text of its decorators, and that from there on. */
  lead: string;
  code: string;
  /** A type's methods and the names of its bases, with those of its ancestors in the project. */
  methods: Definition[];
  bases: string[];
}

export interface ExpandedRoute {
  method?: string | undefined;
  path: string;
  name?: string | undefined;
  /** The method of the handler, a class, that serves it. If the project does not define that, the class does. */
  action?: string | undefined;
}

export interface MountCall extends Settings {
  /** By default its other arguments. */
  routers?: ArgumentName[];
  /** Its prefix takes the place of the mounted router's own. */
  replaces?: boolean;
  /** Each entry of its literal is mounted below its key. */
  isKeyed?: true;
  /** Only with an argument that fits this; otherwise the call is a route. */
  when?: RegExp;
  /** What the names below it start with, from its own text and from that of the module that it mounts. */
  namespace?(call: string, module: string): string | undefined;
}

/** Routes that are annotations on a class's methods. */
export interface RouteAnnotations {
  /** Each with its method, or null for one that gives a path only. On a class, those give its prefix. */
  names: Record<string, string | null>;
  path: ArgumentName[];
  methods?: ArgumentName;
  name?: ArgumentName;
  /** Those whose arguments without a label are methods. */
  listingMethods?: string[];
  /** A path alone makes no route. */
  needsMethod?: true;
  /** An interface that nothing in the project implements is a client's. */
  needsImplementation?: true;
  /** A path that starts so ignores the class's prefix. */
  absolute?: RegExp;
  /** Marks a class whose annotated methods send requests, and serve none. */
  client?: RegExp;
  /** The paths of each action of a class with such a name, where annotations give none. `code` includes its annotations. */
  convention?: {
    owner: RegExp;
    isAction(method: SymbolFact, code: string): boolean;
    paths(action: Action): string[];
    name(action: Action): string;
  };
  /** Fills in the parts of a path that stand for the names of its class and its method, or for a setting. */
  fill?(path: string, action: Action): string;
  /** The ends of the paths of the application's settings. */
  settingsFiles?: string[];
  /** The prefix of the whole application: the settings that make it up, and the call or annotation that gives it. */
  basePath?: { settings?: string[]; call?: string };
}

export interface Action {
  type: Pick<Definition, "name" | "lead">;
  method: Pick<Definition, "name" | "lead">;
  /** By a dotted key, from the nearest of `settingsFiles`. */
  setting(key: string): string | undefined;
}

/** The guards that stand on a handler or on its class. */
export interface HandlerGuards {
  /** The decorators and wrappers that guard nothing. Any other may. */
  inert?: RegExp;
  /** Finds more in the head of a handler, or in its class outside the methods. It needs the flag `g`. */
  written?: RegExp;
  filters?: Filters;
}

/** Calls in the body of a class, or of what it includes, that put filters before its actions. */
export interface Filters {
  calls: Record<string, "append" | "prepend" | "skip" | "include">;
  /** The labels that keep one to some actions, or from some, and those that give it a condition. */
  only: string;
  except: string;
  conditions: string[];
}

export interface ProjectTexts {
  paths: string[];
  textOf(path: string): string;
}

export interface DeclaredRoute {
  method: string;
  path: string;
  names?: string[];
  file: string;
  line: number;
  /**
   * The definition of that name in that file, or else what the file exports. If a type's name fits `owner`, it is that
   * type's method, or one that it inherits from within `folder`, or else the type.
   */
  handler: { file: string; name?: string | undefined; owner?: RegExp; folder?: string } | null;
  guards?: string[];
}

export const ANY_METHOD = "ANY";

export const HTTP_METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS"];

/** One entry for each method, by the name that `spell` gives it. */
export function byMethod<Entry>(
  spell: (method: string) => string,
  entry: (method: string) => Entry,
): Record<string, Entry> {
  return Object.fromEntries(HTTP_METHODS.map((method) => [spell(method), entry(method)]));
}

/** As strings, or as constants such as `RequestMethod.GET` and `http.MethodGet`. */
export function methodsIn(code: string): string[] | undefined {
  const words = code.split(/\W+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toUpperCase());
  const named = HTTP_METHODS.filter((method) => words.includes(method));
  return named.length > 0 ? named : undefined;
}

export function lineOf({ input, index }: RegExpExecArray): number {
  return input.slice(0, index).split("\n").length;
}

export const lowerCase = (method: string): string => method.toLowerCase();
export const capitalised = (method: string): string => method.charAt(0) + method.slice(1).toLowerCase();
