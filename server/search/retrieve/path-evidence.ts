import { posix } from "node:path";
import { VENDORED_FOLDER } from "../../indexing/classify.ts";
import type { FileInfo } from "../../store/format/file-record.ts";
import { definitionTerm, withoutExtension } from "../../text/fields.ts";
import { hashText } from "../../text/hash.ts";
import { tokenise } from "../../text/tokens.ts";
import type { PreparedQuery, WeightedTerm } from "../query/prepared-query.ts";
import { prominenceOf, type Query } from "../query/query.ts";
import { sharedSegments } from "./frames.ts";

/** What a path says, whatever the query. */
interface PathFacts {
  terms: ReadonlySet<string>;
  /** The terms of the file's name, the whole first. An `index` or the like goes by its folder's name. */
  nameTerms: string[];
  folderTerms: string[];
  /** Of the whole name's term. */
  nameHash: number;
  /** The name as a `definitionTerm`. */
  stem: string;
  folderPath: string;
  depth: number;
  role: "borrowed" | "example" | "tooling" | "source" | null;
}

/** How a file's path matches the query. */
export interface PathEvidence extends Pick<PathFacts, "nameHash" | "stem" | "folderPath" | "depth" | "role"> {
  /** The weighted share of the query's terms that it holds, and the same for the title's. */
  words: number;
  titleWords: number;
  /** The share of the file's name that the query spells out, and of the folder's that the title does. */
  name: number;
  folder: number;
  /** The prominence of an identifier in the query that is the file's name. */
  named: number;
  /** The query has its path: 1 with its folder, and half that without. */
  cited: number;
}

/** What folders are commonly for. The first that matches counts. */
const ROLES: [PathFacts["role"], RegExp][] = [
  ["borrowed", VENDORED_FOLDER],
  ["example", /(?:^|\/)_?(?:examples?|samples?|demos?|docs?_src|benchmarks?|benches|playground)\//i],
  ["tooling", /^(?:\.\w|(?:docs?|documentation[\w-]*|website|site|scripts?|tools?|bin|build[\w-]*|ci|contrib)\/)/i],
  ["source", /(?:^|\/)(?:src|lib|app|sources?)\//i],
];
const NAMED_BY_FOLDER = /^(index|__init__|mod|init)$/i;
const SHORTEST_ABBREVIATION = 3;

// Kept for as long as the store keeps the file.
const factsByFile = new WeakMap<FileInfo, PathFacts>();

export function weighPath(file: FileInfo, { terms, query, identifiers }: PreparedQuery): PathEvidence {
  const facts = factsByFile.get(file) ?? factsOf(file.path);
  factsByFile.set(file, facts);
  const { nameHash, stem, folderPath, depth, role } = facts;
  let words = 0;
  let titleWords = 0;
  let named = 0;
  let cited = 0;
  for (const { term, weight, titleWeight } of terms) {
    if (!facts.terms.has(term)) continue;
    words += weight;
    titleWords += titleWeight;
  }
  for (const { segmentKeys, occurrences } of identifiers) {
    if (segmentKeys.includes(stem)) named = Math.max(named, prominenceOf(occurrences));
  }
  for (const written of query.paths) {
    if (posix.extname(written) !== posix.extname(file.path)) continue;
    cited = Math.max(cited, Math.min(1, sharedSegments(written, file.path) / 2));
  }
  const inTitle = terms.filter(({ titleWeight }) => titleWeight > 0);
  const name = shareAsked(facts.nameTerms, terms, query);
  const folder = shareAsked(facts.folderTerms, inTitle, query);
  return { words, titleWords, name, folder, named, cited, nameHash, stem, folderPath, depth, role };
}

function factsOf(path: string): PathFacts {
  const segments = withoutExtension(path).split("/");
  const [own = "", folder = ""] = segments.toReversed();
  const name = folder && NAMED_BY_FOLDER.test(own) ? folder : own;
  const asIdentifier = (text: string): string[] => tokenise(text.replace(/[^\p{L}\p{N}\p{M}]+/gu, "_"));
  const nameTerms = asIdentifier(name);
  return {
    terms: new Set(tokenise(path)),
    nameTerms,
    folderTerms: asIdentifier(folder),
    nameHash: hashText(nameTerms[0] ?? ""),
    stem: definitionTerm(name),
    folderPath: posix.dirname(path),
    depth: segments.length,
    role: ROLES.find(([, pattern]) => pattern.test(path))?.[0] ?? null,
  };
}

/** The share of a name's words that the query has, in full or, in prose, abbreviated, as `auth` is for authentication. */
function shareAsked(name: string[], terms: WeightedTerm[], { isSymbol }: Query): number {
  if (terms.some(({ term }) => term === name[0])) return 1;
  const words = name.length > 1 ? name.slice(1) : name;
  const isAsked = (word: string): boolean =>
    terms.some(({ term, isCompound }) => !isCompound && (isSymbol ? term === word : areAlike(term, word)));
  return words.filter(isAsked).length / Math.max(1, words.length);
}

function areAlike(a: string, b: string): boolean {
  return a === b || (Math.min(a.length, b.length) >= SHORTEST_ABBREVIATION && (a.startsWith(b) || b.startsWith(a)));
}
