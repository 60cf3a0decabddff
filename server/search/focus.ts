import type { SymbolFact } from "../languages/facts.ts";
import type { Chunk, FileContent } from "../store/file-record.ts";
import { definitionStrength, definitionTerm, LICENCE_WORDING } from "../text/fields.ts";
import { tokenise } from "../text/tokens.ts";
import type { Query } from "./query.ts";
import { segmentsOf } from "./query.ts";
import type { WeightedTerm } from "./term-weights.ts";

/** The part of a chunk that answers the query. */
interface Focus {
  /** The innermost symbol that matches. */
  symbol: SymbolFact | null;
  /** Line numbers, the most telling first. */
  keyLines: number[];
}

interface Line {
  number: number;
  terms: string[];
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
  { query, terms }: { query: Query; terms: WeightedTerm[] },
  anchorLine?: number,
): Focus {
  const lines = linesOf(content.text, chunk, query, terms);
  const inChunk = content.symbols.filter(({ leadStart, end }) => leadStart < chunk.end && end > chunk.start);
  const named = anchorLine === undefined ? namedSymbol(inChunk, chunk, query) : undefined;
  const matching = bestLines(lines, terms);
  const anchor = anchorLine ?? named?.nameLine ?? matching[0];
  const symbol = named ?? symbolAt(anchor, inChunk, content.text, chunk);

  const heading = symbol && symbol.nameLine >= chunk.startLine ? [symbol.nameLine] : [];
  const leading = anchorLine === undefined ? [...heading, ...matching] : [anchorLine, ...heading];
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
      const lineTerms = tokenise(line);
      const share = terms.reduce((sum, { term, weight }) => sum + (lineTerms.includes(term) ? weight : 0), 0);
      return { number: chunk.startLine + offset, terms: lineTerms, share };
    });
}

/** Takes lines one by one, preferring those that show a term that no earlier one did. */
function bestLines(lines: Line[], terms: WeightedTerm[]): number[] {
  let unseen = terms;
  const chosen: number[] = [];
  const best = lines.reduce((most, { share }) => Math.max(most, share), 0);
  let remaining = lines.filter(({ share }) => share > 0);
  while (chosen.length < MATCHING_LINES) {
    const noveltyOf = (line: Line): number =>
      unseen.reduce((sum, { term, weight }) => sum + (line.terms.includes(term) ? weight : 0), 0);
    remaining = remaining.filter((line) => noveltyOf(line) > 0 || line.share >= best / 2);
    const next = remaining
      .sort((a, b) => noveltyOf(b) + b.share - noveltyOf(a) - a.share || a.number - b.number)
      .shift();
    if (!next) break;
    chosen.push(next.number);
    unseen = unseen.filter(({ term }) => !next.terms.includes(term));
  }
  return chosen;
}

/** The definition in the chunk of a name that the query spells out. */
function namedSymbol(symbols: SymbolFact[], chunk: Chunk, { identifiers }: Query): SymbolFact | undefined {
  const fitOf = ({ name, parent, kind, nameLine }: SymbolFact): number => {
    if (nameLine < chunk.startLine || nameLine > chunk.endLine) return 0;
    const own = segmentsOf(name).at(-1) ?? name;
    const fits = identifiers.map((identifier) => {
      const [wanted = "", qualifier] = segmentsOf(identifier).reverse();
      if (definitionTerm(wanted) !== definitionTerm(own)) return 0;
      return definitionStrength(kind, parent !== null) + (wanted === own ? 4 : 0) + (qualifier === parent ? 8 : 0);
    });
    return Math.max(0, ...fits);
  };
  return symbols.filter((symbol) => fitOf(symbol) > 0).sort((a, b) => fitOf(b) - fitOf(a))[0];
}

/** The innermost symbol that holds the line, doc comment included; with no line, the chunk's main symbol. */
function symbolAt(line: number | undefined, symbols: SymbolFact[], text: string, chunk: Chunk): SymbolFact | null {
  if (line !== undefined) {
    return (
      symbols.findLast(({ leadStart, endLine }) => line <= endLine && line >= lineOf(leadStart, text, chunk)) ?? null
    );
  }
  const whole = symbols.filter(({ start }) => start >= chunk.start);
  const lengthOf = ({ start, end }: SymbolFact): number => Math.min(end, chunk.end) - start;
  return whole.sort((a, b) => lengthOf(b) - lengthOf(a))[0] ?? symbols.at(-1) ?? null;
}

/** The line of an offset, or the chunk's first line if it lies before that. */
function lineOf(offset: number, text: string, chunk: Chunk): number {
  return chunk.startLine + text.slice(chunk.start, Math.max(chunk.start, offset)).split("\n").length - 1;
}
