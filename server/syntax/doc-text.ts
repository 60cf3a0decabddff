const MAX_DOC_LENGTH = 4000;

/** Instructions to compilers and linters, which tell a reader nothing. */
const DIRECTIVE =
  /^(?:\/\/|#|\/\*)\s?(?:go:\w|eslint-|@ts-|biome-ignore|prettier-ignore|noqa|nolint|pylint:|-\*- |(?:en)?coding[:=]|frozen_string_literal:|#?(?:end)?region\b)/;

/** Comments or a docstring as plain text: no markers, no shared indentation. */
export function docText(comments: string[]): string {
  const lines = comments.filter((comment) => !DIRECTIVE.test(comment)).flatMap(linesOf);
  return lines
    .join("\n")
    .trim()
    .slice(0, MAX_DOC_LENGTH)
    .replace(/[\ud800-\udbff]$/, "");
}

function linesOf(comment: string): string[] {
  const block = /^(?:\/\*+!?|\{-\s?\|?|--\[=*\[|[a-zA-Z]{0,2}(?:"""|'''|"|'))/.exec(comment);
  if (!block)
    return comment
      .trimEnd()
      .split("\n")
      .map((line) => line.replace(/^\s*(?:\/\/[/!]?|#+|--+(?: ?\|)?) ?/, "").trimEnd());
  const inner = comment
    .slice(block[0].length)
    .trimEnd()
    .replace(/(?:\*{1,3}\/|-\}|\]=*\]|"""|'''|"|')$/, "");
  const [first = "", ...rest] = inner.split("\n").map((line) => line.trimEnd());
  const unstarred = comment.startsWith("/*") ? rest.map((line) => line.replace(/^\s*\*(?: |$)/, "")) : rest;
  const indent = unstarred.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return [first.trim(), ...unstarred.map((line) => line.slice(indent))];
}
