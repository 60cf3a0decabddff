import { setImmediate } from "node:timers/promises";
import { memo, unique } from "../../graph/memo.ts";
import { nameRulesOf } from "../../languages/registry.ts";
import type { Pattern } from "../../navigation/grep/ripgrep.ts";
import type { Among, FileTest, NameRole, Needs } from "../../store/code-index.ts";
import { occurrencesOf } from "../../syntax/mentions.ts";
import type { UnreadFiles } from "./unread-files.ts";

/** The unread files that are `among` some, and have all that is given. */
interface Need {
  among?: Among | undefined;
  /** The last has the `role`. */
  words?: string[];
  role?: NameRole;
  pattern?: Pattern;
}

const EVERYTHING: Need = {};

const WORD = /[A-Za-z_]\w*/g;
/** An import is filed under the last part of its module. */
const LAST_OF_PATH = /(?!\w+[/\\]\w)/y;
/** In another encoding than UTF-8, such a text has other bytes. */
const NOT_ASCII = /\P{ASCII}/u;
/** What is read on the chance that it is needed, for each need: a tenth of a second's worth. */
const BYTES_ON_CHANCE = 250_000;
/** A command line has a limit, which is lowest on Windows. */
const WORDS_PER_SEARCH = 200;
const FILES_BETWEEN_PAUSES = 200;

/** What the attempts at one question have asked for, and which unread files that comes to. */
export class NeedList implements Needs {
  isLacking = false;
  /** In the order of asking. */
  private needs: Need[] = [];
  private readonly paths = new Set<string>();
  private readonly holders = new Map<string, string[]>();
  private readonly matches = new Map<string, string[]>();
  private readonly verdicts = new Map<string | FileTest, Map<string, boolean>>();

  constructor(private readonly files: UnreadFiles) {}

  /** Before each attempt. */
  clear(): void {
    this.isLacking = false;
    this.needs = [];
    this.paths.clear();
  }

  file(path: string): boolean {
    if (!this.files.has(path)) return false;
    if (!this.paths.has(path)) this.needs.push({ among: [path] });
    this.paths.add(path);
    this.isLacking = true;
    return true;
  }

  name(role: NameRole, name: string, among?: Among): void {
    if (Array.isArray(among) && among.length === 0) return;
    const words = NOT_ASCII.test(name) ? [] : (name.match(WORD) ?? []);
    if (words.length === 0 && !among) this.everything();
    else this.needs.push({ words, role, among });
    if (!among && words.length > 0 && !this.holders.has(words.at(-1) ?? "")) this.isLacking = true;
  }

  word(word: string): void {
    if (NOT_ASCII.test(word)) this.everything();
    else this.needs.push({ words: [word] });
  }

  pattern(pattern: Pattern, among?: FileTest): void {
    this.needs.push({ pattern, among });
    if (NOT_ASCII.test(pattern.pattern)) this.everything();
  }

  everything(): void {
    if (this.needs.at(-1) !== EVERYTHING) this.needs.push(EVERYTHING);
  }

  unreadPaths(): Iterable<string> {
    return this.files.reads.keys();
  }

  /**
   * The files to read next; none if the last attempt lacked nothing. Only the first thing that it lacked is sure to be
   * needed, since it may have taken a wrong turn for want of that. The rest is read too where it costs little.
   */
  async missing(): Promise<string[] | "everything"> {
    const missing = new Set<string>();
    for (const need of this.needs) {
      const isFirst = missing.size === 0;
      if (need === EVERYTHING) return isFirst ? "everything" : [...missing];
      if (isFirst) await this.search(need);
      for (const path of await this.filesMeeting(need, isFirst ? Infinity : BYTES_ON_CHANCE, missing))
        missing.add(path);
    }
    const readsProse = this.needs.some(({ role, pattern }) => role === "prose" || pattern);
    return missing.size === 0 && readsProse ? this.files.documents() : [...missing];
  }

  /** One run of ripgrep looks for the words of later needs too. */
  private async search(need: Need): Promise<void> {
    const { files, holders, matches } = this;
    const { pattern } = need;
    if (this.candidatesOf(need)) return;
    if (pattern) {
      matches.set(JSON.stringify(pattern), await files.matching(pattern));
      return;
    }
    const wordOf = (each: Need): string[] => (this.candidatesOf(each) ? [] : (each.words?.slice(-1) ?? []));
    // A single letter may stand on a million lines.
    const others = this.needs.flatMap(wordOf).filter(({ length }) => length > 1);
    const words = unique([...wordOf(need), ...others]).slice(0, WORDS_PER_SEARCH);
    for (const [word, paths] of await files.holding(words)) holders.set(word, paths);
  }

  /** Undefined if that takes a search which has not been made. */
  private candidatesOf({ words = [], among, pattern }: Need): readonly string[] | undefined {
    if (pattern) return this.matches.get(JSON.stringify(pattern));
    if (among && typeof among !== "function") return "folder" in among ? this.files.inFolder(among.folder) : among;
    const word = words.at(-1);
    return word === undefined ? [...this.files.reads.keys()] : this.holders.get(word);
  }

  /** None if they come to more than `maxBytes`. */
  private async filesMeeting(need: Need, maxBytes: number, known: Set<string>): Promise<string[]> {
    const found: string[] = [];
    let bytes = 0;
    for (const [position, path] of (this.candidatesOf(need) ?? []).entries()) {
      if ((position + 1) % FILES_BETWEEN_PAUSES === 0) await setImmediate();
      if (!this.files.has(path) || known.has(path) || !this.meets(path, need)) continue;
      found.push(path);
      bytes += this.files.bytesOf([path]);
      if (bytes > maxBytes) return [];
    }
    return found;
  }

  private meets(path: string, { words = [], role, among }: Need): boolean {
    const { files } = this;
    const holds = (word: string, position: number): boolean => {
      const own = position === words.length - 1 ? role : undefined;
      // A component is named after its file, and so is the owner of its members.
      if (own !== "loads" && `/${path}`.includes(`/${word}.`)) return true;
      const verdicts = memo(this.verdicts, `${own} ${word}`, () => new Map());
      return memo(verdicts, path, () => mayHave(files.text(path), files.describe(path).language, word, own));
    };
    const passes = (test: FileTest): boolean =>
      memo(
        memo(this.verdicts, test, () => new Map()),
        path,
        () => test(files.describe(path), () => files.text(path)),
      );
    return (typeof among !== "function" || passes(among)) && words.every(holds);
  }
}

/** Whether a word stands in a text in a place where it may have the role. */
function mayHave(text: string, language: string | null, word: string, role: NameRole | undefined): boolean {
  const own = nameRulesOf(language)?.places;
  const defines = own?.defines;
  const places: Partial<Record<NameRole, RegExp>> = { member: defines, declares: defines, loads: LAST_OF_PATH, ...own };
  const place = role && places[role];
  for (const at of occurrencesOf(word, text)) {
    if (!place) return true;
    place.lastIndex = at;
    if (place.test(text)) return true;
  }
  return false;
}
