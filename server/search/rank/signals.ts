import type { Query } from "../query/query.ts";
import type { Candidate } from "../retrieve/candidate.ts";
import type { LineMatches } from "../retrieve/line-matches.ts";

/** One reason for a candidate to rank high or low. Its weights are in weights.json, which `npm run bench:fit` writes. */
export interface Signal {
  name: string;
  /** `alpha` trades keywords against vectors. A prior says what kind of thing it is, whatever the query's words. */
  side: "keywords" | "vectors" | "prior";
  /** Counts as a share of the best candidate's value, since its scale differs from query to query. */
  isRelative: boolean;
  /** From 0 to about 1, unless it is relative. */
  measure: Measure;
}

type Measure = (candidate: Candidate, query: Query) => number | boolean;

/** The percentage of comments and strings past which a piece holds little but a signature. */
const MOSTLY_PROSE = 85;

const keyword = (name: string, measure: Measure): Signal => ({ name, side: "keywords", isRelative: false, measure });
const meaning = (name: string, measure: Measure): Signal => ({ name, side: "vectors", isRelative: false, measure });
const prior = (name: string, measure: Measure): Signal => ({ name, side: "prior", isRelative: false, measure });
const relative = (signal: Signal): Signal => ({ ...signal, isRelative: true });

/** Puts a count on a scale where `large` gives 1. */
const logScale = (count: number, large: number): number => Math.log1p(count) / Math.log1p(large);
const capped = (value: number): number => Math.min(1, value);

const isType = ({ chunk }: Candidate): boolean => chunk.shape.kind === "type";
const isTest = ({ file, sourceType }: Candidate): boolean => sourceType === "test" || file.marks.includes("test");
const isExample = ({ file }: Candidate): boolean => file.path.role === "example";
const isDocument = ({ file }: Candidate): boolean => file.record.sourceType === "doc";
const isData = ({ file }: Candidate): boolean => file.record.sourceType !== "doc" && file.layer === "data";

/** The weight of the weightiest match of a kind, and of all together. */
const most = (matches: LineMatches[], kind: LineMatches["kind"]): number =>
  matches.reduce((weight, match) => (match.kind === kind ? Math.max(weight, match.weight) : weight), 0);
const total = (matches: LineMatches[], kind: LineMatches["kind"]): number =>
  matches.reduce((weight, match) => (match.kind === kind ? weight + match.weight : weight), 0);

