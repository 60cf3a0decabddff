// One name in all its spellings: `resetAt` in the code is `reset_at` in a migration, and `reset-at` in a locale.

import { memo, unique } from "../../graph/memo.ts";
import { isDocumentLanguage } from "../../indexing/classify.ts";
import { BrainError } from "../../platform/errors.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { OverviewReply, SpelledIn, Spellings } from "../../protocol/relations.ts";
import { Style } from "../../render/rows.ts";
import { fitSections } from "../../render/sections.ts";
import { spellingSection } from "../../render/spellings.ts";
import { type CodeFile, IN_HAND, type NameRole } from "../../store/code-index.ts";
import { occurrencesOf } from "../../syntax/mentions.ts";
import { capitalised, identifierWords } from "../../text/identifier-words.ts";
import type { CheckoutIndex } from "../checkout-index.ts";
import { fileText } from "../files/file-text.ts";

const MAX_WORDS = 8;
/** A longer word is seldom an acronym. */
const MAX_ACRONYM_LENGTH = 5;
const LEAST_FOLDED = 3;
const MAX_LINES = 50;
/** Of the budget, what they may take in an error. */
const ERROR_SHARE = 0.5;
/** So many characters may be read for each file that may be listed. */
const CHARACTERS_PER_FILE = 40_000;

/** What some languages count as part of a variable's name. */
const SIGILS = ["$", "@"];
/** The first name of a locale after a word for translations: `locales/de.json`, `lang/pt_BR/form.php`, `values-fr/strings.xml`. */
const LOCALE =
  /(?<before>(?:^|[/_.-])(?:[Ll]ocales?|langs?|languages|i18n|l10n|[Tt]ranslations?|messages|Resources|values)(?:\/[\w/-]{0,80}?)??[/_.-])[a-z]{2,3}(?:[_@-][A-Za-z\d]{2,8}){0,2}(?=\/|\.\w+$)/;

/** Adds a name's other spellings to the last answer for it, or to the error that says why there is no one answer. */
export function withSpellings(
  index: CheckoutIndex,
  asked: string,
  { limit, budget }: { limit: number; budget: number },
  answer: () => OverviewReply[],
): OverviewReply[] {
  try {
    const answers = answer();
    return answers.map((reply) =>
      reply === answers.at(-1) ? { ...reply, ...spellingsOf(index, reply.name, limit) } : reply,
    );
  } catch (error) {
    const name = /[\p{L}\p{N}_-]+$/u.exec(asked.slice(-200))?.[0];
    if (!(error instanceof BrainError) || !(error.options.isLookup || error.kind === "not_found") || !name) throw error;
    const found = spellingsOf(index, name, limit);
    if (!found.spellings) throw error;
    const listed = fitSections([], [spellingSection(new Style(), found)], budget * ERROR_SHARE);
    const details = { ...error.options.details, ...found };
    throw new BrainError(error.kind, `${error.message}\n${listed}`, {
      ...error.options,
      details,
    });
  }
}

/** Nothing for a name of one word, whose other spellings are mostly other things. */
function spellingsOf(index: CheckoutIndex, name: string, limit: number): Spellings {
  const words = identifierWords(name);
  if (words.length < 2 || words.length > MAX_WORDS || !/^[\p{L}\p{N}_$@?!-]+$/u.test(name)) return {};
  const own = name.replace(/^[$@]+|[?!]$/g, "");
  const rows: SpelledIn[] = [];
  let room = limit * CHARACTERS_PER_FILE;
  let isCut = false;
  for (const [file, held] of index.code.reading(() => filesThatMayHold(index, words, own))) {
    isCut ||= room <= 0;
    if (room <= 0) break;
    const source = fileText(index, file);
    room -= source.text.length;
    const found = held.flatMap((spelling) =>
      [...occurrencesOf(spelling, source.text)].map((at) => ({ spelling, line: source.lineAt(at) })),
    );
    const lines = unique(found.map(({ line }) => line)).sort((a, b) => a - b);
    if (lines.length > 0) rows.push({ file, spellings: unique(found.map(({ spelling }) => spelling)), lines });
  }
  const rank = (row: SpelledIn): number => rankOf(index, row, own);
  const all = foldLocales(rows).sort((a, b) => rank(a) - rank(b) || (a.file < b.file ? -1 : 1));
  isCut ||= all.length > limit || all.some(({ lines }) => lines.length > MAX_LINES);
  const listed = all.slice(0, limit).map((row) => ({ ...row, lines: row.lines.slice(0, MAX_LINES) }));
  return { ...(listed.length > 0 && { spellings: listed }), ...(isCut && { spellings_truncated: true }) };
}

