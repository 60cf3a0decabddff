import { best, bestPositions } from "../../platform/top-k.ts";
import type { FileRecord } from "../../store/format/file-record.ts";
import type { SearchFilter } from "../../store/search-filter.ts";
import type { SearchStore } from "../../store/search-store.ts";
import { countUpTo } from "../../syntax/offsets.ts";
import type { PlacedNote, SearchAnnotations } from "../annotations.ts";
import { type PreparedQuery, shareOf } from "../query/prepared-query.ts";
import { Candidate, type CandidateFile, sourceTypeOf } from "./candidate.ts";
import { type ChunkEvidence, type DefinitionEvidence, FileEvidence } from "./evidence.ts";
import { type ResolvedFrame, resolveFrames } from "./frames.ts";
import { layerOf } from "./layers.ts";
import { type LineMatches, type Lookup, matchLiterals, matchPattern, type PatternLines } from "./line-matches.ts";
import { nominate } from "./nominate.ts";
import { weighPath } from "./path-evidence.ts";
import { matchKeys } from "./translations.ts";

export interface Gathering {
  store: SearchStore;
  annotations: SearchAnnotations;
  filter: SearchFilter;
  threshold: number;
  wanted: number;
  /** It is still being looked for while files are nominated. */
  pattern?: Promise<PatternLines>;
}

/** A definition with a rough score, which decides whether it is ranked at all. */
interface Prospect {
  file: CandidateFile;
  definition: DefinitionEvidence;
  promise: number;
}

/** How many definitions are ranked, beside the best of each file. */
const DEFINITIONS = { question: 60, report: 450 };
const DEFINITIONS_PER_FILE = 60;
const PIECES_PER_DEFINITION = 3;
/** Of each file, so many chunks are considered for their meaning alone. */
const NEAREST_CHUNKS = 2;
const MAX_NOTES = 20;
/** In one file. A text that matches more often singles out none of them. */
const MAX_MATCHED_LINES = 30;
/** Tests and documents match many words, and are seldom what is wanted. */
const UNWANTED_PROMISE = 0.5;
/** Someone who types an identifier wants its definition before any of its uses. */
const DEFINITION_PROMISE = 8;

/** What matches by neither words, meaning nor text is no candidate. */
export async function gatherCandidates(prepared: PreparedQuery, gathering: Gathering): Promise<Candidate[]> {
  const { store, annotations, filter, wanted, pattern } = gathering;
  const notes = matchingNotes(annotations.notes, prepared);
  const [nominated, noted, frames] = await Promise.all([
    nominate(store, prepared, filter, wanted),
    notes.length > 0 ? store.findByPaths([...new Set(notes.map(({ path }) => path))], filter) : [],
    resolveFrames(prepared.terms.length > 0 ? prepared.query.frames : [], store, filter),
  ]);
  const matches = await matchLines(prepared, await pattern, { store, filter, nominated: new Set(nominated) });
  const matched = matches.flatMap(({ lines }) => [...lines.keys()]);
  const ids = new Set([...nominated, ...noted, ...frames.map(({ record }) => record.id), ...matched]);
  const records = await store.records([...ids]);
  // In path order, so that ties do not fall by the order of indexing.
  const files = records
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map((file) => describe(file, prepared, annotations, matches));

  const code = files.filter(({ record }) => record.sourceType === "code");
  const layersInSource = new Set(code.filter(({ path }) => path.role === "source").map(({ layer }) => layer));
  for (const file of code) file.isOutsideSource = file.path.role !== "source" && layersInSource.has(file.layer);

  const candidates = shortlist(files, prepared, gathering);
  const byChunk = new Map(candidates.map((candidate) => [candidate.chunk, candidate]));
  const candidateAt = (file: CandidateFile, position: number): Candidate => {
    const chunk = file.evidence.chunkAt(position);
    const candidate = byChunk.get(chunk) ?? new Candidate(file, chunk);
    byChunk.set(chunk, candidate);
    return candidate;
  };
  addFrames(frames, files, candidateAt);
  await addNotes(notes, files, store, candidateAt);
  for (const file of code) addTested(file, candidateAt);
  for (const file of files) await addMatches(file, store, candidateAt);
  for (const { evidence } of files) evidence.countBranches();
  const types = filter.sourceTypes;
  return [...byChunk.values()].filter(({ sourceType }) => !types?.length || types.includes(sourceType));
}

