import { posix } from "node:path";
import { VENDORED_FOLDER } from "../../indexing/classify.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { FileContent, FileRecord } from "../../store/format/file-record.ts";
import type { SearchFilter } from "../../store/search-filter.ts";
import { CHUNKS_PER_FILE, type SearchStore } from "../../store/search-store.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import { definitionTerm, lastSegmentOf, pathTerm, withoutExtension } from "../../text/fields.ts";
import { tokenise } from "../../text/tokens.ts";
import type { StackFrame } from "../query/stack-trace.ts";

/** Where a frame's code is now. */
export interface ResolvedFrame {
  record: FileRecord;
  chunk: number;
  line: number;
}

/** A recursion repeats its frames, and the outer ones of a deep trace say little. */
const MAX_FRAMES = 60;
/** Of the files that share a frame's name, such as `index`, only so many are read. */
const MAX_NAMESAKES = 40;
/** Where libraries are installed outside a project. The project itself may be one, on the machine of one of its users. */
const LIBRARY_FOLDER = /(?:^|\/)(?:gems|pkg\/mod|\.cargo|rustc|lib\/(?:python|ruby)[\d.]*|go\/src)\/|^node:|^javax?\//;
/** A shorter line of code, such as `raise`, may be anywhere. */
const MIN_SOURCE_LENGTH = 8;

/**
 * The frames that are this project's, innermost first, each definition once. A frame's file is the one that shares most
 * of the end of its path, and its function is found by name: the line number only decides between equals.
 */
export async function resolveFrames(
  all: StackFrame[],
  store: SearchStore,
  filter: SearchFilter,
): Promise<ResolvedFrame[]> {
  const repeats = groupBy(all, ({ path, names: [name, owner], line }) => `${path} ${owner} ${name ?? line}`);
  const frames = [...repeats.values()].flatMap((same) => same.slice(0, 1)).slice(0, MAX_FRAMES);
  const resolved: ResolvedFrame[] = [];
  for (const frame of frames) {
    const found = await resolveFrame(frame, store, filter);
    const definitionOf = ({ record, chunk }: ResolvedFrame): string =>
      `${record.id} ${record.terms.shapeOf(chunk).definition}`;
    if (found && !resolved.some((other) => definitionOf(other) === definitionOf(found))) resolved.push(found);
  }
  return resolved;
}

/** How many whole segments two paths share at their ends. Extensions may differ, as those of built files do. */
export function sharedSegments(a: string, b: string): number {
  const segmentsOf = (path: string): string[] => withoutExtension(path).split(/[/\\]/).reverse();
  const ours = segmentsOf(a);
  const theirs = segmentsOf(b);
  const first = ours.findIndex((segment, position) => segment !== theirs[position]);
  return first < 0 ? ours.length : first;
}

async function resolveFrame(
  frame: StackFrame,
  store: SearchStore,
  filter: SearchFilter,
): Promise<ResolvedFrame | null> {
  const records = await store.records(await namesakesOf(frame, store, filter));
  const sharedWith = ({ path }: FileRecord): number => (frame.path ? sharedSegments(path, frame.path) : 1);
  const likely = records
    .filter((record) => sharedWith(record) > 0 && record.sourceType !== "doc" && isSameLanguage(frame, record))
    .sort(
      (a, b) => sharedWith(b) - sharedWith(a) || Number(a.generated) - Number(b.generated) || compare(a.path, b.path),
    );
  for (const record of likely) {
    const content = await store.content(record.id);
    // A library's file may share its name with one of the project's, but hardly its folder or its type too.
    const needsOwner = !frame.path || (isLibraryPath(frame.path) && sharedWith(record) < 2);
    const line = content && lineOf(frame, content, needsOwner);
    const chunk = line ? content.chunks.findIndex(({ endLine }) => endLine >= line) : -1;
    if (line && chunk >= 0) return { record, chunk, line };
  }
  return null;
}

function isLibraryPath(path: string): boolean {
  return VENDORED_FOLDER.test(path) || LIBRARY_FOLDER.test(path);
}

/** The files that have the frame's file name or, failing a path, define its type; and that define its function. */
async function namesakesOf({ path, names }: StackFrame, store: SearchStore, filter: SearchFilter): Promise<number[]> {
  const [name, owner] = names;
  const pathTerms = (text: string): string[] => tokenise(text).map(pathTerm);
  const own = path ? pathTerms(posix.basename(withoutExtension(path))) : owner ? [definitionTerm(owner)] : [];
  if (own.length === 0) return [];
  const inFolder = path ? [...own, ...pathTerms(posix.basename(posix.dirname(path)))] : own;
  const groups = [inFolder, own, ...(name ? [[definitionTerm(name)]] : [])];
  const { keys, kindOf } = await store.findChunks(groups, filter);
  const [near = [], far = [], defining = []] = keys.map((list) => list.map((key) => Math.floor(key / CHUNKS_PER_FILE)));
  const definers = new Set(defining);
  const files = [...new Set([...near, ...far])].filter((id) => kindOf(id) !== null);
  return files.sort((a, b) => Number(definers.has(b)) - Number(definers.has(a))).slice(0, MAX_NAMESAKES);
}

function isSameLanguage({ path }: StackFrame, record: FileRecord): boolean {
  const family = (file: string): string => posix.extname(file).replace(/^\.(?:[cm]?[jt]sx?|vue|svelte)$/, ".js");
  return !path || family(path) === family(record.path);
}

/** The frame's line in today's text. Null if the file does not seem to hold its code. */
function lineOf(
  { names, line, source }: StackFrame,
  { text, symbols }: FileContent,
  needsOwner: boolean,
): number | null {
  const [name, ...qualifiers] = names;
  const isOwned = ({ parent }: SymbolFact): boolean => parent !== null && qualifiers.includes(lastSegmentOf(parent));
  const named = symbols.filter((symbol) => lastSegmentOf(symbol.name) === name && (!needsOwner || isOwned(symbol)));
  const quoted = source && source.length >= MIN_SOURCE_LENGTH ? linesWith(text, source) : [];
  const distanceOf = (from: number, to: number): number => (line === null ? 0 : Math.max(0, from - line, line - to));
  const nearest = (lines: number[]): number | undefined => lines.sort((a, b) => distanceOf(a, a) - distanceOf(b, b))[0];
  const quotedIn = ({ startLine, endLine }: SymbolFact): number[] =>
    quoted.filter((number) => number >= startLine && number <= endLine);

  const [symbol] = named.sort(
    (a, b) =>
      Number(isOwned(b)) - Number(isOwned(a)) ||
      Math.sign(quotedIn(b).length) - Math.sign(quotedIn(a).length) ||
      Number(!!a.isBodiless) - Number(!!b.isBodiless) ||
      distanceOf(a.startLine, a.endLine) - distanceOf(b.startLine, b.endLine),
  );
  if (symbol) {
    const isInside = line !== null && distanceOf(symbol.startLine, symbol.endLine) === 0;
    return nearest(quotedIn(symbol)) ?? (isInside ? line : symbol.nameLine);
  }
  if (needsOwner) return null;
  // The function was renamed, or never had a name.
  return nearest(quoted) ?? (name === undefined && !source ? line : null);
}

function linesWith(text: string, source: string): number[] {
  return text.includes(source)
    ? text.split("\n").flatMap((line, offset) => (line.trim() === source ? offset + 1 : []))
    : [];
}

function compare(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
