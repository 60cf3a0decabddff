import type { SymbolFact } from "../../languages/facts.ts";
import type { ShownNote } from "../../protocol/notes.ts";

/** The notes and marks on a checkout's code as it is indexed now. Each call is a look-up in memory. */
export interface NoteReader {
  ofFile(path: string): ShownNote | null;
  ofSymbol(path: string, symbol: Pick<SymbolFact, "name" | "start">): ShownNote | null;
  marksOf(path: string): readonly string[];
}
