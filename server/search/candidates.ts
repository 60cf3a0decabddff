import type { SearchFilter } from "../store/search-filter.ts";
import type { SearchStore } from "../store/search-store.ts";
import { wordsOf } from "../text/tokens.ts";
import type { PlacedNote, SearchAnnotations } from "./annotations.ts";
import { type ChunkEvidence, type FileEvidence, weighFile } from "./evidence.ts";
import { type PathEvidence, weighPath } from "./path-evidence.ts";
import type { Probe } from "./probe.ts";
import { retrieve } from "./retrieve.ts";

/** A chunk that may answer the query, with all that the signals ask about it. */
export interface Candidate {
  file: CandidateFile;
  chunk: ChunkEvidence;
  /** It holds the query's words, in order and side by side. */
  hasPhrase: boolean;
  /** The weighted share of the query's terms in a note on it. */
  note: number;
}

export interface CandidateFile extends FileEvidence {
  marks: readonly string[];
  path: PathEvidence;
}

interface Gathering {
  store: SearchStore;
  annotations: SearchAnnotations;
  filter: SearchFilter;
  threshold: number;
  wanted: number;
}

const MAX_NOTES = 20;
const MAX_PHRASE_FILES = 8;

/** Each file's candidates, the most promising first. A file that matches by neither words nor meaning has none. */
export async function gatherCandidates(probe: Probe, gathering: Gathering): Promise<Candidate[][]> {
  const { store, annotations, filter, threshold, wanted } = gathering;
  const notes = matchingNotes(annotations.notes, probe);
  const retrieved = await retrieve(store, probe, filter, wanted);
  const noted = notes.map(({ path }) => path).filter((path) => !retrieved.some((record) => record.path === path));
  const notedIds = noted.length > 0 ? await store.findByPaths([...new Set(noted)], filter) : [];
  const records = [...retrieved, ...(await store.records(notedIds))];
  // In path order, so that ties do not fall by the order of indexing.
  const groups = records
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map((record) => {
      const file = describe(weighFile(record, probe), probe, annotations);
      return file.chunks.map((chunk): Candidate => ({ file, chunk, hasPhrase: false, note: 0 }));
    });
  await Promise.all([addNotes(groups, notes, store), addPhrases(groups, probe, store)]);

  const matches = ({ file, chunk, note }: Candidate): boolean =>
    chunk.keywords + chunk.definition + note > 0 ||
    (chunk === file.chunks[0] && file.path.words > 0) ||
    (probe.vector !== null && file.record.vectors !== null && probe.vector.calibrate(chunk.cosine) >= threshold);
  return groups.map((group) => group.filter(matches)).filter((group) => group.length > 0);
}

function describe(evidence: FileEvidence, probe: Probe, { marks }: SearchAnnotations): CandidateFile {
  // Not a spread, whose objects are several times slower to make and to read.
  const { record, keywords, names, cosines, chunks } = evidence;
  return {
    record,
    keywords,
    names,
    cosines,
    chunks,
    marks: marks.get(record.path) ?? [],
    path: weighPath(record, probe),
  };
}

type MatchingNote = PlacedNote & { share: number };

function matchingNotes(notes: readonly PlacedNote[], { terms }: Probe): MatchingNote[] {
  return notes
    .map((note) => ({
      note,
      share: terms.reduce((sum, { term, weight }) => sum + (note.terms.has(term) ? weight : 0), 0),
    }))
    .filter(({ share }) => share > 0)
    .sort((a, b) => b.share - a.share)
    .slice(0, MAX_NOTES)
    .map(({ note, share }) => ({ ...note, share }));
}

/** A note counts for the chunk in which its symbol starts, which then leads its file. */
async function addNotes(groups: Candidate[][], notes: MatchingNote[], store: SearchStore): Promise<void> {
  for (const { path, lines, share } of notes.toReversed()) {
    const group = groups.find(([first]) => first?.file.record.path === path);
    const first = group?.[0];
    if (!group || !first) continue;
    const content = lines && (await store.content(first.file.record.id));
    const position = content ? content.chunks.findIndex(({ endLine }) => endLine >= lines.start) : first.chunk.position;
    if (position < 0) continue;
    const listed = group.findIndex(({ chunk }) => chunk.position === position);
    const chunk = { position, keywords: 0, coverage: 0, names: 0, definition: 0, cosine: 0 };
    const [candidate = { ...first, chunk }] = listed < 0 ? [] : group.splice(listed, 1);
    group.splice(share >= first.chunk.coverage || listed === 0 ? 0 : 1, 0, { ...candidate, note: Math.min(1, share) });
  }
}

/** Only a chunk that holds every term can hold the phrase, so few texts need reading. */
async function addPhrases(groups: Candidate[][], { query, terms }: Probe, store: SearchStore): Promise<void> {
  if (query.quotation === 0 || terms.length === 0) return;
  const phrase = asPhrase(wordsOf(query.text));
  const isComplete = ({ chunk }: Candidate): boolean => chunk.coverage > 0.999;
  const complete = groups
    .filter((group) => group.some(isComplete))
    .sort(([a], [b]) => (b?.chunk.keywords ?? 0) - (a?.chunk.keywords ?? 0))
    .slice(0, MAX_PHRASE_FILES);
  for (const group of complete) {
    const content = group[0] && (await store.content(group[0].file.record.id));
    for (const candidate of group.filter(isComplete)) {
      const span = content?.chunks[candidate.chunk.position];
      candidate.hasPhrase = !!span && asPhrase(wordsOf(content.text.slice(span.start, span.end))).includes(phrase);
    }
    if (!query.isSymbol) group.sort((a, b) => Number(b.hasPhrase) - Number(a.hasPhrase));
  }
}

function asPhrase(words: string[]): string {
  return ` ${words.join(" ").toLowerCase()} `;
}
