import type { CodeFacts, Span } from "../../languages/facts.ts";
import { countUpTo, outermostFirst } from "../../languages/offsets.ts";
import type { Chunk } from "../../store/file-record.ts";
import { LICENCE_WORDING } from "../../text/fields.ts";
import { BORDER, type Line, linesOf } from "./lines.ts";
import { type ChunkSize, pack } from "./pack.ts";

const COMMENT_LINE = /^\s*(?:\/[/*]|\*|#(?:[\s!#]|$)|--|;|<\?php|<!--|\{-|-\})/;
const MAX_HEADER_LINES = 60;

/** Chunks code along its definitions, each with its doc comment. With no facts, blank lines and indentation guide it. */
export function chunkCode(text: string, facts: CodeFacts | null, size: ChunkSize): Chunk[] {
  const lines = linesOf(text, size.limit);
  const definitions = facts ? definitionsIn(facts) : [];
  markBorders(lines, definitions);
  const header = licenceHeaderLength(text, lines, definitions[0]?.start ?? text.length);
  return [...pack(lines.slice(0, header), size), ...pack(lines.slice(header), size)];
}

function definitionsIn({ symbols, tests }: CodeFacts): Span[] {
  const named = symbols.filter(({ scope, kind }) => !scope || kind === "function" || kind === "class");
  return [...named.map(({ leadStart, end }) => ({ start: leadStart, end })), ...tests].sort(outermostFirst);
}

function markBorders(lines: Line[], definitions: Span[]): void {
  const lineAt = (offset: number): number => countUpTo(lines, offset, ({ start }) => start) - 1;
  const enclosing: Span[] = [];
  for (const definition of definitions) {
    while ((enclosing.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= definition.start) enclosing.pop();
    const [first, after] = [lines[lineAt(definition.start)], lines[lineAt(definition.end - 1) + 1]];
    // What follows a member may be only its owner's closing bracket, which should stay with it.
    const borders = after && after.cost < BORDER.line ? [first, after] : [first];
    for (const line of borders) if (line) line.cost = Math.min(line.cost, BORDER.definition + enclosing.length);
    enclosing.push(definition);
  }
}

/** A licence gets a chunk of its own, so that it neither dilutes the first definition nor shows up in its place. */
function licenceHeaderLength(text: string, lines: Line[], firstDefinition: number): number {
  let length = 0;
  let hasLicence = false;
  for (const { start, end, cost } of lines.slice(0, MAX_HEADER_LINES)) {
    const line = text.slice(start, end);
    if (end > firstDefinition || !COMMENT_LINE.test(line) || (hasLicence && cost < BORDER.line)) break;
    hasLicence ||= LICENCE_WORDING.test(line);
    length++;
  }
  return hasLicence ? length : 0;
}
