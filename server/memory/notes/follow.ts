import type { LineOfHistory } from "../../history/line-of-history.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { Address, Note, Place } from "../../store/format/note-record.ts";
import {
  findAt,
  findElsewhere,
  findInPlace,
  findThroughTwin,
  isSameCode,
  isUnchanged,
  namesOf,
  type SiteMatch,
  wasBeside,
} from "./find-code.ts";
import { bothTexts, formerAddresses, isLive, keyOf, reworded, slotOf } from "./note.ts";
import { type IndexedCode, IndexSnapshot, isPresent, type Site } from "./snapshot.ts";

const MAX_ADDRESSES = 20;
const AT_FORMER_ADDRESS = Number.MAX_VALUE;

/** Keeps notes on their code as the index changes. Only notes whose file has changed cost more than a look-up. */
export class Follower {
  /** For each note without code, the newest file when it was last looked for. */
  private readonly searched = new WeakMap<Place, number>();
  /** For each note that has moved, the version of its first file that was last looked at. */
  private readonly originsSeen = new WeakMap<Place, string>();

  /** The notes whose place has changed. An index that is not `complete` may lack a file that has not moved at all. */
  follow(all: Note[], index: IndexedCode, complete: boolean): Note[] {
    const snapshot = new IndexSnapshot(index);
    const notes = all.filter(isLive);
    const isSettled = ({ borrowed, fingerprint, place }: Note): boolean =>
      !borrowed && fingerprint !== null && !place.isLeftBehind && isPresent(index, place);
    const taken = new Set(notes.filter(isSettled).map(spotOf));
    const changed = new Map<string, Note>();
    const isFree = (note: Note, site: Site): boolean => !taken.has(spot(note, site.file.path, site.symbol?.fact));
    const put = (note: Note, site: Site, hasMoved: boolean): void => {
      const placed = placedAt(snapshot, note, site, hasMoved);
      changed.set(note.id, placed);
      taken.add(spotOf(placed));
    };

    // Notes that stay go first, so that one that has to move cannot take their place.
    const lost: Note[] = [];
    for (const note of notes.filter((note) => !isSettled(note) && !this.wasSearched(note, snapshot))) {
      const site = findInPlace(snapshot, note) ?? findThroughTwin(snapshot, note, all);
      if (site) put(note, site, false);
      else lost.push(note);
    }
    // Asking git is slow, and the answer is about the moment at which the code went.
    const newlyLost = complete ? lost.filter(({ place }) => !this.searched.has(place) && !place.isLeftBehind) : [];
    // The best match goes first. A note that loses its match to another waits, and does not settle for a worse one.
    // If it is sure of its match, the two are joined.
    const claims = (complete ? lost : []).flatMap((note) => this.claimOf(note, snapshot));
    for (const { note, site, score } of claims.sort((a, b) => b.score - a.score)) {
      if (isFree(note, site) || score === AT_FORMER_ADDRESS || isSameCode(note, site)) put(note, site, true);
    }
    for (const note of newlyLost) {
      if (changed.has(note.id) || !isLeftBehind(note, snapshot.history)) continue;
      changed.set(note.id, { ...note, place: { ...note.place, isLeftBehind: true } });
    }
    for (const note of notes.filter((note) => isSettled(note) && this.hasNewOrigin(note, snapshot))) {
      const home = note.place.origin && findAt(snapshot, note, [note.place.origin]);
      if (home && isUnchanged(note, home) && isFree(note, home)) put(note, home, true);
    }
    const renumbered = complete ? notes.flatMap((note) => withIdsOf(snapshot, changed.get(note.id) ?? note) ?? []) : [];
    for (const note of renumbered) changed.set(note.id, note);
    return [...changed.values()];
  }

  private claimOf(note: Note, snapshot: IndexSnapshot): (SiteMatch & { note: Note })[] {
    const home = findAt(snapshot, note, formerAddresses(note));
    if (home && !wasBeside(note, home)) return [{ note, site: home, score: AT_FORMER_ADDRESS }];
    const matches = findElsewhere(snapshot, note, this.searched.get(note.place) ?? -1);
    // A note on the wrong code is worse than one that waits. It looks again when one of the two may have gone.
    if (matches.length > 1) return [];
    this.searched.set(note.place, snapshot.newestId);
    return matches.flatMap((match) => (mayHaveBecome(note, match.site, snapshot.history) ? { ...match, note } : []));
  }

  private wasSearched({ place }: Note, snapshot: IndexSnapshot): boolean {
    return this.searched.has(place) && this.searched.get(place) === snapshot.newestId;
  }

  private hasNewOrigin({ place }: Note, snapshot: IndexSnapshot): boolean {
    const version = place.origin && snapshot.file(place.origin.path)?.hash;
    if (!version || this.originsSeen.get(place) === version) return false;
    this.originsSeen.set(place, version);
    return true;
  }
}

