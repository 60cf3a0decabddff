import type { Noted, NotedFile, SymbolDetails, SymbolRow } from "../../protocol/navigation.ts";
import type { ShownNote } from "../../protocol/notes.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { writtenParameters } from "../../syntax/facts.ts";
import type { FileText } from "../files/file-text.ts";
import type { Navigation } from "../navigation.ts";

export function rowOf({ notes }: Navigation, { path, symbol }: LocatedSymbol): SymbolRow {
  const { name, kind, parent, signature, nameLine } = symbol;
  return { name, kind, parent, signature, file: path, line: nameLine, ...noted(notes.ofSymbol(path, symbol)) };
}

export function detailsOf(navigation: Navigation, located: LocatedSymbol, source: FileText): SymbolDetails {
  const { symbol, language } = located;
  return {
    ...rowOf(navigation, located),
    line_range: [symbol.startLine, symbol.endLine],
    byte_range: [source.byteOffset(symbol.start), source.byteOffset(symbol.end)],
    language,
    namespace: symbol.namespace,
    parameters: writtenParameters(symbol),
    return_type: symbol.returnType,
    docstring: symbol.doc,
  };
}

export function notedFile({ notes }: Navigation, path: string): NotedFile {
  return { file: path, ...noted(notes.ofFile(path)), marks: notes.marksOf(path) };
}

/** Those of the files that have a note or a mark. */
export function annotatedFiles(navigation: Navigation, paths: string[]): NotedFile[] {
  return paths.map((path) => notedFile(navigation, path)).filter((file) => file.definition || file.marks.length > 0);
}

function noted(note: ShownNote | null): Noted {
  return { definition: note?.text ?? null, ...(note?.outdated && { definition_outdated: true }) };
}
