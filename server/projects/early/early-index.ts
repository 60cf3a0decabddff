// The index as a question sees it while files wait to be indexed. Those files seem empty, and what would have been read of
// them is noted.

import { LinkedGraph } from "../../graph/links/linked-graph.ts";
import { FileLinks } from "../../navigation/map/file-links.ts";
import type { CodeFile, CodeIndex } from "../../store/code-index.ts";
import { emptyFacts } from "../../syntax/facts.ts";
import type { IndexParts } from "../index-view.ts";
import type { NeedList } from "./need-list.ts";
import type { UnreadFiles } from "./unread-files.ts";

export function earlyIndex(whole: IndexParts, unread: UnreadFiles, needs: NeedList): IndexParts {
  const { paths, files, readDisk } = whole;
  const code = earlyCode(whole.code, unread, needs);
  const read = new Map([...files.indexed].filter(([path]) => !unread.has(path)));
  const calls = new LinkedGraph(
    {
      code,
      paths: () => [...read.keys(), ...unread.reads.keys()],
      describe: (path) => (unread.has(path) ? unread.describe(path) : read.get(path)),
    },
    readDisk,
  );
  const { skipped, failed } = files;
  return {
    ...{ paths, code, calls, readDisk },
    links: new FileLinks(code, calls),
    files: { indexed: new NotingMap(read, needs), read, skipped, failed },
    isPending: (path) => needs.file(path),
  };
}

function earlyCode(code: CodeIndex, unread: UnreadFiles, needs: NeedList): CodeIndex {
  const ifRead =
    <Value>(read: (path: string) => Value, otherwise: Value) =>
    (path: string): Value =>
      needs.file(path) ? otherwise : read.call(code, path);
  const isRead = ({ path }: { path: string }): boolean => !unread.has(path);
  const withUnread = (files: CodeFile[], paths: string[]): CodeFile[] =>
    [...files.filter(isRead), ...paths.map((path) => unread.describe(path))].sort((a, b) => (a.path < b.path ? -1 : 1));
  const nothingYet = (): never[] => {
    needs.everything();
    return [];
  };
  return {
    needs,
    // Files that are written meanwhile were unread, and so stay out of sight.
    version: code.version,
    editsSince: () => undefined,
    reading: (work) => code.reading(work),
    symbolsOf: ifRead(code.symbolsOf, []),
    minorSymbolsOf: ifRead(code.minorSymbolsOf, []),
    factsOf: ifRead(code.factsOf, null),
    rangesOf: ifRead(code.rangesOf, null),
    textOf: ifRead(code.textOf, null),
    digestOf: ifRead(code.digestOf, null),
    outline: (file) => (needs.file(file.path) ? emptyFacts() : code.outline(file)),
    usage: (file) => (needs.file(file.path) ? emptyFacts() : code.usage(file)),
    file: (path) => (unread.has(path) ? unread.describe(path) : code.file(path)),
    filesIn: (folder) => withUnread(code.filesIn(folder), unread.inFolder(folder)),
    filesEndingWith: (suffix) => withUnread(code.filesEndingWith(suffix), unread.endingWith(suffix)),
    filesWith(role, name, among) {
      needs.name(role, name, among);
      return code.filesWith(role, name).filter(isRead);
    },
    definitionsOf(name, limit) {
      needs.name("defines", name);
      return code.definitionsOf(name).filter(isRead).slice(0, limit);
    },
    searchSymbols(text, filter) {
      needs.pattern({ pattern: text, fixed: true, ignoreCase: true }, ({ path }) =>
        path.includes(filter.pathContains ?? ""),
      );
      return code.searchSymbols(text, filter).filter(isRead);
    },
    listSymbols: nothingYet,
    symbolNames: nothingYet,
    digests: nothingYet,
  };
}

/** The indexed files. To look one up needs that file, and to go through them needs all. */
class NotingMap<File> implements ReadonlyMap<string, File> {
  constructor(
    private readonly read: Map<string, File>,
    private readonly needs: NeedList,
  ) {}

  get(path: string): File | undefined {
    this.needs.file(path);
    return this.read.get(path);
  }

  has(path: string): boolean {
    return this.get(path) !== undefined;
  }

  get size(): number {
    return this.all().size;
  }

  keys: Map<string, File>["keys"] = () => this.all().keys();
  values: Map<string, File>["values"] = () => this.all().values();
  entries: Map<string, File>["entries"] = () => this.all().entries();
  forEach: Map<string, File>["forEach"] = (visit) => this.all().forEach(visit);
  [Symbol.iterator] = this.entries;

  private all(): Map<string, File> {
    this.needs.everything();
    return this.read;
  }
}
