import type { CodeIndex, FileDigest } from "../store/code-index.ts";
import { memo } from "./memo.ts";
import { type DiskReader, type SourceFile, Sources } from "./sources.ts";

/** One file's use of another. */
export interface Dependency {
  from: string;
  to: string;
  /** Grows with the number of names that are used, and more slowly with how often each is. */
  weight: number;
  /** What `from` uses of `to`, by `hashText`. None if it only imports it. */
  names: number[];
}

/** A name that more files than this offer to one user tells nothing about which is meant. */
const MAX_DEFINERS = 4;
const BARE_IMPORT_WEIGHT = 0.5;

/** A file, with marks that tell how it stands to the file whose turn it is. Sets would be built a million times over. */
class Node {
  importedBy: Node | null = null;
  reachedBy: Node | null = null;
  /** What importing it brings into sight as well. */
  passedOn: Node[] | undefined;

  constructor(
    readonly file: SourceFile,
    readonly digest: FileDigest | null,
    /** A number for each folder, which compares faster than its path. */
    readonly folder: number,
  ) {}
}

/** Links the names that each file uses to the files in its sight that define them. No reference is resolved. */
export function dependenciesIn(index: CodeIndex, readDisk: DiskReader): Dependency[] {
  const sources = new Sources(index, readDisk);
  const nodes = new Map<SourceFile, Node>();
  const folders = new Map<string, number>();
  const definersByFamily = new Map<string, Map<number, Node[]>>();
  const definersFor = ({ rules }: SourceFile): Map<number, Node[]> =>
    memo(definersByFamily, rules.family, () => new Map());
  for (const [stored, digest] of index.digests()) {
    const file = sources.of(stored);
    if (!folders.has(file.folder)) folders.set(file.folder, folders.size);
    const node = new Node(file, digest, folders.get(file.folder) ?? -1);
    const definers = definersFor(node.file);
    nodes.set(node.file, node);
    for (const name of digest.defines) definers.get(name)?.push(node) ?? definers.set(name, [node]);
  }

  const nodesByList = new Map<SourceFile[], Node[]>();
  const nodesOf = (files: SourceFile[]): Node[] =>
    memo(nodesByList, files, () => files.map((file) => memo(nodes, file, () => new Node(file, null, -1))));
  const loaded = ({ file, digest }: Node, onlyPassedOn: boolean): Node[][] =>
    (digest?.imports ?? [])
      .filter(({ reexport }) => !onlyPassedOn || reexport || file.rules.transitiveImports)
      .map(({ module }) => nodesOf(sources.moduleFiles(module, file)));

  const markSight = (user: Node, imported: Node[][]): void => {
    const pending = [...imported];
    for (const list of imported) for (const other of list) other.importedBy = user;
    for (const list of pending) {
      for (const other of list) {
        if (other.reachedBy === user) continue;
        other.reachedBy = user;
        other.passedOn ??= loaded(other, true).flat();
        if (other.passedOn.length > 0) pending.push(other.passedOn);
      }
    }
  };
  return [...nodes.values()].flatMap((user) => {
    const imported = loaded(user, false);
    markSight(user, imported);
    return user.digest ? dependenciesOf(user, user.digest, imported, definersFor(user.file)) : [];
  });
}

function dependenciesOf(
  user: Node,
  digest: FileDigest,
  imported: Node[][],
  definers: Map<number, Node[]>,
): Dependency[] {
  const edges = new Map<Node, Dependency>();
  const edgeTo = (to: Node): Dependency =>
    memo(edges, to, () => ({ from: user.file.path, to: to.file.path, weight: 0, names: [] }));
  const isNeighbour = neighbourTest(user, digest);
  const own = new Set(digest.defines);
  for (let at = 0; at < digest.refers.length; at += 2) {
    const name = digest.refers[at] ?? 0;
    const all = definers.get(name);
    if (!all || own.has(name)) continue;
    const meant = meantAmong(all, user, isNeighbour);
    for (const other of meant) {
      const edge = edgeTo(other);
      edge.weight += Math.sqrt(digest.refers[at + 1] ?? 0) / meant.length;
      // `push` would reserve room for 17, and most edges have one name.
      edge.names = edge.names.concat(name);
    }
  }
  // Importing a package says nothing about each of its files.
  if (user.file.rules.visibility !== "folder") {
    for (const other of imported.flat()) edgeTo(other).weight ||= BARE_IMPORT_WEIGHT;
  }
  edges.delete(user);
  return [...edges.values()];
}

/** The definers that a user imports or, failing that, has in sight. None if there are too many. */
function meantAmong(definers: Node[], user: Node, isNeighbour: (other: Node) => boolean): Node[] {
  const [imported, inSight]: [Node[], Node[]] = [[], []];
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
