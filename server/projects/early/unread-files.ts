import { readFileSync } from "node:fs";
import { posix } from "node:path";
import { LRUCache } from "lru-cache";
import { memo } from "../../graph/memo.ts";
import { isBinaryDocument, sourceTypeOf } from "../../indexing/classify.ts";
import type { PlannedRead } from "../../indexing/plan.ts";
import { statOf } from "../../indexing/walk/stamps.ts";
import { detectLanguage } from "../../languages/detect.ts";
import { type Pattern, Ripgrep } from "../../navigation/grep/ripgrep.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { CodeFile, UnreadFile } from "../../store/code-index.ts";

const TEXT_CACHE_SIZE = 32_000_000;
/** The disk may be cold. A question stops waiting long before this. */
const TIME_LIMIT_MS = 120_000;

/** The files that waited to be indexed when a question came, less those that have been since. None of them holds secrets by its name. */
export class UnreadFiles {
  readonly reads: Map<string, PlannedRead>;
  private readonly described = new Map<string, UnreadFile & CodeFile>();
  private readonly texts = new LRUCache<string, string>({
    maxSize: TEXT_CACHE_SIZE,
    sizeCalculation: ({ length }) => length + 1,
  });
  private byFolder: Map<string, string[]> | undefined;
  private byName: Map<string, string[]> | undefined;

  constructor(
    reads: ReadonlyMap<string, PlannedRead>,
    private readonly root: string | null,
  ) {
    this.reads = new Map(reads);
  }

  readonly has = (path: string): boolean => this.reads.has(path);

  /** Its id is negative, unlike any that the index gives. */
  describe(path: string): UnreadFile & CodeFile {
    return memo(this.described, path, () => {
      const { absolutePath = path, folderPath = path, stated } = this.reads.get(path) ?? {};
      const language = stated?.language ?? detectLanguage(folderPath, "");
      const id = -1 - this.described.size;
      return { id, path, absolutePath, language, sourceType: sourceTypeOf(folderPath, language) };
    });
  }

  inFolder(folder: string): string[] {
    this.byFolder ??= groupBy(this.reads.keys(), (path) => posix.dirname(path));
    return this.byFolder.get(folder)?.filter(this.has) ?? [];
  }

  endingWith(suffix: string): string[] {
    this.byName ??= groupBy(this.reads.keys(), (path) => path.slice(path.lastIndexOf("/") + 1));
    const named = this.byName.get(posix.basename(suffix)) ?? [];
    return named.filter((path) => this.has(path) && `/${path}`.endsWith(`/${suffix}`));
  }

  /** Those whose text is not in their bytes, and which may so hold anything. */
  documents(): string[] {
    return [...this.reads.keys()].filter(isBinaryDocument);
  }

  /** Good only for finding ASCII in it. */
  text(path: string): string {
    return memo<string, string>(this.texts, path, () => {
      const { absolutePath = "" } = this.reads.get(path) ?? {};
      try {
        const text = statOf(absolutePath)?.isFile() ? readFileSync(absolutePath, "latin1") : "";
        return text.slice(0, 100).includes("\0") ? text.replaceAll("\0", "") : text;
      } catch {
        // Indexing it will report that.
        return "";
      }
    });
  }

  /** Sorted. */
  async matching(pattern: Pattern): Promise<string[]> {
    const found: string[] = [];
    await this.search(pattern, ["--count", "--max-count=1"], (path) => found.push(path));
    return found.sort();
  }

  /** For each word, the files that hold it or are named after it. `loosely`, words in lower case fit in any case and within others. */
  async holding(words: string[], { loosely = false } = {}): Promise<Map<string, string[]>> {
    const any = words.join("|");
    const pattern = { pattern: loosely ? `(?i-u:${any})` : `(?-u:\\b(?:${any})\\b)`, ignoreCase: false };
    const keyOf = (found: string): string => (loosely ? found.toLowerCase() : found).trimEnd();
    const holders = new Map(words.map((word) => [word, new Set<string>()]));
    const flags = words.length === 1 ? ["--only-matching", "--max-count=1"] : ["--only-matching"];
    await this.search(pattern, flags, (path, word) => holders.get(keyOf(word))?.add(path));
    for (const path of this.reads.keys()) {
      const start = path.lastIndexOf("/") + 1;
      holders.get(path.slice(start, path.indexOf(".", start)))?.add(path);
    }
    return new Map([...holders].map(([word, found]) => [word, [...found].sort()]));
  }

  bytesOf(paths: Iterable<string> = this.reads.keys()): number {
    let bytes = 0;
    for (const path of paths) bytes += this.reads.get(path)?.size ?? 0;
    return bytes;
  }

  /** In two halves at once, since ripgrep takes long over its arguments on one core. */
  private async search(
    pattern: Pattern,
    flags: string[],
    onRecord: (path: string, rest: string) => void,
  ): Promise<void> {
    const ripgrep = new Ripgrep(pattern, this.root ?? "/", TIME_LIMIT_MS);
    const paths = [...this.reads.keys()];
    const halves = [paths.splice(paths.length / 2), paths];
    await Promise.all(halves.map((half) => ripgrep.searchFiles(flags, half, onRecord)));
  }
}
