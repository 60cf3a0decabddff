import { blank } from "./c/conditionals.ts";

export const NAME = String.raw`[\p{L}_$][\p{L}\p{N}_$]*`;

/** Code that is put together from pieces of a text, in their order, with blanks between them. */
export class Pieces {
  private code = "";
  /** The names that the template has bound so far, as a loop does. */
  private readonly bound = new Set<string>();

  constructor(private readonly text: string) {}

  /** Ends the statement before it, if there is room for that. */
  statements(start: number, end: number): void {
    this.put(start, this.text.slice(start, end));
  }

  /** In brackets, which take the place of its delimiters, so that an object is no block. */
  expression(start: number, end: number): void {
    const written = this.text.slice(start, end);
    if (!/\S/.test(written)) return;
    const from = start + written.search(/\S/);
    const to = start + written.trimEnd().length;
    const code = this.withoutBound(this.text.slice(from, to));
    // A line break must stay one, and a comment would take the bracket along.
    const canEnclose = from > this.code.length && this.text[start - 1] !== "\n" && this.text[end] !== "\n";
    if (!canEnclose || /\/\/[^\n"'`]*$/.test(written)) this.put(from, code);
    else this.put(start - 1, `[${this.text.slice(start, from)}${code}${this.text.slice(to, end)}]`);
  }

  handler(start: number, end: number): void {
    this.put(start, this.withoutBound(this.text.slice(start, end)));
  }

  /** Takes the `expression` and the `bound` names that a pattern finds in the text from `start` to `end`. */
  clause(patterns: RegExp[], start: number, end: number): void {
    const found = patterns.map((pattern) => pattern.exec(this.text.slice(start, end))).find(Boolean);
    const [from, to] = found?.indices?.groups?.expression ?? [0, 0];
    this.expression(start + from, start + to);
    this.bind(found?.groups?.bound ?? "");
  }

  bind(pattern: string): void {
    for (const [name] of pattern.matchAll(new RegExp(NAME, "gu"))) this.bound.add(name);
  }

  /** Other code in place of the text, unless that place is taken. */
  put(start: number, code: string): void {
    if (start < this.code.length) return;
    const gap = blank(this.text.slice(this.code.length, start));
    this.code += gap.replace(/ (?=\n*$)/, ";") + code;
  }

  /** Words that the text lacks, each in the first blank that holds it before `end`. No statement is ended at a line break. */
  fit(words: string[], end: number): void {
    let gap = blank(this.text.slice(this.code.length, end));
    let previous = "";
    for (const word of this.code && gap.startsWith(" ") ? [";", ...words] : words) {
      const at = gap.indexOf(" ".repeat(word.length), /\w/.test(previous) && /\w/.test(word) ? 1 : 0);
      previous = word;
      if (at < 0) break;
      this.code += gap.slice(0, at) + word;
      gap = gap.slice(at + word.length);
    }
    this.code += gap;
  }

  whole(): string {
    return this.code + blank(this.text.slice(this.code.length));
  }

  /** Such a name must not be taken for a script's own. Its members can still be possible uses. */
  private withoutBound(code: string): string {
    const root = new RegExp(`(?<![^.]\\.)${NAME}`, "gu");
    return code.replace(root, (name) => (this.bound.has(name) ? "_".repeat(name.length) : name));
  }
}