/** Code that only another branch has was not renamed, however like it something here is. */
function mayHaveBecome(note: Note, site: Site, history: LineOfHistory): boolean {
  const { place, borrowed } = note;
  const names = namesOf(place);
  if (place.sighting && !borrowed) return !isLeftBehind(note, history);
  // A shallow clone has no history to show that the code of a note in its file has moved.
  const isOnlyMoved = !borrowed && names.at(-1) === site.symbol?.fact.name;
  return isOnlyMoved || history.hasHad({ path: place.path, names });
}

function isLeftBehind({ place, borrowed, updatedAt }: Note, history: LineOfHistory): boolean {
  if (borrowed || !place.sighting) return false;
  const seenAt = place.sighting.lastMove ?? Date.parse(updatedAt);
  return history.hasLeftBehind({ path: place.path, names: namesOf(place) }, seenAt);
}

/** Equal for two notes of a kind that are on the very same code. */
export function spotOf(note: Note): string {
  return spot(note, note.place.path, note.place.sighting?.symbol);
}

export function spot(
  { kind }: Pick<Note, "kind">,
  path: string,
  symbol?: { name: string; start: number } | null,
): string {
  return `${kind} ${symbol?.start} ${symbol?.name} ${path}`;
}

function placedAt(snapshot: IndexSnapshot, note: Note, site: Site, hasMoved: boolean): Note {
  const { place, borrowed } = note;
  const sighting = snapshot.sight(site, place.sighting, hasMoved || borrowed ? undefined : place.sighting?.newestFile);
  const here: Place = { path: site.file.path, symbol: site.symbol?.label ?? null, origin: null, sighting };
  const origin = place.origin ?? (hasMoved ? lastingAddress(place) : null);
  const isHome = origin && [here, lastingAddress(here)].some((address) => keyOf(address) === keyOf(origin));
  const fingerprint = note.fingerprint ?? sighting.hash;
  return withPlace({ ...note, fingerprint }, { ...here, origin: isHome ? null : origin });
}

/** The note on code that this checkout has. */
export function withPlace(note: Note, place: Place): Note {
  const all = [...note.addresses, lastingAddress(place)];
  const addresses = [...new Map(all.map((address) => [keyOf(address), address])).values()].slice(-MAX_ADDRESSES);
  return { ...note, place, addresses, borrowed: false };
}

/** A rebuilt index counts its files from 1 again, which would make every new file look older than the note. */
function withIdsOf({ newestId }: IndexSnapshot, note: Note): Note | null {
  const { sighting } = note.place;
  if (note.borrowed || !sighting || sighting.newestFile <= newestId) return null;
  return { ...note, place: { ...note.place, sighting: { ...sighting, newestFile: newestId } } };
}

/** With the parent even where the label has none, so that it never comes to mean a namesake. */
function lastingAddress({ path, symbol, sighting }: Place): Address {
  return { path, symbol: sighting?.symbol?.identity.replace(/[(#].*/, "") ?? symbol };
}

/**
 * The changes that leave this checkout one note for each piece of code and each key. Two notes on the same code become
 * one with both texts. A note whose code is gone gives up its short label to the namesake that remains.
 */
export function resolveCollisions(all: Iterable<Note>, isPresent: (note: Note) => boolean): Note[] {
  const notes = new Map<string, Note>();
  for (const note of all) if (isLive(note) && !note.borrowed) notes.set(note.id, note);
  const changed = new Map<string, Note>();
  const change = (note: Note): Note => {
    changed.set(note.id, note);
    if (isLive(note)) notes.set(note.id, note);
    else notes.delete(note.id);
    return note;
  };
  const rank = (note: Note): number => Number(isPresent(note)) * 2 + Number(note.place.sighting !== null);

  const bySpot = (note: Note): string | null => (isPresent(note) ? spotOf(note) : null);
  const byKey = (note: Note): string => slotOf(note.kind, keyOf(note.place));
  for (const grouping of [bySpot, byKey]) {
    for (const group of groupBy(notes.values(), grouping).values()) {
      if (group.length === 1) continue;
      group
        .sort((a, b) => rank(b) - rank(a) || a.updatedAt.localeCompare(b.updatedAt))
        .reduce((kept, other) => {
          const identity = other.place.sighting?.symbol?.identity;
          if (identity && identity !== kept.place.sighting?.symbol?.identity && identity !== other.place.symbol) {
            change({ ...other, place: { ...other.place, symbol: identity } });
            return kept;
          }
          // A worktree that is made after two notes were joined and rewritten finds both.
          const [stays, goes] = other.earlier.includes(kept.text) ? [other, kept] : [kept, other];
          change(reworded(goes, ""));
          if (stays.earlier.includes(goes.text)) return stays;
          const joined = reworded(stays, bothTexts(stays.kind, stays.text, goes.text));
          return change({ ...joined, earlier: [goes.text, ...joined.earlier] });
        });
    }
  }
  return [...changed.values()];
}
