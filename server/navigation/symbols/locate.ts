import { isKeyKind } from "../../graph/links/key-kinds.ts";
import { BrainError } from "../../platform/errors.ts";
import type { Candidate, LocateReply, Place } from "../../protocol/page.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { fileNamed } from "../files/file-outline.ts";
import { fileIfAny } from "../files/find-file.ts";
import { allSymbolsIn, type Navigation } from "../navigation.ts";
import { AmbiguousName, qualifiedName } from "./find-symbol.ts";
import { findTarget } from "./find-target.ts";

const MAX_CANDIDATES = 200;

/** Finds what an address names, though lines have moved since it was made, or the symbol has gone to another file. */
export function locate(
  navigation: Navigation,
  { name, file, line = 0 }: Pick<Place, "name"> & Partial<Place>,
): LocateReply {
  const path = file === undefined ? undefined : fileIfAny(navigation, file)?.path;
  const inFile = path === undefined ? [] : namedIn(navigation, path, name);
  const distance = ({ symbol }: LocatedSymbol): number => Math.abs(symbol.nameLine - line);
  const [nearest] = inFile.sort((a, b) => distance(a) - distance(b));
  if (nearest) return { candidates: [candidateOf(nearest)], file: null };

  const named = file === undefined ? fileNamed(navigation, name) : undefined;
  if (named !== undefined) return { candidates: [], file: named };
  const found = anywhere(navigation, name);
  // A looser reading of an address would lead to some other symbol.
  const exact = file === undefined ? found : found.filter(({ symbol }) => qualifiedName(symbol) === name);
  return { candidates: exact.slice(0, MAX_CANDIDATES).map(candidateOf), file: null };
}

export function placeOf({ path, symbol }: LocatedSymbol): Place {
  return { name: qualifiedName(symbol), file: path, line: symbol.nameLine };
}

function namedIn(navigation: Navigation, path: string, name: string): LocatedSymbol[] {
  const isNamed = ({ symbol }: LocatedSymbol): boolean => qualifiedName(symbol) === name;
  const symbols = allSymbolsIn(navigation, path).filter(isNamed);
  return symbols.length > 0 ? symbols : navigation.graph.keysIn(path).filter(isNamed);
}

function anywhere(navigation: Navigation, name: string): LocatedSymbol[] {
  try {
    return [findTarget(navigation, { symbol: name })];
  } catch (error) {
    if (error instanceof AmbiguousName) return error.candidates;
    if (error instanceof BrainError && error.kind === "not_found") return [];
    throw error;
  }
}

function candidateOf(located: LocatedSymbol): Candidate {
  const place = placeOf(located);
  const { kind, signature } = located.symbol;
  const is_stand_in = located.isStandIn === true;
  const spelling =
    is_stand_in && !isKeyKind(kind) ? place.name : `${place.file}:${place.line}${is_stand_in ? "" : `::${place.name}`}`;
  return { ...place, kind, signature, is_stand_in, spelling };
}
