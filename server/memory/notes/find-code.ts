import { posix } from "node:path";
import type { Address, Note, Place, Sighting } from "../../store/format/note-record.ts";
import { pathNumber, similarity } from "./digest.ts";
import type { IndexSnapshot, Site, SnapshotFile } from "./snapshot.ts";

/** The least similarity at which code counts as a note's own, by what else speaks for it. */
const ENOUGH = { sameNameAndFileName: 0.2, sameNameOrFile: 0.45, newFile: 0.5, nothingElse: 0.7 };
/** Code of fewer tokens is too common to be recognised by its text alone. */
const DISTINCTIVE_SIZE = 20;
/** What each shared name adds to a similarity, which is from 0 to 1. */
const TIE_BREAK = { sameNameOrFile: 0.2, samePathPart: 0.05 };
const NEWEST_FILES = 200;
const NAMESAKE_FILES = 50;

export interface SiteMatch {
  site: Site;
  /** Comparable between notes. */
  score: number;
}

/** The note's code at its own address, however much it was edited. */
export function findInPlace(snapshot: IndexSnapshot, note: Note): Site | undefined {
  const { place } = note;
  // Two branches can each add something of one name.
  if (note.borrowed) return note.kind === "symbol" ? findAt(snapshot, note, [place]) : sitesAt(snapshot, place)[0];
  const seen = place.sighting?.symbol;
  if (!seen) return likeliest(note, sitesAt(snapshot, place));
  const namesakes = sitesLike(snapshot, place).filter(
    ({ symbol }) => symbol?.fact.name === seen.name && symbol.fact.parent === seen.parent,
  );
  // Repeats of one signature are told apart by their order, which an insertion shifts.
  const isRepeat = (identity = ""): boolean => identity.replace(/#\d+$/, "") === seen.identity.replace(/#\d+$/, "");
  const repeats = namesakes.filter(({ symbol }) => isRepeat(symbol?.identity));
  const same = repeats.find(({ symbol }) => symbol?.identity === seen.identity);
  if (same && isUnchanged(note, same)) return same;
  const changed = namesakes.filter(({ symbol }) => !seen.rivals.includes(symbol?.identity ?? ""));
  return repeats.find((site) => isUnchanged(note, site)) ?? same ?? likeliest(note, changed);
}

/** The note's code at one of the addresses that it has had, as after a branch switch. The first wins a tie. */
export function findAt(snapshot: IndexSnapshot, note: Note, addresses: Address[]): Site | undefined {
  const sites = addresses.flatMap((address) => sitesAt(snapshot, address));
  return likeliest(
    note,
    sites.filter((site) => resemblance(note, site) >= ENOUGH.sameNameAndFileName),
  );
}

/** A merge in git can leave a second entry under a name that the code no longer has. Another note knows where it went. */
export function findThroughTwin(snapshot: IndexSnapshot, note: Note, all: Note[]): Site | undefined {
  if (note.place.sighting) return undefined;
  const own = [note.place, ...note.addresses];
  // A label has the parent only where it needs one.
  const isOwn = ({ path, symbol }: Address): boolean =>
    own.some((address) => path === address.path && `.${symbol}`.endsWith(`.${address.symbol}`));
  const twins = all.filter(({ kind, addresses }) => kind === note.kind && addresses.some(isOwn));
  return twins.flatMap((twin) => findAt(snapshot, twin, twin.addresses) ?? [])[0];
}

/**
 * The note's code under another name or in another file: the best candidates, several if they are equally good.
 * Files up to the id `searched` have been ruled out before.
 */
export function findElsewhere(snapshot: IndexSnapshot, note: Note, searched: number): SiteMatch[] {
  const { path, sighting } = note.place;
  // Most programs empty a file before they write it, and a read can fall in between.
  if (snapshot.isLeftOut(path) || (sighting && snapshot.index.code.textOf(path) === "")) return [];
  const scored = filesToSearch(snapshot, note)
    .filter(({ id }) => id > searched)
    .flatMap((file) => snapshot.sitesIn(file, note.kind === "symbol"))
    .map((site) => ({ site, score: scoreOf(note, site) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  return scored.filter(({ score }) => score === scored[0]?.score);
}

/** Code that existed beside the note's own is not what that has become. */
export function wasBeside({ place: { path, sighting } }: Note, { file, symbol }: Site): boolean {
  return file.path === path && !!sighting?.symbol?.rivals.includes(symbol?.identity ?? "");
}

export function isUnchanged({ fingerprint, place }: Note, site: Site): boolean {
  return site.digest().hash === (place.sighting?.hash ?? fingerprint);
}

/** It takes more than the same text, which another class's method or another file's short function may have too. */
export function isSameCode(note: Note, site: Site): boolean {
  const { path, sighting } = note.place;
  if (sighting?.symbol && sighting.symbol.parent !== site.symbol?.fact.parent) return false;
  return isUnchanged(note, site) && (site.file.path === path || site.digest().size >= DISTINCTIVE_SIZE);
}

/** The symbol's parent, if that is known, and then its name. Empty for a file. */
export function namesOf({ symbol, sighting }: Place): string[] {
  const { parent, name } = sighting?.symbol ?? {};
  if (name) return parent ? [parent, name] : [name];
  return symbol?.replace(/[(#].*/, "").split(".") ?? [];
}

function filesToSearch(snapshot: IndexSnapshot, { place }: Note): SnapshotFile[] {
  const { code } = snapshot.index;
  const name = namesOf(place).at(-1);
  const namesakes = name ? code.filesWith("defines", name) : code.filesEndingWith(posix.basename(place.path));
  const nearest = namesakes.sort((a, b) => nearness(place.path, b.path) - nearness(place.path, a.path));
  const named = [place, ...nearest.slice(0, NAMESAKE_FILES)].flatMap(({ path }) => snapshot.file(path) ?? []);
  const copies = name ? [] : snapshot.newestFirst().filter(({ hash }) => place.sighting?.version.startsWith(hash));
  const newest = snapshot.newestFirst().slice(0, NEWEST_FILES);
  return [...new Set([...named, ...copies, ...newest.filter(({ id }) => id > (place.sighting?.newestFile ?? 0))])];
}

/** 0 if the site cannot be the note's code. Names and paths only break near-ties. */
function scoreOf(note: Note, site: Site): number {
  const { path, sighting } = note.place;
  const alike = resemblance(note, site);
  const isSure = alike === 1 && site.digest().size >= DISTINCTIVE_SIZE;
  if (!sighting) return Number(isSure);
  const inSameFile = site.file.path === path;
  if (wasBeside(note, site)) return 0;
  // Code that was there beside the note's is a copy at best. A borrowed note's ids are another index's.
  const isNewer = !note.borrowed && site.file.id > sighting.newestFile;
  if (!inSameFile && (!isNewer || sighting.neighbours.includes(pathNumber(site.file.path)))) {
    return Number(isSure && site.symbol?.identity === sighting.symbol?.identity);
  }
  const hasSameName = !!site.symbol && site.symbol.fact.name === sighting.symbol?.name;
  if (alike < neededFor(site, path, sighting, hasSameName)) return 0;
  const hasSameParent = site.symbol?.fact.parent === sighting.symbol?.parent;
  const ties = [hasSameName, hasSameParent, inSameFile].filter(Boolean).length;
  return 1 + alike + ties * TIE_BREAK.sameNameOrFile + nearness(path, site.file.path) * TIE_BREAK.samePathPart;
}

function neededFor({ file, symbol }: Site, path: string, seen: Sighting, hasSameName: boolean): number {
  const hasSameFileName = posix.basename(file.path) === posix.basename(path);
  const isTiny = seen.size < DISTINCTIVE_SIZE;
  if (!symbol) return isTiny ? (hasSameFileName || seen.size > 0 ? 1 : Infinity) : ENOUGH.newFile;
  if (file.path === path) return hasSameName ? ENOUGH.sameNameAndFileName : ENOUGH.sameNameOrFile;

  const hasSameParent = symbol.fact.parent === seen.symbol?.parent;
  if (!hasSameName) return isTiny || !hasSameParent ? Infinity : ENOUGH.nothingElse;
  // Classes that implement one interface have many methods alike.
  if (!hasSameParent) return isTiny ? 1 : ENOUGH.nothingElse;
  return hasSameFileName ? ENOUGH.sameNameAndFileName : ENOUGH.sameNameOrFile;
}

/** How many folder and file names two paths share. */
function nearness(one: string, other: string): number {
  const parts = one.split("/");
  return other.split("/").filter((part) => parts.includes(part)).length;
}

function resemblance({ fingerprint, place }: Note, site: Site): number {
  if (site.digest().hash === fingerprint) return 1;
  return place.sighting ? similarity(place.sighting, site.digest()) : 0;
}

function sitesLike(snapshot: IndexSnapshot, { path, symbol }: Address): Site[] {
  return snapshot.sitesIn(snapshot.file(path), symbol !== null);
}

/** Other tools write a bare name even where it is ambiguous, so there may be several; an exact label comes first. */
function sitesAt(snapshot: IndexSnapshot, address: Address): Site[] {
  const label = address.symbol?.normalize();
  const sites = sitesLike(snapshot, address).filter(({ symbol }) => !label || symbol?.all.includes(label));
  return sites.sort((a, b) => Number(b.symbol?.label === label) - Number(a.symbol?.label === label));
}

function likeliest(note: Note, sites: Site[]): Site | undefined {
  return sites.toSorted((a, b) => resemblance(note, b) - resemblance(note, a))[0];
}
