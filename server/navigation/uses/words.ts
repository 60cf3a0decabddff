import { isDocumentLanguage, isMarkupLanguage } from "../../indexing/classify.ts";
import type { MentionKind } from "../../protocol/relations.ts";
import { mentionKindAt, occurrencesOf } from "../../syntax/mentions.ts";
import { contains } from "../../syntax/offsets.ts";
import type { CheckoutIndex } from "../checkout-index.ts";
import type { FileText } from "../files/file-text.ts";

/** A place where `grep -w` finds a name. */
export interface Word {
  offset: number;
  line: number;
  /** `other` is a keyword, or a part of another name such as `$total` or `total?`. */
  is: MentionKind | "reference" | "definition" | "local" | "other";
}

/** What a word of a file is if the file's facts do not account for it; otherwise undefined. */
export function mentionReader(
  { code, files }: CheckoutIndex,
  path: string,
  text: string,
): (offset: number) => MentionKind | undefined {
  const ranges = code.rangesOf(path);
  if (ranges) return (offset) => mentionKindAt(text, ranges, offset);
  const language = files.indexed.get(path)?.language ?? null;
  const whole = isDocumentLanguage(language) && !isMarkupLanguage(language) ? "comment" : "text";
  return () => whole;
}

/** Every place in a file that holds the name, with what the parse made of it. */
export function wordsIn(index: CheckoutIndex, path: string, source: FileText, name: string): Word[] {
  const { code } = index;
  const offsets = [...occurrencesOf(name, source.text)];
  const file = offsets.length > 0 ? code.file(path) : undefined;
  if (!file) return [];
  const mentionAt = mentionReader(index, path, source.text);
  const isNamed = (fact: { name: string }): boolean => fact.name === name;
  const { references, locals } = code.usage(file);
  const { symbols, minorSymbols } = code.outline(file);
  const referring = new Set(references.filter(isNamed).map(({ at }) => at));
  const defining = new Set([...symbols, ...minorSymbols].filter(isNamed).map(({ nameLine }) => nameLine));
  const namesakes = locals.filter(isNamed);
  const kindAt = (offset: number, line: number): Word["is"] => {
    if (referring.has(offset)) return "reference";
    const mention = mentionAt(offset);
    if (mention) return mention;
    if (defining.has(line)) return "definition";
    return namesakes.some(({ scope }) => contains(scope, offset)) ? "local" : "other";
  };
  return offsets.map((offset) => {
    const line = source.lineAt(offset);
    return { offset, line, is: kindAt(offset, line) };
  });
}
