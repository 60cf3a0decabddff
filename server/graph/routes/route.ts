import { ANY_METHOD, type Framework } from "../../languages/framework.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { memo, unique } from "../memo.ts";

export interface Route {
  method: string;
  /** With every prefix. A part that is only known when the program runs is `<<its expression>>`. */
  path: string;
  framework: Framework;
  /** Where it is declared. */
  file: string;
  line: number;
  /** Null if it is none of the project's code. One that is written in place is named after its route. */
  handler: LocatedSymbol | null;
  isInline?: boolean;
  /** What code may call it by in place of its path, as in `reverse("shop:order")` or `order_path`. */
  names?: string[];
  /** It is shown by the browser, with no request to a server. */
  isPage?: boolean;
  /** The class and the method that the route names. The method may be inherited, or be left to the framework. */
  owner?: LocatedSymbol | undefined;
  action?: string | undefined;
  /** The same for the routes among which the framework chooses. By default its file. */
  application?: string;
  /** Its middleware and filters, in the order in which they run. They are read when they are asked for. */
  guards?(): string[];
}

export interface Segment {
  /** The text around its parameters; one piece if it has none. */
  literals: string[];
  isNumber: boolean;
  isOptional: boolean;
  /** Stands for any number of segments. */
  isRest: boolean;
}

/** `<<expression>>`, `{id}`, `<int:id>`, `[id]`, `:id` or `*rest`, each with whatever constrains it; or the start of `{/:id}`. */
const PARAMETER_OR_GROUP =
  /\{\/|<<.*?>>|\{(?:[^{}]|\{[^{}]*\})*\}|<[^>]*>|\[+[^\]]*\]+|:\w+(?:\([^/)][^)]*\)|\{(?!\/)(?:[^{}]|\{[^{}]*\})*\})?[?*+]?|\*+\w*/g;
