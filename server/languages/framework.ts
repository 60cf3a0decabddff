import type { ArgumentName } from "./code-text.ts";

/** How a web framework is told its routes. Most need only one of `calls`, `annotations` and `declare`. */
export interface Framework {
  name: string;
  languages: string[];
  /** What a file that declares its routes imports, where the calls' names alone would say too little. */
  imports?: RegExp;
  /** The first route that fits a request serves it, rather than the closest. */
  takesFirst?: true;
  calls?: RouteCalls;
  annotations?: RouteAnnotations;
  /** For routes that stand in file names, or in a language of their own. */
  declare?(project: ProjectTexts): DeclaredRoute[];
}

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
}

export interface RouteCall {
  /** Upper case; by default any. */
  method?: string;
  /** The argument that lists the methods instead. */
  methods?: ArgumentName;
  /** By default the first argument. */
  path?: ArgumentName[];
  /**
   * By default the last argument. `decorated` is the definition below the call, and `verbs` an argument such as
   * `get(list).post(create)`.
   */
  handler?: ArgumentName[] | "decorated" | "verbs";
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
  /** The path of each public method of such a class, where annotations give none. */
  convention?: { owner: RegExp; path: string };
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
  file: string;
  line: number;
  /** The definition of that name in that file; without a name, the file itself. */
  handler: { file: string; name?: string } | null;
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
