import { linesOf } from "../memory/scratch/scratchpad.ts";
import { findFile } from "../navigation/find-file.ts";
import { findSymbol, type SymbolName } from "../navigation/find-symbol.ts";
import type { BufferCreated } from "../protocol/scratch.ts";
import { checkoutIndexOf } from "./navigator.ts";
import type { Project } from "./project.ts";

interface FileLines {
  file: string;
  /** Counted from 0; the end is left out. */
  start_line?: number | undefined;
  end_line?: number | undefined;
}

export function bufferFromFile(
  project: Project,
  name: string,
  { file, start_line, end_line }: FileLines,
): Promise<BufferCreated> {
  return project.read((live) => {
    const index = checkoutIndexOf(project.paths, live);
    const { path } = findFile(index, file, "invalid");
    const text = index.code.textOf(path) ?? "";
    const { scratchpad } = project.memory;
    if (start_line === undefined && end_line === undefined) return scratchpad.putBuffer(name, text, `File ${path}`);
    const description = `Lines ${start_line ?? 0}-${end_line ?? "end"} of ${path}`;
    return scratchpad.putBuffer(name, linesOf(text, start_line, end_line), description);
  });
}

export function bufferFromSymbol(project: Project, name: string, wanted: SymbolName): Promise<BufferCreated> {
  return project.read((live) => {
    const index = checkoutIndexOf(project.paths, live);
    const { path, symbol } = findSymbol(index, wanted, "invalid");
    const source = (index.code.textOf(path) ?? "").slice(symbol.start, symbol.end);
    return project.memory.scratchpad.putBuffer(name, source, `Symbol ${symbol.name} from ${path}`);
  });
}
