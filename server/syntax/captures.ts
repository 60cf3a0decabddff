import type { Node, QueryMatch } from "web-tree-sitter";
import type { Span } from "./facts.ts";
import { outermostFirst } from "./offsets.ts";

const PARTS = [
  "name",
  "parameters",
  "type",
  "body",
  "owner",
  "value",
  "doc",
  "element",
  "targets",
  "member",
  "receiver",
  "arguments",
  "alias",
] as const;

export type CapturePart = (typeof PARTS)[number];

const PART_NAMES: ReadonlySet<string> = new Set(PARTS);

export interface NodeSpan extends Span {
  node: Node;
  /** All of them, in order, if it spans several. */
  nodes?: Node[];
}

/** A node in one of the roles that `LanguageSyntax` lists, with the parts that its pattern captured. */
export interface Capture extends NodeSpan {
  role: string;
  pattern: number;
  parts: Partial<Record<CapturePart, NodeSpan>>;
  /** The parts that `#set!` gave a text. */
  fixed: Record<string, string | null> | undefined;
}

/** The matches of one query, by role. All kinds of `@definition.<kind>` are filed under `definition`. */
export class Captures {
  private readonly byRole = new Map<string, Capture[]>();
  private borders: number[] | undefined;

  constructor(matches: QueryMatch[], adjust?: (capture: Capture) => boolean) {
    for (const { captures, patternIndex, setProperties } of matches) {
      const parts: Capture["parts"] = {};
      for (const { name, node } of captures) {
        if (name.startsWith("_")) continue;
        const start = node.startIndex;
        const end = node.endIndex;
        // Error recovery invents empty nodes.
        if (start === end) continue;
        if (isPart(name)) parts[name] = joined(parts[name], { start, end, node });
        else this.add({ start, end, node, role: name, pattern: patternIndex, parts, fixed: setProperties });
      }
    }
    if (!adjust) return;
    const moved: Capture[] = [];
    const stays = (capture: Capture): boolean => {
      const { role } = capture;
      const isKept = adjust(capture);
      if (isKept && capture.role !== role) moved.push(capture);
      return isKept && capture.role === role;
    };
    for (const [role, captures] of this.byRole) this.byRole.set(role, captures.filter(stays));
    for (const capture of moved) this.add(capture);
  }

  /** See `CodeFacts.nonCode`. */
  get nonCode(): number[] {
    this.borders ??= nonCodeBorders(["comment", "string", "code"].flatMap((role) => this.all(role)));
    return this.borders;
  }

  all(role: string): Capture[] {
    return this.byRole.get(role) ?? [];
  }

  starts(role: string): Set<number> {
    return new Set(this.all(role).map(({ start }) => start));
  }

  /** One capture for each name, in source order: that of the earliest pattern, completed by later ones of its role. */
  distinct(...roles: string[]): Capture[] {
    const ordered = roles.flatMap((role) => this.all(role));
    ordered.sort((a, b) => nameStart(a) - nameStart(b) || a.pattern - b.pattern);
    const kept: Capture[] = [];
    for (const capture of ordered) {
      const last = kept.at(-1);
      if (!last || nameStart(last) !== nameStart(capture)) kept.push(capture);
      else if (last.role === capture.role) last.parts = { ...capture.parts, ...last.parts };
    }
    return kept;
  }

  add(capture: Capture): void {
    const role = capture.role.startsWith("definition.") ? "definition" : capture.role;
    const list = this.byRole.get(role);
    if (list) list.push(capture);
    else this.byRole.set(role, [capture]);
  }
}

/** Strings hold code that holds strings, so the innermost capture decides what an offset is. */
function nonCodeBorders(captures: Capture[]): number[] {
  const borders: number[] = [];
  const open: Capture[] = [];
  const mark = (offset: number): void => {
    const isCode = (open.at(-1)?.role ?? "code") === "code";
    if (isCode === (borders.length % 2 === 0)) return;
    if (borders.at(-1) === offset) borders.pop();
    else borders.push(offset);
  };
  const closeUpTo = (offset: number): void => {
    for (let last = open.at(-1); last && last.end <= offset; last = open.at(-1)) {
      open.pop();
      mark(last.end);
    }
  };
  for (const capture of captures.sort(outermostFirst)) {
    closeUpTo(capture.start);
    open.push(capture);
    mark(capture.start);
  }
  closeUpTo(Infinity);
  return borders;
}

/** For `adjust`: the capture's name neither defines nor uses anything, and is left as a mention. */
export function makeOpaque(capture: Capture): true {
  Object.assign(capture, capture.parts.name, { role: "opaque" });
  return true;
}

export function nameStart(capture: Capture): number {
  return (capture.parts.name ?? capture).start;
}

export function spanOf(node: Node): NodeSpan {
  return { start: node.startIndex, end: node.endIndex, node };
}

/** One span from the start of the first to the end of the second. */
export function joined(first: NodeSpan | undefined, second: NodeSpan): NodeSpan {
  if (!first) return second;
  return { ...second, start: first.start, nodes: [...(first.nodes ?? [first.node]), second.node] };
}

function isPart(name: string): name is CapturePart {
  return PART_NAMES.has(name);
}