/** With the spellings to look for. The index has a hyphenated one only as its words, so those files are less sure and come last. */
function filesThatMayHold({ code, files }: CheckoutIndex, words: string[], own: string): Map<string, string[]> {
  const held = new Map<string, string[]>();
  const add = (spelling: string, paths: string[]): void => {
    for (const path of spelling === own ? [] : unique(paths)) memo(held, path, () => []).push(spelling);
  };
  const pathsOf = (role: NameRole, name: string): string[] => code.filesWith(role, name).map(({ path }) => path);
  const snake = words.join("_");
  const pascal = withAcronyms(words.map(capitalised));
  const [first = ""] = words;
  const camel = pascal.map((spelling) => first + spelling.slice(first.length));
  const apart = snake.replace(/(?<=\p{L})(?=\d)/gu, "_");
  for (const spelling of unique([snake, apart, snake.toUpperCase(), ...camel, ...pascal])) {
    const names = spelling === snake || spelling === camel[0] ? SIGILS.map((sigil) => sigil + spelling) : [];
    add(
      spelling,
      [spelling, ...names].flatMap((name) => pathsOf("holds", name)),
    );
  }

  const isWrittenByHand = ({ path }: CodeFile): boolean => !files.indexed.get(path)?.generated;
  const inText = (word: string): Set<string> => {
    const documents = code.filesWith("prose", word, IN_HAND).filter(({ language }) => isDocumentLanguage(language));
    return new Set(
      [...code.filesWith("mentions", word, IN_HAND), ...documents].filter(isWrittenByHand).map(({ path }) => path),
    );
  };
  let paths: string[] | undefined;
  for (const word of words.filter((word) => /^\D/.test(word)).sort((a, b) => b.length - a.length)) {
    const holders = paths?.length === 0 ? new Set<string>() : inText(word);
    paths = paths?.filter((path) => holders.has(path)) ?? [...holders];
  }
  code.needs?.word(words.join("-"));
  add(words.join("-"), paths ?? []);
  return held;
}

/** The words joined as they are, and with one or two of them in capitals, as in `DisableHTTP2`. */
function withAcronyms(words: string[]): string[] {
  const withCapitals = (parts: string[]): string[][] =>
    parts.map((word, at) => parts.with(at, word.length <= MAX_ACRONYM_LENGTH ? word.toUpperCase() : word));
  const once = withCapitals(words);
  return unique([words, ...once, ...once.flatMap(withCapitals)].map((parts) => parts.join("")));
}

/** Files that differ only in their locale become one row: the English one's, if there is one. */
function foldLocales(rows: SpelledIn[]): SpelledIn[] {
  const keyOf = ({ file }: SpelledIn): string => file.replace(LOCALE, "$<before>*");
  return [...groupBy(rows, keyOf).values()].flatMap((alike) => {
    const shown = alike.find(({ file }) => /[/_.-]en(?:[_-]US)?[/.]/.test(file)) ?? alike[0];
    return shown && alike.length >= LEAST_FOLDED ? [{ ...shown, other_locales: alike.length - 1 }] : alike;
  });
}

/** Code first, then tests, documents and what is generated. Within each, a name that differs only in case comes last. */
function rankOf({ files }: CheckoutIndex, { file: path, spellings }: SpelledIn, own: string): number {
  const file = files.indexed.get(path);
  const place = file?.generated ? 3 : ["code", "test", "doc"].indexOf(file?.sourceType ?? "code");
  return 2 * place + Number(spellings.every((spelling) => spelling.toLowerCase() === own.toLowerCase()));
}
