import { existsSync } from "node:fs";
import { posix } from "node:path";
import { LRUCache } from "lru-cache";
import { LineOfHistory } from "../../history/line-of-history.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { ProjectPaths } from "../../platform/project-paths.ts";
import type { CodeIndex } from "../../store/code-index.ts";
import { EXTRACTOR_VERSION } from "../../store/format/code-rows.ts";
import type { CodeDigest, Place, Sighting } from "../../store/format/note-record.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import { digestOf, pathNumber, similarity } from "./digest.ts";
import { type Labels, labelsOf } from "./labels.ts";

export interface SnapshotFile {
  /** Higher for a file that was indexed later. */
  id: number;
  path: string;
  hash: string;
}

/** A checkout's index, as notes need it. */
export interface IndexedCode {
  paths: ProjectPaths;
  code: CodeIndex;
  files: { indexed: ReadonlyMap<string, SnapshotFile>; failed: { has(path: string): boolean } };
  /** Null where that is not the text that the index has, apart from its masks. */
  unmaskedText(path: string): string | null;
}

/** Something that a note can be on: a file, or one of its symbols. */
export interface Site {
  file: SnapshotFile;
  symbol: (Labels & { fact: SymbolFact }) | null;
  /** Of the code with its secrets, so that it does not depend on what is masked. */
  digest(): CodeDigest;
  /** Its hash as it is indexed, which is what some released versions stored. */
  maskedHash(): string;
}

/** Lower than any similarity at which a note follows a rename, since a sketch only estimates. */
const RIVAL_SIMILARITY = 0.3;
const MAX_NEIGHBOURS = 300;
const FILES_IN_MEMORY = 400;

/** Whether the note's code is in the index, exactly as it was last seen. */
export function isPresent({ files }: IndexedCode, { path, sighting }: Place): boolean {
  const file = files.indexed.get(path);
  return !!file && sighting?.version === versionOf(file);
}

/** One look at an index that is not changing. Whatever it reads or computes, it does so once and only on demand. */
export class IndexSnapshot {
  readonly history: LineOfHistory;
  private readonly sites: LRUCache<string, Site[]>;
  private byNormalPath: Map<string, SnapshotFile[]> | undefined;
  private byAge: SnapshotFile[] | undefined;
  private highestId: number | undefined;

  constructor(
    readonly index: IndexedCode,
    filesInMemory = FILES_IN_MEMORY,
  ) {
    this.history = new LineOfHistory(index.paths.root);
    this.sites = new LRUCache({ max: filesInMemory });
  }

  /** In either Unicode form: macOS and Linux may spell one name differently. */
  file(path: string): SnapshotFile | undefined {
    const { indexed } = this.index.files;
    if (indexed.has(path) || /^\p{ASCII}*$/u.test(path)) return indexed.get(path);
    this.byNormalPath ??= groupBy(indexed.values(), (file) => file.path.normalize());
    return this.byNormalPath.get(path.normalize())?.[0];
  }

  /** A file that is only left out of the index, or whose parser died, has not moved. */
  isLeftOut(path: string): boolean {
    return this.index.files.failed.has(path) || (!this.file(path) && existsSync(this.index.paths.absolute(path)));
  }

  newestFirst(): SnapshotFile[] {
    this.byAge ??= [...this.index.files.indexed.values()].sort((a, b) => b.id - a.id);
    return this.byAge;
  }

  get newestId(): number {
    this.highestId ??= [...this.index.files.indexed.values()].reduce((highest, { id }) => Math.max(highest, id), 0);
    return this.highestId;
  }

  /** The symbols of a file, or the file itself. */
  sitesIn(file: SnapshotFile | undefined, ofSymbols: boolean): Site[] {
    if (!file) return [];
    const key = `${ofSymbols} ${file.path}`;
    const sites = this.sites.get(key) ?? this.read(file, ofSymbols);
    this.sites.set(key, sites);
    return sites;
  }

  /** `before` is the last sighting of the same code. */
  sight(site: Site, before: Sighting | null = null, newestFile = this.newestId): Sighting {
    const seen = {
      ...site.digest(),
      version: versionOf(site.file),
      lastMove: this.history.lastMove,
      formerHashes: formerHashesOf(site, before),
      newestFile,
      neighbours: this.neighboursOf(site),
    };
    if (!site.symbol) return { ...seen, symbol: null };
    const { identity, fact } = site.symbol;
    const rivals = this.sitesIn(site.file, true).flatMap(({ symbol, digest }) => {
      if (!symbol || symbol.identity === identity) return [];
      return symbol.fact.name === fact.name || similarity(seen, digest()) >= RIVAL_SIMILARITY ? symbol.identity : [];
    });
    const { name, parent, start, startLine, endLine } = fact;
    return { ...seen, symbol: { name, parent, identity, start, startLine, endLine, rivals } };
  }

  private neighboursOf({ file, symbol }: Site): number[] {
    const { code } = this.index;
    const { name, parent } = symbol?.fact ?? {};
    const files = name
      ? code.filesWith(parent ? "member" : "defines", parent ? `${parent}.${name}` : name)
      : [...code.filesEndingWith(posix.basename(file.path)), ...code.filesIn(posix.dirname(file.path))];
    const others = files.filter(({ path }) => path !== file.path);
    return others.slice(0, MAX_NEIGHBOURS).map(({ path }) => pathNumber(path));
  }

  private read(file: SnapshotFile, ofSymbols: boolean): Site[] {
    const { code } = this.index;
    const masked = once(() => code.textOf(file.path) ?? "");
    const whole = once(() => this.index.unmaskedText(file.path) ?? masked());
    const siteOf = (symbol: Site["symbol"]): Site => {
      const { start, end, name = null, parent = null } = symbol?.fact ?? {};
      const digestIn = (text: string): CodeDigest => digestOf(text.slice(start, end), [name, parent]);
      const digest = once(() => digestIn(whole()));
      return { file, symbol, digest, maskedHash: () => (whole() === masked() ? digest() : digestIn(masked())).hash };
    };
    if (!ofSymbols) return [siteOf(null)];
    const symbols = code.symbolsOf(file.path);
    const minorSymbols = code.minorSymbolsOf(file.path);
    const facts = [...symbols, ...minorSymbols];
    return labelsOf(symbols, minorSymbols).flatMap((labels, position) => {
      const fact = facts[position];
      return fact ? siteOf({ ...labels, fact }) : [];
    });
  }
}

function formerHashesOf(site: Site, before: Sighting | null): string[] {
  const { hash } = site.digest();
  const isSameFile = before?.version.startsWith(site.file.hash) && before.symbol?.identity === site.symbol?.identity;
  const inherited = before && (isSameFile || before.hash === hash) ? [before.hash, ...(before.formerHashes ?? [])] : [];
  return [...new Set([site.maskedHash(), ...inherited])].filter((former) => former !== hash);
}

/** Another extractor may find other symbols in the same text. */
function versionOf({ hash }: SnapshotFile): string {
  return `${hash}/${EXTRACTOR_VERSION}`;
}

function once<Value>(compute: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= compute();
    return value;
  };
}
