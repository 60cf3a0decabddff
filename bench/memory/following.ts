import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { groupBy } from "../../server/platform/group-by.ts";
import type { SymbolDetails } from "../../server/protocol/navigation.ts";
import type { NotesReply } from "../../server/protocol/notes.ts";
import type { Brain } from "../support/brain.ts";

type Tally = Record<"right" | "waiting" | "wrong", number>;

/** Where a symbol is after an edit; null if it is gone. */
type Fate = { file: string; name: string } | null;

interface Edit {
  name: string;
  /** Rewrites the file of `symbol`. Returns the files that take its place, and where the symbol now is. */
  apply(symbol: SymbolDetails, bytes: Buffer): { files: Record<string, string>; fate: Fate };
}

const sourceOf = ({ byte_range }: SymbolDetails, bytes: Buffer): string => bytes.toString("utf8", ...byte_range);
const replacing = ({ byte_range: [start, end] }: SymbolDetails, bytes: Buffer, source: string): string =>
  bytes.toString("utf8", 0, start) + source + bytes.toString("utf8", end);
const renamed = ({ name }: SymbolDetails, source: string): string =>
  source.replace(new RegExp(`\\b${name}\\b`, "g"), `${name}Anew`);
/** Negates the first comparison and changes the first number. */
const edited = (source: string): string => source.replace("==", "!=").replace(/\b\d+\b/, "77");
const movedPath = ({ file }: SymbolDetails): string =>
  posix.join(posix.dirname(file), "moved", `new_${posix.basename(file)}`);

const EDITS: Edit[] = [
  {
    name: "Renamed and edited",
    apply: (symbol, bytes) => ({
      files: { [symbol.file]: replacing(symbol, bytes, edited(renamed(symbol, sourceOf(symbol, bytes)))) },
      fate: { file: symbol.file, name: `${symbol.name}Anew` },
    }),
  },
  {
    name: "Edited, and its file renamed and moved",
    apply: (symbol, bytes) => ({
      files: { [movedPath(symbol)]: replacing(symbol, bytes, edited(sourceOf(symbol, bytes))) },
      fate: { file: movedPath(symbol), name: symbol.name },
    }),
  },
  {
    name: "Deleted",
    apply: (symbol, bytes) => ({ files: { [symbol.file]: replacing(symbol, bytes, "") }, fate: null }),
  },
  { name: "Its file deleted", apply: () => ({ files: {}, fate: null }) },
];

/**
 * Edits every file that has notes, all at once as a large merge would, and scores the note of the one symbol that each
 * edit was aimed at. The note of code that is gone is right if it waits.
 */
export async function measureFollowing(brain: Brain, symbols: SymbolDetails[]): Promise<Map<string, Tally>> {
  const expectations = [...groupBy(symbols, ({ file }) => file)].flatMap(([file, own], turn) => {
    const edit = EDITS[turn % EDITS.length];
    const symbol = own[Math.floor(own.length / 2)];
    if (!edit || !symbol) return [];
    const { files, fate } = edit.apply(symbol, readFileSync(join(brain.root, file)));
    rmSync(join(brain.root, file));
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(brain.root, path)), { recursive: true });
      writeFileSync(join(brain.root, path), text);
    }
    return { edit: edit.name, position: symbols.indexOf(symbol), fate };
  });

  await brain.run("index", brain.root, "--wait");
  const { notes } = await brain.connect()<NotesReply>({ path: "/api/v1/notes", query: { limit: 10_000 } });
  const tallies = new Map(EDITS.map(({ name }): [string, Tally] => [name, { right: 0, waiting: 0, wrong: 0 }]));
  for (const { edit, position, fate } of expectations) {
    // It may have been joined with another.
    const note = notes.find(({ text }) => text.includes(`note ${position}: `));
    const tally = tallies.get(edit);
    if (!note || !tally) throw new Error(`The note of symbol ${position} was lost.`);
    const name = note.symbol
      ?.replace(/[(#].*/, "")
      .split(".")
      .at(-1);
    if (note.state === "absent") tally[fate ? "waiting" : "right"]++;
    else tally[note.file === fate?.file && name === fate.name ? "right" : "wrong"]++;
  }
  return tallies;
}
