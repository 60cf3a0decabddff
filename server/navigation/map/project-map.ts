import { isPrivate } from "../../languages/conventions.ts";
import { conventionsOf } from "../../languages/registry.ts";
import type { SymbolRow } from "../../protocol/navigation.ts";
import type { MapFile, MapReply } from "../../protocol/relations.ts";
import { tokensInLine } from "../../render/budget.ts";
import { MAP_FRAME_TOKENS, mapLines } from "../../render/map.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isTypeKind } from "../../syntax/facts.ts";
import { type Navigation, symbolsIn } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { notedFile, rowOf } from "../symbols/rows.ts";
import { type Demand, demandFor } from "./demand.ts";
import { rankFiles } from "./rank-files.ts";

export interface Topic {
  words: string;
  /** What a search for them found, the best first. */
  hits: { path: string; line: number }[];
}

interface MapRequest {
  budget: number;
  topic: Topic | null;
  /** Whether a file may be on the map. */
  covers(path: string): boolean;
}

interface Offer {
  path: string;
  /** Null for a file that has only its note to show. */
  row: SymbolRow | null;
  value: number;
}

/** About what a file's line and one signature cost. No more files than fit at that rate are read. */
const TOKENS_PER_FILE = 40;
const LEAST_LINE_TOKENS = 15;
const MAX_SYMBOLS_PER_FILE = 15;

/** The most central files and their most used definitions, as many as `renderMap` fits in `budget` tokens. */
export function projectMap(navigation: Navigation, { budget, topic, covers }: MapRequest): MapReply {
  const ranked = rankFiles(navigation, topic && seedsOf(topic)).filter(({ path }) => covers(path));
  const leading = ranked.slice(0, Math.max(20, Math.ceil(budget / TOKENS_PER_FILE)));
  const demand = demandFor(
    navigation,
    leading.map(({ path }) => path),
  );
  const offers: Offer[] = [];
  for (const { path, score } of leading) {
    // Once enough offers are better than this file to fill the budget, neither it nor any later one is read.
    if (offers.filter(({ value }) => value >= score).length > budget / LEAST_LINE_TOKENS) break;
    const rows = bestSymbols(navigation, path, demand(path), topic);
    if (rows.length === 0 && navigation.notes.ofFile(path)) offers.push({ path, row: null, value: score });
    // A file's third definition is worth about as much as the first of a file that is half as central.
    offers.push(
      ...rows.map((row, position) => ({
        path,
        row,
        value: (score * (isData(row) ? 0.5 : 1)) / (position + 1) ** 0.7,
      })),
    );
  }

  const files = new Map<string, MapFile>();
  let room = budget - MAP_FRAME_TOKENS;
  for (const { path, row } of offers.sort((a, b) => b.value - a.value)) {
    const before = files.get(path);
    const symbols = [...(before?.symbols ?? []), ...(row ? [row] : [])].sort((a, b) => a.line - b.line);
    const file = { ...notedFile(navigation, path), symbols };
    room -= costOf(file) - (before ? costOf(before) : 0);
    if (room < 0) break;
    files.set(path, file);
  }
  return { topic: topic?.words ?? null, files: [...files.values()], total_files: ranked.length };
}

function costOf(file: MapFile): number {
  return tokensInLine(mapLines(file).join("\n"));
}

function seedsOf({ hits }: Topic): Map<string, number> {
  const seeds = new Map<string, number>();
  for (const [position, { path }] of hits.entries()) seeds.set(path, (seeds.get(path) ?? 0) + 1 / (position + 2));
  return seeds;
}

function bestSymbols(navigation: Navigation, path: string, demand: Demand, topic: Topic | null): SymbolRow[] {
  const symbols = symbolsIn(navigation, path);
  const overloads = new Map<string, number>();
  for (const { symbol } of symbols)
    overloads.set(qualifiedName(symbol), (overloads.get(qualifiedName(symbol)) ?? -1) + 1);
  const hitLines = topic?.hits.flatMap((hit) => (hit.path === path ? hit.line : [])) ?? [];
  const worthOf = (located: LocatedSymbol): number => {
    const { name, kind, parent, startLine, endLine } = located.symbol;
    const isHit = hitLines.some((line) => startLine <= line && line <= endLine);
    const isNoted = navigation.notes.ofSymbol(path, located.symbol) !== null;
    const weight = isTypeKind(kind) && !parent ? 2 : isTypeKind(kind) || isCallableKind(kind) ? 1 : 0.3;
    // Where nothing tells them apart, the longer definition does more, and an overloaded one is meant for wide use.
    const use =
      demand(name) +
      (overloads.get(qualifiedName(located.symbol)) ?? 0) +
      Math.log2(2 + endLine - startLine) / (parent || isTypeKind(kind) ? 4 : 8);
    const visibility = isPrivate(located.symbol, conventionsOf(located.language)) ? 0.3 : 1;
    return (isHit ? 2e6 : 0) + (isNoted ? 1e6 : 0) + weight * use * visibility;
  };
  const scored = symbols
    .filter(({ symbol: { scope, isTest, kind } }) => !scope && !isTest && kind !== "constructor")
    .map((located) => ({ located, worth: worthOf(located) }))
    .sort((a, b) => b.worth - a.worth);
  // One of a set of overloads stands for the rest.
  const distinct = new Map<string, LocatedSymbol>();
  for (const { located } of scored) {
    const key = qualifiedName(located.symbol);
    if (distinct.size < MAX_SYMBOLS_PER_FILE && !distinct.has(key)) distinct.set(key, located);
  }
  return [...distinct.values()].map((located) => rowOf(navigation, located));
}

function isData({ kind, definition }: SymbolRow): boolean {
  return !definition && (kind === "variable" || kind === "constant");
}