/** What the index alone tells. */
export const FIRST_SIGNALS: readonly Signal[] = [
  relative(keyword("words", ({ definition }) => definition.distinctWords)),
  relative(keyword("title words", ({ definition }) => definition.titleWords)),
  relative(keyword("coverage", ({ definition }) => definition.coverage)),
  relative(keyword("rarest word", ({ definition }) => definition.rarest)),
  relative(keyword("piece words", ({ chunk }) => chunk.words)),
  keyword("best piece", ({ pieceShare }) => pieceShare),
  keyword("name", ({ definition }) => definition.nameTerms / Math.max(1, definition.shape.nameLength)),
  relative(keyword("member names", ({ chunk }) => chunk.members)),
  relative(keyword("type words", ({ type }) => (type ? type.words : 0))),
  keyword("name in title", ({ definition }) => definition.titleInName),
  // As `rotate` is for "log rotation": the name is only words of the query, and most of it, and the text has the rest.
  keyword("named after topic", ({ definition: { shape, nameTerms, titleInName, coverage } }, { blend: [topic] }) => {
    const isNamedAfter = nameTerms >= shape.nameLength && titleInName >= 0.5 && coverage > 0.99;
    return shape.kind === "function" && isNamedAfter && topic;
  }),
  keyword("note", ({ note }) => note),

  keyword("definition", ({ chunk }, { isSymbol }) => isSymbol && chunk.defines),
  // It holds the identifier that is the query, or is the only holder of one in a short query.
  keyword("exact identifier", ({ chunk }, { isSymbol, verbosity }) =>
    isSymbol ? chunk.identifier + chunk.defines > 0 : verbosity === 0 && chunk.identifier === 1,
  ),
  keyword("rare identifier", ({ chunk }) => chunk.identifier),
  keyword("mentioned", (candidate) => !isType(candidate) && capped(candidate.definition.mentioned)),
  keyword("mentioned in prose", (candidate) => !isType(candidate) && candidate.definition.mentionedInProse),
  keyword("mentioned with type", ({ definition }) => definition.isQualified),
  keyword("type mentioned", ({ type }) => !!type && capped(type.mentioned)),
  keyword(
    "type's constructor",
    ({ type, chunk }) => !!type && chunk.shape.kind === "constructor" && capped(type.mentioned),
  ),
  keyword("stack frame", ({ frame }) => frame),
  keyword("in stack", ({ frame }) => frame > 0),

  keyword("pattern", ({ definition }) => most(definition.matches, "pattern") > 0),
  keyword("rare pattern", ({ definition }) => total(definition.matches, "pattern")),
  keyword("pattern in piece", ({ matches }) => most(matches, "pattern") > 0),
  keyword("pattern's lines", ({ definition }) => capped(logScale(definition.patternLines, 8))),
  keyword("pattern in file", ({ file }) => total(file.matches, "pattern")),
  keyword("literal", ({ matches }) => capped(total(matches, "literal"))),
  keyword("shows the text", ({ matches }) => most(matches, "key")),
  // The holder of a quotation comes first, and then the code that shows it.
  keyword(
    "exact text",
    ({ matches }, { isQuotation }) =>
      isQuotation && (most(matches, "literal") > 0 ? 1 : Math.sign(most(matches, "key")) * 0.7),
  ),

  relative(keyword("file words in title", ({ file }) => file.evidence.titleWords)),
  relative(keyword("file words", ({ file }) => file.evidence.proseWords)),
  relative(keyword("file words in code", ({ file }) => file.evidence.codeWords)),
  relative(keyword("file coverage", ({ file }) => file.evidence.coverage)),
  relative(keyword("path words", ({ file }) => file.path.words)),
  keyword("path in title", ({ file }) => file.path.titleWords),
  // Squared, since a name that the query spells out in full says much more than half of one.
  keyword("file name", ({ file }) => file.path.name ** 2),
  keyword("folder name", ({ file }) => file.path.folder),
  keyword("file named", ({ file }) => capped(file.path.named)),
  keyword("file cited", ({ file }) => file.path.cited),

  relative(meaning("meaning", ({ chunk }) => chunk.cosine)),
  relative(meaning("file meaning", ({ file: { evidence } }) => !!evidence.cosines && evidence.cosines.whole)),
  meaning("path meaning", ({ file: { evidence } }) => !!evidence.cosines && evidence.cosines.path),

  prior("function", ({ chunk }) => chunk.shape.kind === "function"),
  prior("initialiser", ({ chunk }) => chunk.shape.kind === "constructor"),
  prior("type", isType),
  prior("value", ({ chunk }) => chunk.shape.kind === "value"),
  prior(
    "opening",
    ({ chunk, file }) =>
      chunk.shape.kind === "other" && chunk.position < 2 && file.layer !== "view" && file.layer !== "style",
  ),
  prior("file's namesake", ({ chunk, file }) => chunk.shape.nameHash === file.path.nameHash),
  prior("member", ({ chunk }) => chunk.shape.owner !== null),
  // A report's example uses much that works as it should, and names the types whose methods do not.
  prior("only in example", ({ definition }) => definition.mentionedInProse === 0 && definition.mentionedInCode),
  prior(
    "type itself mentioned",
    (candidate, { isSymbol }) => !isSymbol && isType(candidate) && capped(candidate.definition.mentioned),
  ),
  prior("length", ({ chunk }) => logScale(chunk.shape.definitionLength, 150)),
  prior("piece length", ({ chunk }) => logScale(chunk.shape.length, 150)),
  prior("branches", ({ definition }) => logScale(definition.branches, 8)),
  prior("piece branches", ({ chunk }) => logScale(chunk.branches, 8)),
  prior("comments", ({ chunk }) => chunk.shape.prose / 100),
  prior("only comments", ({ chunk }) => chunk.shape.prose > MOSTLY_PROSE),
  prior("documented", ({ chunk }) => chunk.shape.isDocumented),
  prior("file size", ({ file }) => logScale(file.record.terms.chunkCount, 150)),
  prior("depth", ({ file }) => Math.log(file.path.depth)),
  prior("outside source folder", ({ file }) => file.isOutsideSource),
  prior(
    "tooling",
    ({ file }, { wants }) => file.path.role === "tooling" && file.record.sourceType === "code" && !wants.config,
  ),
  prior("test", (candidate, { wants }) => isTest(candidate) && !wants.tests),
  prior("example", (candidate, { wants }) => isExample(candidate) && !wants.examples),
  prior("document", (candidate, { wants }) => isDocument(candidate) && !wants.docs),
  prior("data", (candidate, { wants }) => isData(candidate) && !wants.config && !wants.settings),
  prior("translations", ({ file }) => file.layer === "messages"),
  prior("view", ({ file }) => file.layer === "view"),
  prior("stylesheet", ({ file }) => file.layer === "style"),
  prior("view, for looks", ({ file }, { wants }) => wants.looks && file.layer === "view"),
  prior("stylesheet, for looks", ({ file }, { wants }) => wants.looks && file.layer === "style"),
  // Where a topic is dealt with does not depend on when that was written.
  prior("changed lately", ({ file }, { blend: [topic] }) => (1 - topic) * file.recency),
  prior(
    "kind asked for",
    (candidate, { wants }) =>
      (wants.tests && isTest(candidate)) ||
      (wants.examples && isExample(candidate)) ||
      (wants.docs && isDocument(candidate)) ||
      (wants.config && isData(candidate)),
  ),
  prior(
    "generated",
    ({ file }) => file.record.generated || file.marks.includes("generated") || file.path.role === "borrowed",
  ),
];

/** What takes reading a text, or knowing which candidates lead. */
export const CLOSER_SIGNALS: readonly Signal[] = [
  keyword("phrase", ({ hasPhrase }, { quotation }) => hasPhrase && quotation),
  relative(keyword("word pairs", ({ pairs }) => pairs)),
  keyword("quoted", ({ quoted }) => capped(logScale(quoted, 20))),
  keyword("beyond the code", (candidate, { blend: [topic] }) => isDocument(candidate) && topic * candidate.beyondCode),
  keyword("used by best hits", ({ definition }) => capped(definition.usedByLeaders)),
  keyword("uses best hits", ({ definition }) => capped(definition.usesLeaders)),
  keyword("near best hits", ({ definition }) => capped(definition.nearLeaders)),
  keyword("used by tests", ({ definition }) => capped(definition.usedByTests)),
  relative(keyword("file's tests", ({ file }) => file.tested)),
  keyword("named by best files", ({ file }) => logScale(file.namedByLeaders, 8)),
  keyword("beside best files", ({ file }) => logScale(file.besideLeaders, 8)),
];

export const SIGNALS: readonly Signal[] = [...FIRST_SIGNALS, ...CLOSER_SIGNALS];
