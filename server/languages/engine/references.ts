import type { Expression, LocalFact, ReferenceFact } from "../facts.ts";
import type { Captures, NodeSpan } from "./captures.ts";
import { type ExpressionReader, LITERAL, UNKNOWN } from "./expressions.ts";
import type { Source } from "./source.ts";

const KIND_BY_ROLE: Record<string, ReferenceFact["kind"]> = {
  call: "call",
  new: "new",
  use: "type",
  mention: "mention",
};

const CAPITALISED = /\p{Lu}[\p{L}\p{N}\p{M}_]*/uy;

const LITERAL_TYPES: [RegExp, string][] = [
  [/^[@$]*"/, "string"],
  [/^'/, "char"],
  [/^-?\d+$/, "int"],
  [/^-?\d+[lL]$/, "long"],
  [/^-?\d+\.\d+[dD]?$/, "double"],
  [/^(?:true|false)$/, "bool"],
];

/** `declared` holds the starts of names that are being defined or imported, and so refer to nothing. */
export function readReferences(
  captures: Captures,
  source: Source,
  expressions: ExpressionReader,
  declared: ReadonlySet<number>,
  locals: LocalFact[],
): ReferenceFact[] {
  const isLocal = localTest(locals);
  const assigned = new Set([...captures.all("local"), ...captures.all("parameter")].map(({ start }) => start));
  const references: ReferenceFact[] = [];
  for (const capture of captures.distinct(...Object.keys(KIND_BY_ROLE))) {
    if (declared.has(capture.start)) continue;
    const { parts, fixed } = capture;
    const kind = KIND_BY_ROLE[capture.role] ?? "call";
    const name = fixed?.name ?? source.slice(capture);
    const receiver = fixed?.receiver ?? (parts.receiver ? expressions.read(parts.receiver) : null);
    // Most names that are passed on are plain variables.
    if (kind === "mention" && receiver === null && (assigned.has(capture.start) || isLocal(name, capture.start)))
      continue;
    references.push({
      name,
      kind,
      receiver,
      arguments: parts.arguments ? readArguments(parts.arguments, source, expressions) : null,
      at: capture.start,
      line: capture.node.startPosition.row + 1,
    });
  }
  return [...references, ...staticUses(captures, source, references)].sort((a, b) => a.at - b.at);
}

/** `Money.parse()` uses `Money`, though no grammar takes it for a type. */
function staticUses(captures: Captures, source: Source, known: ReferenceFact[]): ReferenceFact[] {
  const taken = new Set(known.map(({ at }) => at));
  return captures.all("call").flatMap(({ parts: { receiver } }) => {
    if (!receiver || taken.has(receiver.start)) return [];
    CAPITALISED.lastIndex = receiver.start;
    const name = CAPITALISED.exec(source.text)?.[0];
    if (!name) return [];
    const at = receiver.start;
    taken.add(at);
    return [{ name, kind: "type", receiver: null, arguments: null, at, line: source.lineAt(at) }];
  });
}

function readArguments(list: NodeSpan, source: Source, expressions: ExpressionReader): Expression[] {
  return list.node.namedChildren.flatMap((child) => {
    if (!child || child.isExtra) return [];
    const span = { start: child.startIndex, end: child.endIndex };
    const expression = expressions.read(span);
    if (expression !== LITERAL && expression !== "true" && expression !== "false") return [expression];
    const type = LITERAL_TYPES.find(([pattern]) => pattern.test(source.slice(span)))?.[1];
    return [type ? `{${type}}` : UNKNOWN];
  });
}

/** Tells whether a local of that name is in scope. It must be asked in source order. */
function localTest(locals: LocalFact[]): (name: string, at: number) => boolean {
  const scopeEnds = new Map<string, number>();
  let declared = 0;
  return (name, at) => {
    for (let local = locals[declared]; local && local.at <= at; local = locals[++declared]) {
      scopeEnds.set(local.name, Math.max(local.scope.end, scopeEnds.get(local.name) ?? 0));
    }
    return at < (scopeEnds.get(name) ?? 0);
  };
}
