import { best } from "../../platform/top-k.ts";
import type { Chunk, FileContent } from "../../store/format/file-record.ts";
import { isCallableKind, type SymbolFact } from "../../syntax/facts.ts";
import { definitionStrength, definitionTerm, LICENCE_WORDING, STRONGEST_DEFINITION } from "../../text/fields.ts";
import { tokenise } from "../../text/tokens.ts";
import { type PreparedQuery, shareOf, type WeightedTerm } from "../query/prepared-query.ts";
import { type Query, segmentsOf } from "../query/query.ts";

/** The part of a chunk that answers the query. */
export interface Focus {
  /** The definition that the chunk is or, between definitions, the one that matches. */
  symbol: SymbolFact | null;
  /** Line numbers, the most telling first. */
  keyLines: number[];
}

interface Line {
  number: number;
  terms: ReadonlySet<string>;
  /** The weighted share of the query's terms that it holds. */
  share: number;
}

const KEY_LINES = 7;
const MATCHING_LINES = 4;
const HAS_SUBSTANCE = /[\p{L}\p{N}]/u;

/** `anchorLine` is a line that is known to matter, such as a call site or the start of a symbol with a note. */
export function focusOn(
  content: FileContent,
  chunk: Chunk,
  { query, terms }: PreparedQuery,
  { anchorLine, matchedLines = [] }: { anchorLine?: number; matchedLines?: number[] } = {},
): Focus {
  const lines = linesOf(content.text, chunk, query, terms);
  const inChunk = content.symbols.filter(({ leadStart, end }) => leadStart < chunk.end && end > chunk.start);
  const own = chunk.symbol === undefined ? undefined : content.symbols[chunk.symbol];
  // A name in a sentence is less surely what is wanted than the definition that was ranked.
  const nameable = own && !query.isSymbol ? [own] : inChunk;
  const named = anchorLine === undefined ? namedSymbol(nameable, chunk, query) : undefined;
  const matched = matchedLines.filter((line) => line >= chunk.startLine && line <= chunk.endLine);
  const matching = [...matched.slice(0, MATCHING_LINES), ...bestLines(lines, terms)];
  const anchor = anchorLine ?? named?.nameLine ?? matching[0];
  const symbol =
    named ??
    (anchorLine === undefined ? own : undefined) ??
    symbolAt(anchor, inChunk, content.text, chunk) ??
    own ??
    null;

  const heading =
    symbol && symbol.nameLine >= chunk.startLine && symbol.nameLine <= chunk.endLine ? [symbol.nameLine] : [];
  // A trace's line number may be from another version, while the line that holds its message is not.
  const leading =
    anchorLine === undefined ? [...heading, ...matching] : [anchorLine, ...heading, ...matching.slice(0, 1)];
  const wanted = named && query.isSymbol ? heading : leading;
  // What room is left goes to the lines that follow the best one.
  const from = (named ? named.nameLine : anchor) ?? heading[0] ?? chunk.startLine;
  const docLines = named
    ? lines.filter(({ number }) => number < named.startLine && number >= lineOf(named.leadStart, content.text, chunk))
    : [];
  const following = lines.filter(({ number }) => number >= from && number <= (symbol?.endLine ?? chunk.endLine));
  const context = [...docLines.slice(0, 2), ...following].map(({ number }) => number);
  const keyLines = [...new Set([...wanted, ...context])]
    .filter((number) => number <= chunk.endLine)
    .slice(0, KEY_LINES);
  return { symbol, keyLines: keyLines.length > 0 ? keyLines : [chunk.startLine] };
}

/** Leaves out lines that say nothing: blank ones, lone brackets, and licence wording. */
function linesOf(text: string, chunk: Chunk, query: Query, terms: WeightedTerm[]): Line[] {
  return text
    .slice(chunk.start, chunk.end)
    .split("\n")
    .flatMap((line, offset) => {
      if (!HAS_SUBSTANCE.test(line) || (!query.wants.licence && LICENCE_WORDING.test(line))) return [];
      const lineTerms = new Set(tokenise(line));
      return { number: chunk.startLine + offset, terms: lineTerms, share: shareOf(terms, lineTerms) };
    });
}

/** Takes lines one by one, preferring those that show a term that no earlier one did. */
function bestLines(lines: Line[], terms: WeightedTerm[]): number[] {
  let unseen = terms;
  const chosen: number[] = [];
  const most = lines.reduce((highest, { share }) => Math.max(highest, share), 0);
  let remaining = lines.filter(({ share }) => share > 0);
  while (chosen.length < MATCHING_LINES) {
    remaining = remaining.filter((line) => line.share >= most / 2 || shareOf(unseen, line.terms) > 0);
    const [next] = best(remaining, 1, (line) => shareOf(unseen, line.terms) + line.share);
    if (!next) break;
    chosen.push(next.number);
    remaining = remaining.filter((line) => line !== next);
    unseen = unseen.filter(({ term }) => !next.terms.has(term));
  }
  return chosen;
}

/** The definition in the chunk of a name that the query spells out. */
function namedSymbol(symbols: SymbolFact[], chunk: Chunk, { identifiers }: Query): SymbolFact | undefined {
  const fitOf = ({ name, parent, kind, nameLine }: SymbolFact): number => {
    if (nameLine < chunk.startLine || nameLine > chunk.endLine) return 0;
    const own = segmentsOf(name).at(-1) ?? name;
    const fits = [...identifiers.keys()].map((identifier) => {
      const [wanted = "", qualifier] = segmentsOf(identifier).reverse();
      if (definitionTerm(wanted) !== definitionTerm(own)) return 0;
      // The owner decides, then the spelling, then the kind.
      const exactness = 2 * Number(qualifier === parent) + Number(wanted === own);
      return exactness * STRONGEST_DEFINITION + definitionStrength(kind, parent !== null);
    });
    return Math.max(0, ...fits);
  };
  return symbols.filter((symbol) => fitOf(symbol) > 0).sort((a, b) => fitOf(b) - fitOf(a))[0];
}

/** The innermost symbol that holds the line, doc comment included; with no line, the chunk's main symbol. */
function symbolAt(line: number | undefined, symbols: SymbolFact[], text: string, chunk: Chunk): SymbolFact | null {
  if (line !== undefined) {
    const holds = ({ leadStart, endLine }: SymbolFact): boolean =>
      line <= endLine && line >= lineOf(leadStart, text, chunk);
    return symbols.findLast((symbol) => holds(symbol) && (!symbol.scope || isCallableKind(symbol.kind))) ?? null;
  }
  const whole = symbols.filter(({ start }) => start >= chunk.start);
  const lengthOf = ({ start, end }: SymbolFact): number => Math.min(end, chunk.end) - start;
  return whole.sort((a, b) => lengthOf(b) - lengthOf(a))[0] ?? symbols.at(-1) ?? null;
}

/** The line of an offset, or the chunk's first line if it lies before that. */
function lineOf(offset: number, text: string, chunk: Chunk): number {
  return chunk.startLine + text.slice(chunk.start, Math.max(chunk.start, offset)).split("\n").length - 1;
}