const REST = /^(?:<<|\*|\{\*|\[+\.\.\.)|(?:\.\.\.|[:{] ?\.[*+])\}$|^:\w+[*+]$/;
const OPTIONAL = /\?\}?$|=[^}]*\}$|^\[\[/;
const NUMBER = /[:({] ?(?:\\\\?d|\[0-9\])(?:\+|\{[\d,]+\})[:?})]/;

/** No server takes a longer one, and the patterns for paths would take long over it. */
export const MAX_PATH_LENGTH = 2000;

const SEGMENTS = new WeakMap<Route, Segment[]>();

/** It ends in a slash if its last part that is not empty does. */
export function joinPaths(...parts: string[]): string {
  return `/${parts.filter(Boolean).join("/")}`.replace(/\/{2,}/g, "/");
}

/** The routes that fit a request's path, the one that serves it first. `routes` are in the order of their adding. */
export function routesFitting(routes: Route[], requested: string, method?: string): Route[] {
  const steps = requested.toLowerCase().split("/").filter(Boolean);
  const bare = steps.map((step, position) => (position === steps.length - 1 ? step.replace(/\.\w+$/, "") : step));
  const fitting = routes.filter((route) => {
    const segments = segmentsOf(route);
    return fits(segments, steps) || (route.framework.formatSuffix !== undefined && fits(segments, bare));
  });
  // A last slash too many or too few still fits, as most frameworks redirect it, unless another route has it right.
  const isOpen = (route: Route): boolean => segmentsOf(route).at(-1)?.isRest === true;
  const agrees = (route: Route): boolean => route.path.endsWith("/") === requested.endsWith("/");
  const isDecided = fitting.some((route) => agrees(route) && !isOpen(route));
  const candidates = isDecided ? fitting.filter((route) => agrees(route) || isOpen(route)) : fitting;
  const [closest, ...others] = candidates.toSorted(
    (a, b) =>
      closenessOf(segmentsOf(b)) - closenessOf(segmentsOf(a)) ||
      Number(b.path === requested) - Number(a.path === requested) ||
      Number(a.isPage === true) - Number(b.isPage === true) ||
      Number(b.method === method) - Number(a.method === method) ||
      Number(a.method === ANY_METHOD) - Number(b.method === ANY_METHOD),
  );
  if (!closest) return [];
  const isRival = (route: Route): boolean =>
    (route.application ?? route.file) === (closest.application ?? closest.file) &&
    (method !== undefined || route.method === closest.method) &&
    (route === closest || !route.path.includes("<<"));
  const first = closest.framework.takesFirst ? candidates.find(isRival) : undefined;
  return unique([first ?? closest, closest, ...others, ...fitting]);
}

export function segmentsOf(route: Route): Segment[] {
  return memo(SEGMENTS, route, () => parseSegments(route));
}

function parseSegments({ path, framework }: Route): Segment[] {
  const { formatSuffix = "", numberParameter, restParameter } = framework;
  const parameters: string[] = [];
  const marked = path
    .slice(0, MAX_PATH_LENGTH)
    .replace(formatSuffix, "")
    .replace(PARAMETER_OR_GROUP, (parameter) => {
      if (parameter === "{/") return "(/";
      parameters.push(parameter);
      return `\0${parameters.length - 1}\0`;
    });
  // `/top(/:length)` and `/user{/:id}` have optional segments.
  let openGroups = 0;
  return marked.split("/").flatMap((written) => {
    const isInGroup = openGroups > 0;
    openGroups += written.split("(").length - written.split(/[)}]/).length;
    const pieces = written.replace(/[()}]/g, "").toLowerCase().split("\0");
    if (pieces.length === 1 && !pieces[0]) return [];
    const only = pieces.length === 3 && !pieces[0] && !pieces[2] ? (parameters[Number(pieces[1])] ?? "") : "";
    return {
      literals: pieces.filter((_, position) => position % 2 === 0),
      isNumber: NUMBER.test(only) || numberParameter?.test(only) === true,
      isOptional: isInGroup || OPTIONAL.test(only),
      isRest: REST.test(only) || restParameter?.test(only) === true,
    };
  });
}

function fits(segments: Segment[], steps: string[]): boolean {
  // How many steps the segments so far may have taken.
  let taken = [0];
  for (const segment of segments) {
    const [least] = taken;
    if (least === undefined) return false;
    const after = segment.isRest
      ? Array.from({ length: steps.length - least + 1 }, (_, more) => least + more)
      : taken.flatMap((count) => (fitsStep(segment, steps[count]) ? count + 1 : []));
    taken = [...new Set([...(segment.isOptional ? taken : []), ...after])].sort((a, b) => a - b);
  }
  return taken.includes(steps.length);
}

function fitsStep({ literals: [first = "", ...others], isNumber }: Segment, step: string | undefined): boolean {
  if (step === undefined || others.length === 0) return step === first;
  // A request may be written as its route is, with `{id}` or `:id`.
  if (isNumber) return /^-?\d+$|^[{:<]/.test(step);
  let at = step.startsWith(first) ? first.length : Infinity;
  for (const literal of others.slice(0, -1))
    at = step.includes(literal, at + 1) ? step.indexOf(literal, at + 1) + literal.length : Infinity;
  const last = others.at(-1) ?? "";
  return at < step.length - last.length && step.endsWith(last);
}

/** A literal says more than a parameter, and that more than a wildcard; an earlier segment says more than a later one. */
function closenessOf(segments: Segment[]): number {
  const worthOf = ({ literals, isRest, isNumber, isOptional }: Segment): number => {
    if (isRest || isOptional) return -1;
    return literals.length === 1 ? 3 : isNumber || literals.some(Boolean) ? 2 : 1;
  };
  const known = segments.filter((segment, position) => !(segment.isRest && position < segments.length - 1));
  return known.reduce((sum, segment, position) => sum + worthOf(segment) / 5 ** position, 0);
}
