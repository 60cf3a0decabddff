import { termsOfWord, tokenise, wordsOf } from "../text/tokens.ts";

/** A query is always plain text: quotes, operators and punctuation have no meaning. */
export interface Query {
  text: string;
  /** The distinct terms of the words that carry meaning. */
  terms: string[];
  /** Neighbouring words as the identifier that they would make: "rate limit" also looks for `rateLimit`. */
  compounds: string[];
  /** The words that are written like code, such as `parseURL` or `Cart.total`. */
  identifiers: string[];
  /** The query is one name and nothing else. */
  isSymbol: boolean;
  /** From 0 to 1: how likely it is copied from the text that is wanted, as an error message is. */
  quotation: number;
  /** What the query asks for in so many words, which is then not ranked lower for being what it is. */
  wants: Record<keyof typeof SUBJECTS, boolean>;
}

const SUBJECTS = {
  tests: /\b(tests?|tested|testing|specs?|fixtures?|mocks?|benchmarks?)\b/i,
  examples: /\b(examples?|samples?|demos?|tutorials?)\b/i,
  docs: /\b(docs?|documentation|documented|readme|guides?|manual|tutorials?|changelog|release notes|faq|contribut\w+|install(ation|ing)?|getting started|quick ?start|licen[sc]e|how (do|can|should) (i|we|you))\b/i,
  config:
    /\b(config(uration)?|configured?|settings?|ci|workflows?|docker\w*|makefile|dependenc(y|ies)|manifest|lint(er|ing)?|ya?ml|toml)\b/i,
  licence: /\b(licen[sc]\w+|copyright|spdx)\b/i,
};

const FILLER_WORDS = new Set(
  `a an the of to in on at by for from with into as and or but is are was were be been being do does did it its this that
   these those there how what where when which who why i we you my our your can should would could will via using about`.split(
    /\s+/,
  ),
);

const QUALIFIED_NAME = /[\p{L}_$][\p{L}\p{N}\p{M}_$]*(?:(?:\.|::|#|->|\\)[\p{L}_$][\p{L}\p{N}\p{M}_$]*)*/gu;
const LOOKS_LIKE_CODE = /.\p{Lu}|[_$.:#>\\]/u;
/** Beyond these, a pasted stack trace gains nothing and costs time. */
const MAX_TERMS = 48;
const MAX_IDENTIFIERS = 12;

export function parseQuery(text: string): Query {
  const words = wordsOf(text);
  const meaningful = words.filter((word) => !FILLER_WORDS.has(word.toLowerCase()));
  const terms = [...new Set((meaningful.length > 0 ? meaningful : words).flatMap(termsOfWord))].slice(0, MAX_TERMS);
  const pairs = words.slice(1, MAX_TERMS).map((word, position) => tokenise(`${words[position]}_${word}`)[0] ?? "");
  const names = [...text.matchAll(QUALIFIED_NAME)];
  const isSymbol = names.length === 1 && !/\s/.test(text.trim());
  // A capital letter marks a name, except at the start of a sentence.
  const identifiers = names
    .filter(({ 0: name, index }) => isSymbol || LOOKS_LIKE_CODE.test(name) || (index > 0 && /^\p{Lu}./u.test(name)))
    .map(([name]) => name);
  const asks = (subject: RegExp): boolean => !isSymbol && subject.test(text);
  return {
    text,
    terms,
    compounds: [...new Set(pairs)].filter((pair) => pair && !terms.includes(pair)),
    identifiers: [...new Set(identifiers)].slice(0, MAX_IDENTIFIERS),
    isSymbol,
    quotation: quotationOdds(text.trim(), words.length),
    wants: {
      tests: asks(SUBJECTS.tests),
      examples: asks(SUBJECTS.examples),
      docs: asks(SUBJECTS.docs),
      config: asks(SUBJECTS.config),
      licence: SUBJECTS.licence.test(text),
    },
  };
}

/** Two words meet by chance, and five in a row do not. */
function quotationOdds(text: string, wordCount: number): number {
  if (wordCount < 2) return 0;
  return /^(["'`]).*\1$|^\S+$/.test(text) ? 1 : Math.min(1, (wordCount - 2) / 3);
}

/** `Shop::Cart.total` → Shop, Cart, total. */
export function segmentsOf(identifier: string): string[] {
  return identifier.split(/\.|::|#|->|\\/);
}
