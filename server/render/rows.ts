import type { MaybePartial, Noted, NotedFile, SymbolRow } from "../protocol/navigation.ts";
import { clip } from "./budget.ts";
import { type Palette, palette, printable } from "./terminal.ts";

export const DEFAULT_NAVIGATION_BUDGET = 2500;

export interface TextOptions {
  /** A hard limit, in tokens. */
  budget?: number | undefined;
  colour?: boolean;
  /** For an MCP client, which may have no `brain` command to follow a hint with. */
  forTool?: boolean;
  /** Respells a path of the reply, which is relative to the project's root. */
  showPath?: ((path: string) => string) | undefined;
}

export const MAX_LINE_LENGTH = 160;
export const MAX_NOTE_LENGTH = 240;
const MAX_WARNING_LENGTH = 500;

/** How the navigation renderers write what their answers share. All that it returns is safe for a terminal. */
export class Style {
  readonly paint: Palette;
  readonly budget: number;
  readonly forTool: boolean;

  constructor(private readonly options: TextOptions = {}) {
    this.paint = palette(options.colour ?? false);
    this.budget = options.budget ?? DEFAULT_NAVIGATION_BUDGET;
    this.forTool = options.forTool ?? false;
  }

  path(path: string): string {
    return oneLine(this.options.showPath?.(path) ?? path, 500);
  }

  place(path: string, line?: number | string): string {
    return this.paint.cyan(line === undefined ? this.path(path) : `${this.path(path)}:${line}`);
  }

  numbered(line: number, text: string): string {
    return `${this.paint.dim(String(line).padStart(5))} ${text}`.trimEnd();
  }

  /** A signature, with the owner where it does not name that, and the note. */
  signature(row: Omit<SymbolRow, "file">, impliedParent: string | null = null): string {
    const signature = oneLine(row.signature, MAX_LINE_LENGTH).replace(/\s*(?:\{|:|=>)$/, "");
    const isImplied = !row.parent || row.parent === impliedParent || namesOwner(signature, row);
    return `${isImplied ? "" : `${oneLine(row.parent ?? "", 60)}: `}${signature}${this.note(row)}`;
  }

  /** A numbered signature. After its owner or a fellow member, a member is indented rather than prefixed. */
  outlined(row: SymbolRow, previous?: SymbolRow): string {
    const follows =
      !namesOwner(row.signature, row) &&
      row.parent !== null &&
      previous?.file === row.file &&
      [previous.name, previous.parent].includes(row.parent);
    return this.numbered(row.line, follows ? `  ${this.signature(row, row.parent)}` : this.signature(row));
  }

  note(noted: Noted): string {
    return noted.definition ? this.paint.green(`  # ${noteText(noted, MAX_NOTE_LENGTH)}`) : "";
  }

  file(file: NotedFile): string {
    const remark = fileRemark(file);
    return this.place(file.file) + (remark && this.paint.green(remark));
  }

  /** One entry for each item. The first of each run in one file carries the file's line too. */
  byFile<Item extends { file: string }>(
    items: Item[],
    entryOf: (item: Item, previous?: Item) => string,
    annotated: NotedFile[] = [],
  ): string[] {
    return items.map((item, position) => {
      if (items[position - 1]?.file === item.file) return entryOf(item, items[position - 1]);
      const noted = annotated.find(({ file }) => file === item.file);
      return `${noted ? this.file(noted) : this.place(item.file)}\n${entryOf(item)}`;
    });
  }

  warnings({ partial, progress_percent = 0, warnings = [] }: MaybePartial): string[] {
    const lines = warnings.map((warning) => `Warning: ${oneLine(warning, MAX_WARNING_LENGTH)}`);
    return [...(partial ? [partialWarning(progress_percent)] : []), ...lines].map(this.paint.yellow);
  }
}

export function partialWarning(percent: number): string {
  return `Partial answer: indexing is ${Math.floor(percent)}% done. Ask again shortly.`;
}

/** As `func (c *Cart) Total` and `Cart::total` do. A return type of the same name does not. */
function namesOwner(signature: string, { name, parent, kind }: Pick<SymbolRow, "name" | "parent" | "kind">): boolean {
  const owner = parent ?? "";
  const receiver = /^func \(([^)]*)\)/.exec(signature)?.[1] ?? "";
  const isQualified = [".", ":", "::", ".prototype."].some((separator) => signature.includes(owner + separator + name));
  return (kind === "constructor" && name === owner) || isQualified || receiver.includes(owner);
}

export function fileRemark(file: NotedFile): string {
  const marks = file.marks.length ? `  [${file.marks.join(", ")}]` : "";
  return marks + (file.definition ? `  # ${noteText(file, MAX_NOTE_LENGTH)}` : "");
}

export function noteText({ definition, definition_outdated }: Noted, length: number): string {
  return (definition_outdated ? "(may be outdated) " : "") + oneLine(definition ?? "", length);
}

export function nameOf({ parent, name }: Pick<SymbolRow, "parent" | "name">): string {
  return oneLine(parent ? `${parent}.${name}` : name, 120);
}

/** `3 callers`, or `50+ callers` for a list that was cut. */
export function counted(count: number, noun: string, isCut = false): string {
  return `${count}${isCut ? "+" : ""} ${noun}${count === 1 && !isCut ? "" : "s"}`;
}

export function rangeOf(first: number, last: number): string {
  return last > first ? `${first}-${last}` : `${first}`;
}

export function oneLine(text: string, length: number): string {
  return clip(printable(text).replace(/(?<!\s)\s*\n\s*/g, " "), length);
}

/** Of a line longer than `length`, the part around `column`, and where that column is in it. */
export function excerptAround(line: string, column: number, length: number): { text: string; column: number } {
  if (line.length <= length || column < length / 2) return { text: clip(line, length), column };
  const rest = line.slice(column - Math.floor(length / 4)).replace(/^[\udc00-\udfff]/, "");
  return { text: `…${clip(rest, length - 1)}`, column: column - (line.length - rest.length) + 1 };
}

/** Without the indentation that they share, and safe for a terminal. */
export function dedented(lines: string[]): string[] {
  const clean = lines.map((line) => printable(line).trimEnd());
  const indent = clean.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return clean.map((line) => line.slice(indent));
}
