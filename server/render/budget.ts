/** Code packs fewer characters into a token than prose, so this errs on the safe side. */
const CHARACTERS_PER_TOKEN = 2.3;
// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes start with ESC
const COLOUR_CODES = /\u001b\[[\d;]*m/g;

/** An estimate. Bytes are counted rather than characters, since a CJK character or an emoji costs a token or more. */
export function tokensIn(text: string): number {
  return Buffer.byteLength(text.replace(COLOUR_CODES, "")) / CHARACTERS_PER_TOKEN;
}

/** The cost of a line with its line break. */
export function tokensInLine(line: string): number {
  return tokensIn(`${line}\n`);
}

export function tokensInLines(lines: string[]): number {
  return lines.reduce((sum, line) => sum + tokensInLine(line), 0);
}

/** Shortens text to about `length` UTF-16 units without splitting a character. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  return `${text.slice(0, Math.max(0, length - 1)).replace(/[\ud800-\udbff]$/, "")}…`;
}

/**
 * Joins as many leading lines as fit in `budget` tokens, which is a hard limit.
 * If some do not fit, the last line is `leftOut(count)`, which says what is missing and how to get it.
 */
export function fitLines(lines: string[], budget: number, leftOut: (count: number) => string): string {
  if (tokensInLines(lines) <= budget) return lines.join("\n");
  let room = budget - tokensInLine(leftOut(lines.length));
  if (room < 0) return clipToTokens(leftOut(lines.length), budget);
  const kept: string[] = [];
  for (const line of lines) {
    room -= tokensInLine(line);
    if (room < 0) break;
    kept.push(line);
  }
  return [...kept, leftOut(lines.length - kept.length)].join("\n");
}

/** `fitLines` for the start of a list, of which `unlisted` more items were never fetched. */
export function fitList(lines: string[], unlisted: number, budget: number, leftOut: (count: number) => string): string {
  if (unlisted === 0) return fitLines(lines, budget, leftOut);
  return fitLines([...lines, leftOut(unlisted)], budget, (count) => leftOut(count - 1 + unlisted));
}

function clipToTokens(text: string, budget: number): string {
  let clipped = text;
  for (let length = text.length - 1; tokensInLine(clipped) > budget; length--) {
    if (length <= 0) return "";
    clipped = clip(text, length);
  }
  return clipped;
}
