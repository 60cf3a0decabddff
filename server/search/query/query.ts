import { termsOfWord, tokenise, wordsOf } from "../../text/tokens.ts";
import { parseReport, type Report } from "./report.ts";
import type { StackFrame } from "./stack-trace.ts";

/** How often something occurs in each part of a query. A short query is all title, and so are guesses. */
export interface Occurrences {
  title: number;
  prose: number;
  code: number;
}

/** No character of a query is an operator. Quotes only mark text that may stand in the project as it is. */
export interface Query {
  text: string;
  /** The terms of the words that carry meaning. */
  terms: Map<string, Occurrences>;
  /** Neighbouring words as the identifier that they would make: "rate limit" also looks for `rateLimit`. */
  compounds: Map<string, Occurrences>;
  /** The words that are written like code, such as `parseURL` or `Cart.total`, the most prominent first. */
  identifiers: Map<string, Occurrences>;
  /** What may stand in the project letter for letter: quotations, and words in capitals such as `UDP`. */
  literals: string[];
  /** The query is one quotation and nothing else. */
  isQuotation: boolean;
  /** What looks like the path of a file. */
  paths: string[];
  frames: StackFrame[];
  /** The query is one name and nothing else. */
  isSymbol: boolean;
  /** It is a stack trace with at most a title and a sentence or two. */
  isTrace: boolean;
  /** From 0 for a question to 1 for a report, by its length. */
  verbosity: number;
  /**
   * How far it is each of four kinds, which are ranked differently. The shares add up to 1. A topic, such as "retry
   * logic", wants a view of several files. A change, such as "retry on 503", and a report want the code to edit.
   * So does a query that comes with guesses at the code's words, whatever else it is.
   */
  blend: [topic: number, change: number, report: number, guessed: number];
  /** From 0 to 1: how likely it is copied from the text that is wanted, as an error message is. */
  quotation: number;
  /** What the query asks for in so many words, which is then not ranked lower for being what it is. */
  wants: Record<keyof typeof SUBJECTS, boolean>;
}

