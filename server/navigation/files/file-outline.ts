import type { FileOutlineReply, OverviewPart } from "../../protocol/relations.ts";
import { type Navigation, symbolsIn } from "../navigation.ts";
import { notedFile, rowOf } from "../symbols/rows.ts";
import { fileText } from "./file-text.ts";
import { fileIfAny } from "./find-file.ts";

/** The file that a name stands for, if it is written like a path. A bare word is a symbol's name, whatever files there are. */
export function fileNamed(navigation: Navigation, name: string): string | undefined {
  const isSymbol = !/[/\\]/.test(name) && (!name.includes(".") || navigation.code.filesWith("member", name).length > 0);
  return isSymbol ? undefined : fileIfAny(navigation, name)?.path;
}

/** What a file defines, and who imports it. */
export function fileOutline(
  navigation: Navigation,
  path: string,
  parts: readonly OverviewPart[] | undefined,
): FileOutlineReply {
  const symbols = symbolsIn(navigation, path).filter(({ symbol }) => !symbol.scope);
  return {
    ...notedFile(navigation, path),
    total_lines: fileText(navigation, path).lineCount,
    outline: symbols.map((located) => ({
      ...rowOf(navigation, located),
      line_range: [located.symbol.startLine, located.symbol.endLine],
    })),
    importers: !parts || parts.includes("callers") ? navigation.graph.importers(path) : null,
  };
}
