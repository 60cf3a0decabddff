import type { FileInfo } from "../store/file-record.ts";
import { definitionTerm, withoutExtension } from "../text/fields.ts";
import { tokenise } from "../text/tokens.ts";
import type { Probe } from "./probe.ts";
import { segmentsOf } from "./query.ts";

/** How a file's path matches the query. */
export interface PathEvidence {
  /** The weighted share of the query's terms that it holds. */
  words: number;
  /** The share of the file's name that the query spells out. An `index` or the like goes by its folder's name. */
  name: number;
  folder: number;
  /** The query has an identifier that is the file's name. */
  isNamed: boolean;
  depth: number;
}

const NAMED_BY_FOLDER = /^(index|__init__|mod|init)$/i;
const SHORTEST_ABBREVIATION = 3;

/** What a path says, whatever the query. */
interface PathTerms {
  all: string[];
  name: string[];
  folder: string[];
  nameAsDefinition: string;
  depth: number;
}

// Kept for as long as the store keeps the file.
const termsByFile = new WeakMap<FileInfo, PathTerms>();

export function weighPath(file: FileInfo, probe: Probe): PathEvidence {
  const { terms, query } = probe;
  const path = termsByFile.get(file) ?? termsOfPath(file.path);
  termsByFile.set(file, path);
  const isNamedBy = (identifier: string): boolean =>
    segmentsOf(identifier).some((asked) => definitionTerm(asked) === path.nameAsDefinition);
  return {
    words: terms.reduce((sum, { term, weight }) => sum + (path.all.includes(term) ? weight : 0), 0),
    name: shareAsked(path.name, probe),
    folder: shareAsked(path.folder, probe),
    isNamed: query.identifiers.some(isNamedBy),
    depth: path.depth,
  };
}

function termsOfPath(path: string): PathTerms {
  const segments = withoutExtension(path).split("/");
  const [own = "", folder = ""] = segments.toReversed();
  const name = folder && NAMED_BY_FOLDER.test(own) ? folder : own;
  const asIdentifier = (text: string): string[] => tokenise(text.replace(/[^\p{L}\p{N}\p{M}]+/gu, "_"));
  return {
    all: tokenise(path),
    name: asIdentifier(name),
    folder: asIdentifier(folder),
    nameAsDefinition: definitionTerm(name),
    depth: segments.length,
  };
}

/** The share of a name's words that the query has, in full or, in prose, abbreviated, as `auth` is for authentication. */
function shareAsked([whole = "", ...parts]: string[], { terms, query }: Probe): number {
  if (terms.some(({ term }) => term === whole)) return 1;
  const words = parts.length > 0 ? parts : [whole];
  const isAsked = (word: string): boolean =>
    terms.some(({ term, isCompound }) => !isCompound && (query.isSymbol ? term === word : areAlike(term, word)));
  return words.filter(isAsked).length / words.length;
}

function areAlike(a: string, b: string): boolean {
  return a === b || (Math.min(a.length, b.length) >= SHORTEST_ABBREVIATION && (a.startsWith(b) || b.startsWith(a)));
}