async function matchLines(
  { query, terms }: PreparedQuery,
  pattern: PatternLines | undefined,
  lookup: Lookup,
): Promise<LineMatches[]> {
  const ofPattern = pattern ? await matchPattern(pattern, lookup) : [];
  if (terms.length === 0) return ofPattern;
  const direct = [...ofPattern, ...(await matchLiterals(query, lookup))];
  return [...direct, ...(await matchKeys(query, direct, lookup))];
}

function describe(
  record: FileRecord,
  prepared: PreparedQuery,
  annotations: SearchAnnotations,
  matches: LineMatches[],
): CandidateFile {
  const evidence = new FileEvidence(record, prepared);
  return {
    record,
    evidence,
    path: weighPath(record, prepared),
    layer: layerOf(record),
    marks: annotations.marks.get(record.path) ?? [],
    recency: annotations.recency?.get(record.path) ?? 0,
    matches: matches.filter(({ lines }) => lines.has(record.id)),
    best: evidence.definitions.reduce((most, { words }) => Math.max(most, words), 0),
    isOutsideSource: false,
    tested: 0,
    namedByLeaders: 0,
    besideLeaders: 0,
  };
}

/** Each file's most promising definition, and the most promising of the others, as their best pieces. */
function shortlist(files: CandidateFile[], prepared: PreparedQuery, { threshold, wanted }: Gathering): Candidate[] {
  const { query, vector } = prepared;
  const scale = Math.max(Number.MIN_VALUE, ...files.map((file) => file.best));
  const matches = (file: CandidateFile, { words, defines, cosine, shape }: ChunkEvidence): boolean =>
    (shape.kind !== "licence" || query.wants.licence) &&
    (words + defines > 0 ||
      (file.best === 0 && file.path.words > 0) ||
      (vector !== null && file.evidence.cosines !== null && vector.calibrate(cosine) >= threshold));

  const leading: Prospect[] = [];
  const further: Prospect[] = [];
  for (const file of files) {
    const { evidence, record, path } = file;
    addUnmatchedChunks(file);
    const ofFile = (file.best / scale + path.words + path.name) / 2;
    const prospects: Prospect[] = [];
    for (const definition of evidence.definitions) {
      const type = sourceTypeOf(record, definition.shape);
      const isWanted = type === "code" || query.wants[type === "test" ? "tests" : "docs"];
      let ofPiece = Number.NEGATIVE_INFINITY;
      for (const chunk of definition.pieces)
        if (matches(file, chunk)) ofPiece = Math.max(ofPiece, ownPromise(chunk, prepared));
      const named = definition.mentionedInProse + definition.mentionedInCode / 2;
      const own = definition.words / scale + (definition.titleInName + Math.min(1, named)) / 2 + ofPiece;
      if (Number.isFinite(own))
        prospects.push({ file, definition, promise: (own + ofFile) * (isWanted ? 1 : UNWANTED_PROMISE) });
    }
    const chosen = best(prospects, DEFINITIONS_PER_FILE, ({ promise }) => promise);
    leading.push(...chosen.slice(0, 1));
    further.push(...chosen.slice(1));
  }

  const count = Math.max(query.verbosity > 0 ? DEFINITIONS.report : DEFINITIONS.question, 2 * wanted);
  return [...leading, ...best(further, count, ({ promise }) => promise)].flatMap(({ file, definition }) => {
    const matching = definition.pieces.filter((chunk) => matches(file, chunk));
    const pieces = best(matching, PIECES_PER_DEFINITION, (chunk) => chunk.words / scale + ownPromise(chunk, prepared));
    const most = Math.max(...pieces.map(({ words }) => words));
    return pieces.map((chunk) => {
      const candidate = new Candidate(file, chunk);
      if (most > 0) candidate.pieceShare = chunk.words / most;
      return candidate;
    });
  });
}

