/** An escape, with what it takes; the start of a group; a class; a count; or any other character. */
const TOKEN =
  /\\[pPxu]\{[^}]*\}|\\[pP].|\\x\w\w|\\.|\(\?(?:P?<\w+>|[\w-]*:?)|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|\{[\d, ]+\}|./gsu;
/** Flags hold for the alternatives that follow them, and a class inside a class is more than `TOKEN` can read. */
const INDIVISIBLE = /\(\?[\w-]+\)|\[[^\]]*\[/;
/** Each costs a run of ripgrep. */
const MAX_ALTERNATIVES = 8;
/** What people put between the words of a name whose spelling they do not know. */
const LOOSE_JOINT = /(?<=\w)(?:[._ -]|\[[_ .-]+\])\?(?=\w)/g;

/** The branches at the top of a valid regular expression. Each is a guess of its own. */
export function alternativesOf(pattern: string): string[] {
  const alternatives: string[] = [];
  let current = "";
  let depth = 0;
  for (const token of pattern.match(TOKEN) ?? []) {
    if (token.startsWith("(")) depth++;
    if (token === ")") depth--;
    if (token === "|" && depth === 0) {
      alternatives.push(current);
      current = "";
    } else current += token;
  }
  const distinct = [...new Set([...alternatives, current])];
  return INDIVISIBLE.test(pattern) || distinct.includes("") || distinct.length > MAX_ALTERNATIVES
    ? [pattern]
    : distinct;
}

/** The words that a regular expression spells out: `free_?space|\bdisk\b` gives `free_space disk`. */
export function wordsOfPattern(pattern: string): string {
  const tokens = pattern.replace(LOOSE_JOINT, "_").match(TOKEN) ?? [];
  const letters = tokens.map((token) => (/^[\p{L}\p{N}\p{M}_]$/u.test(token) ? token : " "));
  return (letters.join("").match(/\S{2,}/g) ?? []).join(" ");
}
