import { groupBy } from "../../platform/group-by.ts";
import type { CodeIndex, FileDigest } from "../../store/code-index.ts";
import { memo } from "../memo.ts";
import { DependencyTable } from "./dependency-table.ts";
import { type DiskReader, type SourceFile, SourceFiles } from "./source-files.ts";

/** A name that more files than this offer to one user tells nothing about which is meant. */
const MAX_DEFINERS = 4;
const BARE_IMPORT_WEIGHT = 0.5;

/** A file, with marks that tell how it stands to the file whose turn it is. Sets would be built a million times over. */
class Node {
  importedBy: Node | null = null;
  reachedBy: Node | null = null;
  /** The last file to depend on it, and the row that says so. */
  usedBy: Node | null = null;
  row = 0;
  /** What importing it brings into sight as well. */
  passedOn: Node[] | undefined;

  constructor(
    readonly file: SourceFile,
    readonly digest: FileDigest | null,
    /** In the table's `paths`. */
    readonly position: number,
    /** A number for each folder, which compares faster than its path. */
    readonly folder: number,
  ) {}
}

/** The files that define each name. */
class Definers {
  private readonly byName = new Map<number, Node[]>();
  private readonly byFolder = new Map<Node[], Map<number, Node[]>>();

  add(name: number, node: Node): void {
    memo(this.byName, name, () => []).push(node);
  }

  /** At least those in `folders`. Every user of a name such as `main` would otherwise go through thousands. */
  of(name: number, folders: Set<number> | null): Node[] | undefined {
    const all = this.byName.get(name);
    if (!all || !folders || all.length <= 4 * folders.size) return all;
    const byFolder = memo(this.byFolder, all, () => groupBy(all, ({ folder }) => folder));
    const near: Node[] = [];
    for (const folder of folders) for (const node of byFolder.get(folder) ?? []) near.push(node);
    return near;
  }
}

/** What one file can name without a search of the project. */
interface Sight {
  imported: Node[][];
  /** The folders of all files in sight. Null where names are shared across folders without an import. */
  folders: Set<number> | null;
}

/** Links the names that each file uses to the files in its sight that define them. No reference is resolved. */
export function dependenciesIn(index: CodeIndex, readDisk: DiskReader): DependencyTable {
  const table = new DependencyTable();
  const sources = new SourceFiles(index, readDisk);
  const nodes = new Map<SourceFile, Node>();
  const folders = new Map<string, number>();
  const nodeOf = (file: SourceFile, digest: FileDigest | null): Node =>
    memo(nodes, file, () => {
      const folder = memo(folders, file.folder, () => folders.size);
      return new Node(file, digest, table.paths.push(file.path) - 1, folder);
    });
  const definersByFamily = new Map<string, Definers>();
  const definersFor = ({ rules }: SourceFile): Definers => memo(definersByFamily, rules.family, () => new Definers());
  for (const [stored, digest] of index.digests()) {
    const node = nodeOf(sources.of(stored), digest);
    const definers = definersFor(node.file);
    for (const name of digest.defines) definers.add(name, node);
  }

  const nodesByList = new Map<SourceFile[], Node[]>();
  const nodesOf = (files: SourceFile[]): Node[] =>
    memo(nodesByList, files, () => files.map((file) => nodeOf(file, null)));
  const loaded = ({ file, digest }: Node, onlyPassedOn: boolean): Node[][] =>
    (digest?.imports ?? [])
      .filter(({ reexport }) => !onlyPassedOn || reexport || file.rules.modules?.isTransitive)
      .map(({ module }) => nodesOf(sources.moduleFiles(module, file)));

  const markSight = (user: Node): Sight => {
    const imported = loaded(user, false);
    const pending = [...imported];
    const inSight = new Set([user.folder]);
    let lastFolder = user.folder;
    for (const list of imported) for (const other of list) other.importedBy = user;
    for (const list of pending) {
      for (const other of list) {
        if (other.reachedBy === user) continue;
        other.reachedBy = user;
        if (other.folder !== lastFolder) inSight.add(other.folder);
        lastFolder = other.folder;
        other.passedOn ??= loaded(other, true).flat();
        if (other.passedOn.length > 0) pending.push(other.passedOn);
      }
    }
    return { imported, folders: user.file.hasNamespaces ? null : inSight };
  };
  for (const user of [...nodes.values()]) {
    if (user.digest) addDependencies(table, user, user.digest, markSight(user), definersFor(user.file));
  }
  return table;
}

function addDependencies(
  table: DependencyTable,
  user: Node,
  digest: FileDigest,
  sight: Sight,
  definers: Definers,
): void {
  const rowOf = (other: Node): number => {
    if (other.usedBy !== user) other.row = table.addRow(user.position, other.position);
    other.usedBy = user;
    return other.row;
  };
  const isNeighbour = neighbourTest(user, digest);
  const own = new Set(digest.defines);
  for (let at = 0; at < digest.refers.length; at += 2) {
    const name = digest.refers[at] ?? 0;
    const near = own.has(name) ? undefined : definers.of(name, sight.folders);
    if (!near) continue;
    const meant = meantAmong(near, user, isNeighbour);
    const weight = Math.sqrt(digest.refers[at + 1] ?? 0) / meant.length;
    for (const other of meant) table.addName(rowOf(other), name, weight);
  }
  // Importing a package says nothing about each of its files.
  if (user.file.rules.visibility === "folder") return;
  for (const other of sight.imported.flat()) if (other !== user) table.weights[rowOf(other)] ||= BARE_IMPORT_WEIGHT;
}

/** The definers that a user imports or, failing that, has in sight. None if there are too many. */
function meantAmong(definers: Node[], user: Node, isNeighbour: (other: Node) => boolean): Node[] {
  const imported: Node[] = [];
  const inSight: Node[] = [];
  for (const other of definers) {
    if (other.importedBy === user) imported.push(other);
    else if (inSight.length <= MAX_DEFINERS && (other.reachedBy === user || isNeighbour(other))) inSight.push(other);
  }
  const meant = imported.length > 0 ? imported : inSight;
  return meant.length > MAX_DEFINERS ? [] : meant;
}

/** Tells which files' names a file can use without importing those files. */
function neighbourTest({ file, folder }: Node, { namespaces, imports }: FileDigest): (other: Node) => boolean {
  const { visibility } = file.rules;
  if (visibility === "folder") return (other) => other.folder === folder;
  if (visibility !== "namespace") return () => visibility === "global";
  const written = [...namespaces, ...imports.map(({ module }) => module.replace(/::|\\/g, "."))];
  const open = new Set(
    written.flatMap((name) => name.split(".").map((_, last, parts) => parts.slice(0, last + 1).join("."))),
  );
  return (other) => {
    const declared = other.digest?.namespaces ?? [];
    return declared.length === 0 || declared.some((name) => open.has(name));
  };
}
