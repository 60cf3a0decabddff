import type { Chunk } from "../../store/format/file-record.ts";
import { type CodeFacts, isCallableKind, isTypeKind, type Span, type SymbolFact } from "../../syntax/facts.ts";
import { countUpTo, outermostFirst } from "../../syntax/offsets.ts";
import { LICENCE_WORDING } from "../../text/fields.ts";
import { BORDER, type ChunkSize, type Line, linesOf, pack } from "./lines.ts";

/** A symbol with its doc comment, or a test block, which has no symbol. */
interface Definition extends Span {
  symbol?: SymbolFact;
  /** Of the symbol, among the file's. */
  position?: number;
  /** Of its code, without the doc comment. */
  lineCount: number;
}

/** Consecutive lines of one definition or, with none, of what lies between definitions. */
interface Run {
  definition: Definition | undefined;
  lines: Line[];
}

const COMMENT_LINE = /^\s*(?:\/[/*]|\*|#(?:[\s!#]|$)|--|;|<\?php|<!--|\{-|-\})/;
const ONLY_CLOSES = /^(?:[\s\])};,]|end\b)*$/;
/** In lower case only: `ConnTest` is a library's help for writing tests. */
const TEST_MODULE = /^(?:\w+_)?tests?$/;
const MAX_HEADER_LINES = 60;
/** A shorter constant, property or inner function is shown with what surrounds it. */
const MIN_LINES_ALONE = 4;
/** Past this, further definitions share chunks, so that a file's chunks stay countable in 16 bits. */
const MAX_DEFINITIONS = 10_000;

/**
 * Gives each function, method and type chunks of its own: one if it fits. A type's chunks hold what its methods leave.
 * With no facts, blank lines and indentation guide the cuts.
 */
export function chunkCode(text: string, facts: CodeFacts | null, size: ChunkSize): Chunk[] {
  const lines = linesOf(text, size.limit);
  const definitions = facts ? definitionsIn(facts) : [];
  const header = licenceHeaderLength(text, lines, definitions[0]?.start ?? text.length);
  const owners = assignLines(lines, definitions, size.limit);
  attachLooseComments(text, lines, owners, header);

  const runs: Run[] = [];
  lines.forEach((line, position) => {
    const definition = owners[position];
    const run = runs.at(-1);
    if (run && position !== header && continues(run.definition, definition)) run.lines.push(line);
    else runs.push({ definition, lines: [line] });
  });
  const tests = facts ? testSpansIn(facts) : [];
  return withoutLoneBrackets(text, runs).flatMap((run) => {
    const { definition } = run;
    const isTest = definition && tests.some(({ start, end }) => start < definition.end && definition.end <= end);
    return pack(run.lines, size).map((chunk) => ({
      ...chunk,
      symbol: definition?.position,
      prose: facts ? proseIn(chunk, facts) : undefined,
      isTest: isTest || undefined,
    }));
  });
}

/** The modules come first, since each holds many tests. */
function testSpansIn({ symbols, tests }: CodeFacts): Span[] {
  return [...symbols.filter(({ kind, name }) => kind === "module" && TEST_MODULE.test(name)), ...tests];
}

function definitionsIn({ symbols, tests }: CodeFacts): Definition[] {
  const named = symbols.flatMap((symbol, position): Definition[] => {
    const { scope, kind, leadStart, end, startLine, endLine } = symbol;
    if (scope && kind !== "function" && kind !== "class") return [];
    return [{ start: leadStart, end, symbol, position, lineCount: endLine - startLine + 1 }];
  });
  const ends = new Set(named.map(({ end }) => end));
  const blocks = tests
    .filter(({ end }) => !ends.has(end))
    .map(({ start, end, startLine, endLine }): Definition => ({ start, end, lineCount: endLine - startLine + 1 }));
  return [...named, ...blocks].sort(outermostFirst);
}

/** For each line, the innermost definition around it that stands alone. The others become the best places to cut. */
function assignLines(lines: Line[], definitions: Definition[], limit: number): (Definition | undefined)[] {
  const lineAt = (offset: number): number => Math.max(0, countUpTo(lines, offset, ({ start }) => start) - 1);
  const owners = new Array<Definition | undefined>(lines.length);
  const enclosing: Definition[] = [];
  let count = 0;
  let lastStart = -1;
  for (const definition of definitions) {
    while ((enclosing.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= definition.start) enclosing.pop();
    const first = lineAt(definition.start);
    const line = lines[first];
    if (line) line.cost = Math.min(line.cost, BORDER.definition + enclosing.length);
    if (first > lastStart && count < MAX_DEFINITIONS && standsAlone(definition, enclosing, limit)) {
      owners.fill(definition, first, lineAt(definition.end - 1) + 1);
      count++;
      lastStart = first;
    }
    enclosing.push(definition);
  }
  return owners;
}

function standsAlone({ symbol, lineCount }: Definition, enclosing: Definition[], limit: number): boolean {
  const fits = (outer: Span | undefined): boolean => outer !== undefined && outer.end - outer.start <= limit;
  const outerFunction = enclosing.findLast((outer) => !outer.symbol || isCallableKind(outer.symbol.kind));
  if (outerFunction) return !fits(outerFunction) && lineCount >= MIN_LINES_ALONE;
  if (!symbol || isTypeKind(symbol.kind) || symbol.kind === "module") return true;
  // A short interface is read as a whole.
  const isSignature = symbol.isBodiless || (lineCount === 1 && enclosing.at(-1)?.symbol?.kind === "interface");
  if (isSignature) return symbol.doc !== null && !fits(enclosing.at(-1));
  return (isCallableKind(symbol.kind) && symbol.kind !== "macro") || lineCount >= MIN_LINES_ALONE;
}

/** Some styles leave a blank line between a doc comment and its definition. */
function attachLooseComments(text: string, lines: Line[], owners: (Definition | undefined)[], header: number): void {
  let opening: number | null = null;
  for (const [position, { start, end }] of lines.entries()) {
    const line = owners[position] || position < header ? null : text.slice(start, end).trim();
    if (line === null) opening = null;
    else if (line.startsWith("/**")) opening = position;
    if (opening === null || !line?.endsWith("*/")) continue;
    const next = owners[position + 1];
    if (next?.symbol?.doc === null) owners.fill(next, opening, position + 1);
    opening = null;
  }
}

/** A function's further clauses and overloads belong to it, unless they are documented apart. */
function continues(last: Definition | undefined, next: Definition | undefined): boolean {
  if (last === next) return true;
  const a = last?.symbol;
  const b = next?.symbol;
  return !!a && !!b && isCallableKind(a.kind) && a.name === b.name && a.parent === b.parent && b.doc === null;
}

/** Closing brackets are not worth a chunk. They join what they follow, unless that is a member of what they close. */
function withoutLoneBrackets(text: string, runs: Run[]): Run[] {
  const kept: Run[] = [];
  for (const run of runs) {
    const last = kept.at(-1);
    const member = last?.definition?.symbol;
    if (!last || !run.lines.every(({ start, end }) => ONLY_CLOSES.test(text.slice(start, end)))) kept.push(run);
    else if (!member?.parent && !member?.namespace) last.lines = last.lines.concat(run.lines);
  }
  return kept;
}

function proseIn({ start, end }: Span, { nonCode }: CodeFacts): number | undefined {
  const before = countUpTo(nonCode, start, (border) => border);
  const within = nonCode.slice(
    before,
    countUpTo(nonCode, end, (border) => border),
  );
  let length = 0;
  let from = start;
  let isProse = before % 2 === 1;
  for (const border of [...within, end]) {
    if (isProse) length += border - from;
    from = border;
    isProse = !isProse;
  }
  return Math.round((100 * length) / (end - start)) || undefined;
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
