import type { CodeIndex, FileDigest } from "../store/code-index.ts";
import { memo } from "./memo.ts";
import { type DiskReader, type SourceFile, Sources } from "./sources.ts";

/** One file's use of another. */
export interface Dependency {
  from: string;
  to: string;
  /** Grows with the number of names that are used, and more slowly with how often each is. */
  weight: number;
  /** What `from` uses of `to`. None if it only imports it. */
  names: string[];
}

/** A name that more files than this offer to one user tells nothing about which is meant. */
const MAX_DEFINERS = 4;
const BARE_IMPORT_WEIGHT = 0.5;

/** Links the names that each file uses to the files in its sight that define them. No reference is resolved. */
export function dependenciesIn(index: CodeIndex, readDisk: DiskReader): Dependency[] {
  const sources = new Sources(index, readDisk);
  const digests = new Map<SourceFile, FileDigest>();
  const definers = new Map<string, SourceFile[]>();
  for (const [stored, digest] of index.digests()) {
    const file = sources.of(stored);
    digests.set(file, digest);
    for (const name of digest.defines) memo(definers, `${file.rules.family} ${name}`, () => []).push(file);
  }

  const loaded = (file: SourceFile, onlyPassedOn: boolean): SourceFile[] =>
    (digests.get(file)?.imports ?? [])
      .filter(({ reexport }) => !onlyPassedOn || reexport || file.rules.transitiveImports)
      .flatMap(({ module }) => sources.moduleFiles(module, file));
  const passedOn = new Map<SourceFile, SourceFile[]>();

  return [...digests].flatMap(([file, digest]) => {
    const edges = new Map<SourceFile, Dependency>();
    const edgeTo = (to: SourceFile): Dependency =>
      memo(edges, to, () => ({ from: file.path, to: to.path, weight: 0, names: [] }));
    const imported = new Set(loaded(file, false));
    const reached = new Set(imported);
    for (const other of reached) for (const next of memo(passedOn, other, () => loaded(other, true))) reached.add(next);
    const isNeighbour = neighbourTest(file, digest, digests);
    const own = new Set(digest.defines);

    for (const [name, count] of digest.refers) {
      const all = own.has(name) ? [] : (definers.get(`${file.rules.family} ${name}`) ?? []);
      const direct = all.filter((other) => imported.has(other));
      const inSight = direct.length > 0 ? direct : all.filter((other) => reached.has(other) || isNeighbour(other));
      for (const other of inSight.length > MAX_DEFINERS ? [] : inSight) {
        edgeTo(other).weight += Math.sqrt(count) / inSight.length;
        edgeTo(other).names.push(name);
      }
    }
    // Importing a package says nothing about each of its files.
    for (const other of file.rules.visibility === "folder" ? [] : imported) edgeTo(other).weight ||= BARE_IMPORT_WEIGHT;
    edges.delete(file);
    return [...edges.values()];
  });
}

/** Tells which files' names a file can use without importing those files. */
function neighbourTest(
  file: SourceFile,
  { namespaces, imports }: FileDigest,
  digests: Map<SourceFile, FileDigest>,
): (other: SourceFile) => boolean {
  const { visibility } = file.rules;
  if (visibility === "folder") return (other) => other.folder === file.folder;
  if (visibility !== "namespace") return () => visibility === "global";
  const written = [...namespaces, ...imports.map(({ module }) => module.replace(/::|\\/g, "."))];
  const open = new Set(
    written.flatMap((name) => name.split(".").map((_, last, parts) => parts.slice(0, last + 1).join("."))),
  );
  return (other) => {
    const declared = digests.get(other)?.namespaces ?? [];
    return declared.length === 0 || declared.some((name) => open.has(name));
  };
}
