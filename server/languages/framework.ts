import type { SymbolFact } from "../syntax/facts.ts";

/** How a web framework is told its routes. Most need only one of `calls`, `annotations` and `declare`. */
export interface Framework {
  name: string;
  languages: string[];
  /** What a file that declares its routes imports, where the calls' names alone would say too little. */
  imports?: RegExp;
  /** The first route that fits a request serves it, rather than the closest. */
  takesFirst?: true;
  /** How a path says that it takes an extension which asks for a format. Every route of the framework takes one. */
  formatSuffix?: string;
  /** The words by which a parameter takes only numbers, and by which it takes any number of segments. */
  numberParameter?: RegExp;
  restParameter?: RegExp;
  calls?: RouteCalls;
  annotations?: RouteAnnotations;
  /** For routes that stand in file names, or in a language of their own. */
  declare?(project: ProjectTexts): DeclaredRoute[];
}

/** An argument's position among those without a label, from the end if negative; or its label, or its key in a literal. */
export type ArgumentName = number | string;

/** Routes that are added to a router by calls, each listed by its name. */
export interface RouteCalls {
  routes: Record<string, RouteCall>;
  /** Those that give a router with a prefix of its own, and the argument that holds it. */
  groups?: Record<string, ArgumentName>;
  /** Those that put the routers in their arguments below a prefix. */
  mounts?: Record<string, MountCall>;
  /** Fits a name in the expression that first makes a router. Without it, any receiver is one. */
  router?: RegExp;
  /** A path need not start with `/`. */
  relativePaths?: true;
  /** The call that gives the path to those after it, as in `route("/orders").get(list)`. */
  pathStep?: string;
  /** The function that loads a module. What it returns was made in that module. */
  loader?: string;
  /** Turns a path or a prefix in a notation of the framework's own into the usual one. */
  plainPath?(written: string): string;
  /** How the paths of the files may end that a mount names in a string. */
  filesNamed?(written: string): string[];
}

export interface RouteCall {
  /** Upper case; by default any. */
  method?: string;
  /** The argument that lists the methods instead. */
  methods?: ArgumentName;
  /** By default the first argument. */
  path?: ArgumentName[];
  /** By default the last argument. `decorated` is the definition below the call. */
  handler?: ArgumentName[] | "decorated";
  /** Where that argument is a chain such as `get(list).post(create)`: the method that each of its calls serves. */
  verbs?: Record<string, string>;
  /** Turns the path as it is written into the routes that it stands for. */
  expand?(path: string): ExpandedRoute[];
}

export interface ExpandedRoute {
  method?: string;
  path: string;
  /** The method of the handler, a class, that serves it, and the library's bases that supply that method. */
  action?: { name: string; bases: RegExp };
}

export interface MountCall {
  prefix?: ArgumentName;
  /** It takes the place of the mounted router's own prefix. */
  replaces?: boolean;
  /** Only with an argument that fits this; otherwise the call is a route. */
  when?: RegExp;
}

/** Routes that are annotations on a class's methods. */
export interface RouteAnnotations {
  /** Each with its method, or null for one that gives a path only. On a class, those give its prefix. */
  names: Record<string, string | null>;
  path: ArgumentName[];
  methods?: ArgumentName;
  /** A path that starts so ignores the class's prefix. */
  absolute?: RegExp;
  /** Marks a class whose annotated methods send requests, and serve none. */
  client?: RegExp;
  /** The path of each action of a class with such a name, where annotations give none. `code` includes its annotations. */
  convention?: { owner: RegExp; path: string; isAction(method: SymbolFact, code: string): boolean };
  /** Fills in the parts of a path that stand for the names of its class and its method. */
  fill?(path: string, type: SymbolFact, method: SymbolFact): string;
  /** Where a prefix for the whole application is set: the end of a file's path, and what stands in it. */
  basePath?: { files: string[]; pattern: RegExp };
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
  /** The definition of that name in that file, or else the last whose name fits `owner`, or else the file itself. */
  handler: { file: string; name?: string; owner?: RegExp } | null;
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

export const lowerCase = (method: string): string => method.toLowerCase();
export const capitalised = (method: string): string => method.charAt(0) + method.slice(1).toLowerCase();
