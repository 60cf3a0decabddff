import { countUpTo, isCodeAt } from "../../syntax/offsets.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";
import { type FileText, unmaskedText } from "../files/file-text.ts";
import type { Ripgrep } from "./ripgrep.ts";

/** A line, and where the first match on it starts, in UTF-8 bytes from 0. */
export interface LineHit {
  line: number;
  column: number;
}

export interface FileHits {
  count: number;
  lastLine: number;
  /** The first few. */
  hits: LineHit[];
}

export type Searched = Pick<CheckoutFile, "path" | "textStart">;

interface Options {
  /** How many of each file's lines are located. */
  keep: number;
  codeOnly: boolean;
  /** Whether the rest are counted, which takes another run. */
  countsAll: boolean;
}

/** Places without their text, which is taken from the index. */
const LOCATE = ["--line-number", "--column", "--max-columns=1"];
/** How much converted text one run of ripgrep is given, in characters. */
const MAX_FED_TEXT = 16_000_000;
/** So few seldom hold a match, so they are first tried along with the files. */
const FEW_TEXTS = 20;

/** Gathers each file's matching lines. ripgrep reports the matches of one file together, and in order. */
export class MatchingLines {
  readonly byPath = new Map<string, FileHits>();
  private current: { path: string; source: FileText | null; nonCode: number[] } | undefined;

  constructor(
    private readonly index: CheckoutIndex,
    private readonly ripgrep: Ripgrep,
    private readonly options: Options,
  ) {}

  async findIn(files: Searched[]): Promise<void> {
    const direct = files.filter(({ textStart }) => textStart !== null).map(({ path }) => path);
    const converted = files.filter(({ textStart }) => textStart === null).map(({ path }) => path);
    // A bad pattern is refused even where there is nothing to search.
    if (files.length === 0) await this.ripgrep.searchText([], "", () => {});
    const onlyCounts = this.options.keep === 0 && !this.options.codeOnly;
    if (onlyCounts && direct.length > 0 && converted.length <= FEW_TEXTS) {
      const texts = converted.map((path) => unmaskedText(this.index, path).text);
      if (await this.countIn(direct, texts.join("\n"))) await this.findInTexts(converted);
      return;
    }
    await Promise.all([onlyCounts ? this.countIn(direct) : this.findInFiles(direct), this.findInTexts(converted)]);
  }

  /** For files whose bytes are their text. */
  private async findInFiles(paths: string[]): Promise<void> {
    const { keep, codeOnly, countsAll } = this.options;
    // A common pattern matches millions of lines. Only a file's first are located, and ripgrep counts the rest.
    const flags = codeOnly ? this.flags : [...this.flags, `--max-count=${keep + 1}`];
    await this.ripgrep.searchFiles(flags, paths, (path, rest) => this.add(path, hitOf(rest)));
    const unfinished = codeOnly || !countsAll ? [] : paths.filter((path) => (this.byPath.get(path)?.count ?? 0) > keep);
    await this.countIn(unfinished);
  }

  private countIn(paths: string[], text?: string): Promise<boolean> {
    const add = (path: string, count: string): void => {
      this.byPath.set(path, { lastLine: 0, hits: [], ...this.byPath.get(path), count: Number(count) });
    };
    return this.ripgrep.searchFiles(["--count"], paths, add, text);
  }

  /** For the others: other encodings, documents, masked keys. ripgrep is fed their texts, joined. */
  private async findInTexts(paths: string[]): Promise<void> {
    for (let next = 0; next < paths.length; ) {
      const parts: { path: string; linesBefore: number }[] = [];
      let joined = "";
      for (let linesBefore = 0; next < paths.length && joined.length < MAX_FED_TEXT; next++) {
        const path = paths[next] ?? "";
        const { text, lineCount } = unmaskedText(this.index, path);
        parts.push({ path, linesBefore });
        joined += text === "" || text.endsWith("\n") ? text : `${text}\n`;
        linesBefore += lineCount;
      }
      await this.ripgrep.searchText(this.flags, joined, (rest) => {
        const { line, column } = hitOf(rest);
        const part = parts[countUpTo(parts, line - 1, ({ linesBefore }) => linesBefore) - 1];
        if (part) this.add(part.path, { line: line - part.linesBefore, column });
      });
    }
  }

  /** To tell code from comments, every match on a line is needed. */
  private get flags(): string[] {
    return this.options.codeOnly ? [...LOCATE, "--only-matching"] : LOCATE;
  }

  private add(path: string, hit: LineHit): void {
    if (this.current?.path !== path) {
      const nonCode = this.options.codeOnly ? (this.index.code.rangesOf(path)?.nonCode ?? []) : [];
      this.current = { path, nonCode, source: nonCode.length ? unmaskedText(this.index, path) : null };
    }
    const { source, nonCode } = this.current;
    const file = this.byPath.get(path) ?? { count: 0, lastLine: 0, hits: [] };
    if (hit.line === file.lastLine || (source && !isCodeAt(nonCode, source.offsetAt(hit.line, hit.column)))) return;
    this.byPath.set(path, file);
    file.lastLine = hit.line;
    file.count++;
    if (file.hits.length < this.options.keep) file.hits.push(hit);
  }
}

function hitOf(record: string): LineHit {
  const [line, column] = record.split(":", 2);
  return { line: Number(line), column: Number(column) - 1 };
}
