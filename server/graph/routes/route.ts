import type { Framework } from "../../languages/framework.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";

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
}

export interface Segment {
  /** The text around its parameters; one piece if it has none. */
  literals: string[];
  isNumber: boolean;
  isOptional: boolean;
  /** Stands for any number of segments. */
  isRest: boolean;
}

/** `<<expression>>`, `{id}`, `<int:id>`, `[id]`, `:id` or `*rest`, each with whatever constrains it. */
const PARAMETER = /<<.*?>>|\{(?:[^{}]|\{[^{}]*\})*\}|<[^>]*>|\[+[^\]]*\]+|:\w+(?:\([^/)][^)]*\))?[?*+]?|\*+\w*/g;
const REST = /^(?:<<|\*|\{\*|\[+\.\.\.)|(?:\.\.\.|:\.[*+])\}$|^:\w+[*+]$/;
const NUMBER = /:(?:\\d\+|\[0-9\]\+)[:?}]|\(\\\\?d\+\)/;

export function joinPaths(...parts: string[]): string {
  return `/${parts.join("/")}`.replace(/\/{2,}/g, "/").replace(/(?<=.)\/$/, "");
}

/** The routes that fit a request's path, the one that serves it first. */
export function routesFitting(routes: Route[], requested: string): Route[] {
  const steps = requested.toLowerCase().split("/").filter(Boolean);
  const bare = steps.map((step, position) => (position === steps.length - 1 ? step.replace(/\.\w+$/, "") : step));
  const fitting = routes.flatMap((route) => {
    const segments = segmentsOf(route);
    const isFit = fits(segments, steps) || (route.framework.formatSuffix !== undefined && fits(segments, bare));
    return isFit ? { route, closeness: closenessOf(segments) } : [];
  });
  const [closest, ...others] = fitting.toSorted((a, b) => b.closeness - a.closeness).map(({ route }) => route);
  if (!closest) return [];
  const first =
    closest.framework.takesFirst &&
    fitting.find(({ route }) => route.file === closest.file && route.method === closest.method)?.route;
  return [...new Set([first || closest, closest, ...others])];
}

export function segmentsOf({ path, framework }: Route): Segment[] {
  const { formatSuffix = "", numberParameter, restParameter } = framework;
  const parameters: string[] = [];
  // `/top(/:length)` and `/user{/:id}` have optional segments.
  const [needed = "", ...optional] = path.replace(formatSuffix, "").split(/[({](?=\/)/);
  const parse = (text: string, isOptional: boolean): Segment[] =>
    text
      .replace(PARAMETER, (parameter) => {
        parameters.push(parameter);
        return `\0${parameters.length - 1}\0`;
      })
      .replace(/[)}]/g, "")
      .split("/")
      .filter(Boolean)
      .map((segment) => {
        const pieces = segment.toLowerCase().split("\0");
        const only = pieces.length === 3 && !pieces[0] && !pieces[2] ? (parameters[Number(pieces[1])] ?? "") : "";
        return {
          literals: pieces.filter((_, position) => position % 2 === 0),
          isNumber: NUMBER.test(only) || numberParameter?.test(only) === true,
          isOptional: isOptional || /\?\}?$|=[^}]*\}$/.test(only),
          isRest: REST.test(only) || restParameter?.test(only) === true,
        };
      });
  return [...parse(needed, false), ...optional.flatMap((text) => parse(text, true))];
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
