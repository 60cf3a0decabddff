import { readFileSync } from "node:fs";
import { LRUCache } from "lru-cache";
import { memo } from "../graph/memo.ts";
import { brokenByEdit, mayBreak } from "../navigation/impact/edit-breakage.ts";
import { allSymbolsIn, type Navigation } from "../navigation/navigation.ts";
import { qualifiedName } from "../navigation/symbols/find-symbol.ts";
import type { RemarksReply } from "../protocol/remarks.ts";
import { decodeText } from "../text/decode.ts";
import type { LiveIndex } from "./live-index.ts";
import { navigate } from "./navigator.ts";
import type { Project } from "./project.ts";

interface RemarksRequest {
  file: string;
  /** The file's text before an edit. */
  before?: string | undefined;
  conversation: string;
  /** How long the caller waits. What is found later is not counted as told. */
  wait_ms: number;
}

const MAX_TOLD = 20_000;

/** What each project has told its conversations, for as long as it is open. */
const told = new WeakMap<Project, LRUCache<string, true>>();

/** Each thing is said once in a conversation, and nothing while the index is being built. */
export async function remarksAbout(
  project: Project,
  { file, before, conversation, wait_ms }: RemarksRequest,
): Promise<RemarksReply> {
  const deadline = performance.now() + wait_ms;
  const path = project.paths.stored(project.paths.absolute(file));
  const nothing = { file: path, broken: [], notes: [] };
  const known = memo(told, project, () => new LRUCache({ max: MAX_TOLD }));
  const keyOf = (...subject: unknown[]): string => JSON.stringify([conversation, path, ...subject]);
  const isNew = !known.has(keyOf());

  const concern = await project.peek(async (live) => {
    // A run of indexing that has lasted so long is more than this edit's.
    const isBusy = performance.now() - (live.indexer.busySince ?? Infinity) > wait_ms / 4;
    if (isBusy || !live.database.files.indexed.has(path)) return undefined;
    return { before: before !== undefined && (await touchesHead(project, live, path, before)) ? before : undefined };
  });
  if (!concern || (!isNew && concern.before === undefined)) return nothing;

  const found = await navigate(project, async (navigation) => ({
    broken: concern.before === undefined ? [] : await brokenByEdit(navigation, path, concern.before),
    notes: isNew ? notesIn(navigation, path) : [],
  }));
  if (found.partial || performance.now() > deadline) return nothing;
  const keys = found.broken.map(({ symbol, change, now, uses }) =>
    keyOf(
      symbol,
      change,
      now,
      uses.map(({ text }) => text),
    ),
  );
  const broken = found.broken.filter((_, position) => !known.has(keys[position] ?? ""));
  for (const key of [keyOf(), ...keys]) known.set(key, true);
  return { file: path, broken, notes: found.notes };
}

async function touchesHead({ paths }: Project, live: LiveIndex, path: string, before: string): Promise<boolean> {
  const { code } = live.database;
  const after = decodeText(readFileSync(paths.absolute(path)))?.text;
  if (after === undefined) return false;
  // The index mostly has yet to catch up with the edit, and so still has the earlier symbols.
  const isStillIndexed = code.textOf(path) === before;
  const symbols = isStillIndexed
    ? [...code.symbolsOf(path), ...code.minorSymbolsOf(path)]
    : await live.indexer.symbolsOfText(path, before);
  return mayBreak(code, symbols, before, after);
}

function notesIn(navigation: Navigation, path: string): RemarksReply["notes"] {
  const { notes } = navigation;
  const own = notes.ofFile(path);
  const ofSymbols = allSymbolsIn(navigation, path).flatMap(({ symbol }) => {
    const note = notes.ofSymbol(path, symbol);
    return note ? { ...note, symbol: qualifiedName(symbol) } : [];
  });
  return [...(own ? [{ ...own, symbol: null }] : []), ...ofSymbols];
}