const SUBJECTS = {
  // "How tests are run" is about the code of a test runner.
  tests:
    /^(?:(?:which|what|find|show|list) )?(?:tests|specs)\b|^test (?:for|that|of)\b|\b(?:(?:which|what|any|the|an?) (?:tests?|specs?) (?:for|that|of|covers?|checks?|exercises?)|(?:unit|integration|e2e|regression) tests?|tested|(?:fixtures?|mocks?|benchmarks?) (?:for|of))\b|^(?!how\b).*\b(?:tests?|specs?|fixtures?|mocks?|benchmarks?)\??$/i,
  examples: /\b(examples?|samples?|demos?|tutorials?)\b/i,
  docs: /\b(docs?|documentation|documented|readme|guides?|manual|tutorials?|changelog|release notes|faq|contribut\w+|(how to|^) ?install(ation|ing)?|installation$|getting started|quick ?start|licen[sc]e|how (do|can|should) (i|we|you))\b/i,
  config:
    /\b((config(uration)?|settings) files?|ci|workflows?|docker\w*|makefile|dependencies|manifest|lint(er|ing)?|ya?ml|toml)\b/i,
  // Settings may as well be code, so this favours neither.
  settings: /\b(config(uration)?|configured?|settings?)\b/i,
  looks:
    /\b(css|styl(es?|ed|ing)|stylesheets?|layout|(mis)?align\w*|overlap\w*|overflow\w*|padding|margins?|spacing|fonts?|colou?r\w*|borders?|background(?! (job|task|thread|process))|contrast|(dark|light) (mode|theme)|cut.off|clipped|off.?screen|cent(re|er)e?d|too (wide|narrow|tall|small|big|close)|hidden behind|scrollbars?)\b/i,
  licence: /\b(licen[sc]\w+|copyright|spdx)\b/i,
};
const COMPLAINT = /\b(fix(es|ed)?|fails|failing|crash(es)?|broken|breaks|hangs|throws|raises|regression|doesn't)\b/i;
const QUESTION = /^(?:where|which|what|how|who)\b/i;
/** Someone says what they did, or goes on to a second sentence. */
const TELLS_A_STORY = /\b(?:I|[Mm]y|[Ww]e|[Oo]ur) |[a-z]\. [A-Z]/;
/** An order, a negation or a condition. */
const CHANGE =
  /(?:^|: )(?:add|allow|avoid|change|check|clean|convert|correct|deprecate|disable|drop|enable|ensure|expose|extract|handle|ignore|implement|improve|include|introduce|keep|let|make|move|only|optimi[sz]e|pass|preserve|prevent|reduce|refactor|reject|remove|rename|replace|restore|return|set|simplify|skip|stop|support|throw|treat|update|use)(?:e?s|e?d)?\b|^[\w./-]+: |n't\b|\b(?:not|no|never|should|instead|when|if|unless|bug|wrong|incorrect(?:ly)?|missing)\b/i;

const FILLER_WORDS = setOf(
  `a an the of to in on at by for from with into as and or but is are was were be been being do does did it its this that
   these those there how what where when which who why i we you my our your can should would could will via using about`,
);
/** People write these in any report. They are rare in code, so they would count as telling. */
const REPORT_WORDS = setOf(
  `actual actually also am any anything anyway appears appreciate because behavior behaviour believe below bug cannot
   consider correctly currently d describe didn doesn don e eg else etc even example expect expected following g get gets
   getting github gives got great guess had happen happened happens happy has have hello help helpful here hi however idea if
   instead isn issue just know like likely ll look looks m make makes may maybe me might more much need nice no not notice
   noticed now ok one only perhaps please possible pr pretty probably problem quite rather re really recent reproduce s
   same see seem seems since so some something still such suggest sure t than thank thanks them then they thing things think
   though traceback tried try trying unexpected us use used ve very want way well while work working works wrong`,
);

const QUALIFIED_NAME = /[\p{L}_$][\p{L}\p{N}\p{M}_$]*(?:(?:\.|::|#|->|\\)[\p{L}_$][\p{L}\p{N}\p{M}_$]*)*/gu;
const LOOKS_LIKE_CODE = /.\p{Lu}|[_$.:#>\\]/u;
const PATH = /(?<![\w./\\-])[\w./\\-]{1,300}\.[a-z]{1,5}(?![\w(.])/g;
/** An apostrophe opens no quotation. */
const QUOTATION =
  /"([^"\n]{3,200})"|“([^”\n]{3,200})”|«([^»\n]{3,200})»|(?<![\p{L}\p{N}])['‘]([^'’\n]{3,200})['’](?![\p{L}\p{N}])/gu;
const CAPITALS = /\b[A-Z][A-Z\d]+(?:-[A-Z\d]+)+\b|\b[A-Z][A-Z\d]{2,}\b/g;
const MAX_LITERALS = 8;
const MAX_IDENTIFIERS = 80;
const MAX_PATHS = 20;
/** Each costs a look-up, and few turn out to be names. */
const MAX_COMPOUNDS = 120;
/** In words. A query between the two is ranked partly as each. */
const LONGEST_QUESTION = 16;
const SHORTEST_REPORT = 48;
const MAX_WORDS_AROUND_TRACE = 30;

/** `guesses` are words that the code may use. They say more than the request does, so they take the title's place. */
export function parseQuery(text: string, guesses = ""): Query {
  const trimmed = text.trim();
  const wordCount = wordsOf(text).length;
  const verbosity = clamp(Math.log(wordCount / LONGEST_QUESTION) / Math.log(SHORTEST_REPORT / LONGEST_QUESTION));
  const parsed = parseReport(text);
  const isReport =
    (verbosity > 0 || trimmed.includes("\n")) && /[\p{L}\p{N}]/u.test(parsed.title + parsed.prose + parsed.code);
  const asked = isReport ? parsed : { ...parsed, title: trimmed, prose: "", code: "" };
  const report = guesses ? { ...asked, title: guesses, prose: `${asked.title}\n${asked.prose}` } : asked;
  const isSymbol = !/\s/.test(trimmed) && trimmed.match(QUALIFIED_NAME)?.length === 1;
  const quotation = /^["'“‘«](.+)["'”’»]$/.exec(trimmed)?.[1]?.trim();
  const isQuotation = !!quotation && !/["“”]/.test(quotation);

  const meaningful = tally(report, (part) => meaningfulWords(part, isReport && part !== guesses).flatMap(termsOfWord));
  const terms = meaningful.size > 0 ? meaningful : tally(report, tokenise);
  const compounds = tally({ ...report, code: "" }, (part) => compoundsIn(part).filter((term) => !terms.has(term)));
  const identifiers = [...tally(report, (part) => identifiersIn(part, isSymbol && part !== guesses))]
    .sort(([, a], [, b]) => prominenceOf(b) - prominenceOf(a))
    .slice(0, MAX_IDENTIFIERS);
  const mayAsk = !isSymbol && !trimmed.includes("\n") && verbosity < 0.5;
  const isChange =
    !isSymbol &&
    !QUESTION.test(trimmed) &&
    (COMPLAINT.test(text) || CHANGE.test(asked.title) || TELLS_A_STORY.test(text));
  // "The install test fails" reports a fault, where "tests for a failing install" asks for tests.
  const request = isChange ? (/^\w+ (?:for|that|of|on|about)\b/.exec(trimmed)?.[0] ?? "") : trimmed;
  const asks = (subject: RegExp): boolean => mayAsk && subject.test(request);
  const wordsAround = wordsOf(parsed.prose).length;
  return {
    text,
    terms,
    compounds,
    identifiers: new Map(identifiers),
    literals: isQuotation ? [quotation] : literalsIn(`${report.title}\n${report.prose}`),
    isQuotation,
    paths: [...new Set(`${report.title}\n${report.prose}`.match(PATH))].slice(0, MAX_PATHS),
    frames: report.frames,
    isSymbol: isSymbol && !guesses,
    isTrace: report.frames.length > 0 && wordsAround <= MAX_WORDS_AROUND_TRACE,
    verbosity: guesses ? 1 : verbosity,
    blend: guesses ? [0, 0, 0, 1] : blendOf(isChange, verbosity),
    quotation: isReport && verbosity === 1 ? 0 : quotationOdds(trimmed, wordCount),
    wants: {
      tests: asks(SUBJECTS.tests),
      examples: asks(SUBJECTS.examples),
      docs: asks(SUBJECTS.docs),
      config: asks(SUBJECTS.config),
      settings: asks(SUBJECTS.settings),
      looks: SUBJECTS.looks.test(`${report.title}\n${report.prose}`),
      licence: SUBJECTS.licence.test(report.title),
    },
  };
}

/** One number for each kind of query in `Query.blend`. */
export type ByKind = readonly number[];

export function blended(numbers: ByKind, blend: Query["blend"]): number {
  return blend.reduce((sum, share, kind) => sum + share * (numbers[kind] ?? 0), 0);
}

function blendOf(isChange: boolean, verbosity: number): Query["blend"] {
  return isChange ? [0, 1 - verbosity, verbosity, 0] : [1 - verbosity, 0, verbosity, 0];
}

function literalsIn(text: string): string[] {
  const quotations = [...text.matchAll(QUOTATION)].map(([quoted]) =>
    quoted.slice(1, -1).replace(/^\s+|[\s.,!?:]+$/g, ""),
  );
  const literals = new Set([...quotations, ...(text.match(CAPITALS) ?? [])]);
  return [...literals].filter((literal) => /\p{L}/u.test(literal)).slice(0, MAX_LITERALS);
}

/** A title says most about a report, and counts 1. A word in the rest counts half that, and repeats ever less. */
export function prominenceOf({ title, prose, code }: Occurrences): number {
  return Math.min(1, title) + Math.log2(1 + prose + code) / 2;
}

/** `Shop::Cart.total` → Shop, Cart, total. */
export function segmentsOf(identifier: string): string[] {
  return identifier.split(/\.|::|#|->|\\/);
}

function tally(report: Report, itemsIn: (part: string) => string[]): Map<string, Occurrences> {
  const tallies = new Map<string, Occurrences>();
  for (const part of ["title", "prose", "code"] as const) {
    for (const item of itemsIn(report[part])) {
      const occurrences = tallies.get(item) ?? { title: 0, prose: 0, code: 0 };
      occurrences[part]++;
      tallies.set(item, occurrences);
    }
  }
  return tallies;
}

function meaningfulWords(text: string, isReport: boolean): string[] {
  const isNoise = (word: string): boolean => REPORT_WORDS.has(word) || /^(?:\d{1,3}|0x\w+)$/.test(word);
  return wordsOf(text).filter(
    (word) => !FILLER_WORDS.has(word.toLowerCase()) && !(isReport && isNoise(word.toLowerCase())),
  );
}

function compoundsIn(text: string): string[] {
  const words = wordsOf(text).slice(0, MAX_COMPOUNDS);
  return words.slice(1).flatMap((word, position) => tokenise(`${words[position]}_${word}`).slice(0, 1));
}

function identifiersIn(text: string, isSymbol: boolean): string[] {
  const isIdentifier = ({ 0: name, index }: RegExpExecArray): boolean => {
    const before = text.slice(Math.max(0, index - 2), index);
    const after = text.charAt(index + name.length);
    // A capital letter marks a name, except at the start of a sentence.
    const isCapitalised = /^\p{Lu}./u.test(name) && !/^$|\n$|[.!?] $/.test(before);
    return isSymbol || isCapitalised || LOOKS_LIKE_CODE.test(name) || after === "(" || before.endsWith("`");
  };
  return [...text.matchAll(QUALIFIED_NAME)].filter(isIdentifier).flatMap(([name]) => {
    // `shop.Cart.total` also names the type.
    const owner = isSymbol ? undefined : segmentsOf(name).at(-2);
    return owner && /^\p{Lu}./u.test(owner) ? [name, owner] : [name];
  });
}

/** Two words meet by chance, and five in a row do not. */
function quotationOdds(text: string, wordCount: number): number {
  if (wordCount < 2) return 0;
  return /^(["'`]).*\1$|^\S+$/.test(text) ? 1 : clamp((wordCount - 2) / 3);
}

function clamp(value: number): number {
  return Math.min(1, Math.max(0, value));
}

function setOf(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/));
}