/** A chunk that holds none of the words may be near in meaning, or stand for a file whose path matches. */
function addUnmatchedChunks({ evidence, record, path, best: bestWords }: CandidateFile): void {
  const cosines = evidence.cosines?.chunks;
  const nearest = cosines ? bestPositions(cosines.length, NEAREST_CHUNKS, (position) => cosines[position] ?? 0) : [];
  // The first may be a licence.
  const opening = bestWords === 0 && path.words > 0 ? [0, 1].slice(0, record.terms.chunkCount) : [];
  for (const position of [...nearest, ...opening]) evidence.chunkAt(position);
}

function ownPromise({ cosine, defines, identifier }: ChunkEvidence, { query }: PreparedQuery): number {
  return cosine + identifier / 4 + (query.isSymbol ? DEFINITION_PROMISE * defines : 0);
}

type CandidateFinder = (file: CandidateFile, position: number) => Candidate;

function addFrames(frames: ResolvedFrame[], files: CandidateFile[], candidateAt: CandidateFinder): void {
  // A failing test is where a fault shows, and the code that it runs is where it lies.
  const isTest = ({ record }: ResolvedFrame): number => Number(record.sourceType === "test");
  for (const [depth, { record, chunk, line }] of frames.toSorted((a, b) => isTest(a) - isTest(b)).entries()) {
    const file = files.find((other) => other.record.id === record.id);
    if (!file) continue;
    const candidate = candidateAt(file, chunk);
    candidate.frame = 1 / (depth + 1);
    candidate.anchorLine = line;
  }
}

/** What a source file's best test calls is a candidate, though it may share no word with the query. */
function addTested(file: CandidateFile, candidateAt: CandidateFinder): void {
  const { terms } = file.record;
  const test = file.evidence.definitions.find(({ shape, words }) => shape.isTest && words === file.best && words > 0);
  for (let position = 0; test && position < terms.chunkCount; position++) {
    const { kind, isTest, nameHash, definition } = terms.shapeOf(position);
    const isFunction = kind === "function" && !isTest && definition === position;
    if (isFunction && terms.isInDefinition(nameHash, test.shape.definition)) candidateAt(file, position);
  }
}

/** Each chunk that holds a matching line is a candidate. */
async function addMatches(file: CandidateFile, store: SearchStore, candidateAt: CandidateFinder): Promise<void> {
  const content = file.matches.length > 0 ? await store.content(file.record.id) : null;
  if (!content) return;
  for (const match of file.matches) {
    for (const line of match.lines.get(file.record.id)?.slice(0, MAX_MATCHED_LINES) ?? []) {
      const position = countUpTo(content.chunks, line - 1, ({ endLine }) => endLine);
      const chunk = content.chunks[position];
      if (!chunk || chunk.startLine > line) continue;
      const candidate = candidateAt(file, position);
      const { definition } = candidate;
      if (!candidate.matches.includes(match)) candidate.matches.push(match);
      if (!definition.matches.includes(match)) definition.matches.push(match);
      if (match.kind === "pattern") definition.patternLines++;
    }
  }
}

type MatchingNote = PlacedNote & { share: number };

function matchingNotes(notes: readonly PlacedNote[], { terms }: PreparedQuery): MatchingNote[] {
  return best(notes, MAX_NOTES, (note) => shareOf(terms, note.terms))
    .map((note) => ({ ...note, share: Math.min(1, shareOf(terms, note.terms)) }))
    .filter(({ share }) => share > 0);
}

/** A note counts for the chunk in which its symbol starts, and a note on a file for the file's best chunk. */
async function addNotes(
  notes: MatchingNote[],
  files: CandidateFile[],
  store: SearchStore,
  candidateAt: CandidateFinder,
): Promise<void> {
  for (const { path, lines, share } of notes) {
    const file = files.find(({ record }) => record.path === path);
    const content = file && (await store.content(file.record.id));
    if (!file || !content?.chunks.length) continue;
    const [leader] = best(file.evidence.definitions, 1, ({ words }) => words);
    const position = lines
      ? content.chunks.findIndex(({ endLine }) => endLine >= lines.start)
      : (leader?.shape.definition ?? 0);
    if (position < 0) continue;
    const candidate = candidateAt(file, position);
    candidate.note = Math.max(candidate.note, share);
    if (content.chunks[position]?.symbol === undefined) candidate.anchorLine ??= lines?.start;
  }
}
