// Changes one entry of another program's settings, and leaves the rest of the text as it is.

import { isDeepStrictEqual } from "node:util";
import * as jsonc from "jsonc-parser";
import * as toml from "smol-toml";
import { isJsonObject } from "../../server/platform/json.ts";

export interface Edit {
  section: string;
  name: string;
  /** Keys that the entry has besides stay. Null removes it. */
  entry: object | null;
}

/** Throws an `Error` that says what is wrong with the text. */
export function editJson(text: string, { section, name, entry }: Edit): string {
  const source = jsonc.stripComments(text).trim() ? text : `${text.trim() && text.replace(/\n?$/, "\n")}{}\n`;
  const current = entryIn(parseJson(source), section, name);
  refuseRepeated(source, [section, name]);
  if (!entry) return current ? withoutProperty(source, [section, name]) : text;
  const indent = /^[ \t]+(?=")/m.exec(source)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent.length };
  const changes: [path: string[], value: unknown][] = current
    ? Object.entries(entry).flatMap(([key, value]) =>
        isDeepStrictEqual(current[key], value) ? [] : [[[section, name, key], value]],
      )
    : [nodeAt(source, [section])?.type === "null" ? [[section], { [name]: entry }] : [[section, name], entry]];
  // First in its object, since an addition at the end would come between the last entry and its comment.
  const options = { formattingOptions, getInsertionIndex: () => 0 };
  return changes.reduce(
    (edited, [path, value]) => jsonc.applyEdits(edited, jsonc.modify(edited, path, value, options)),
    source,
  );
}

function nodeAt(text: string, path: string[]): jsonc.Node | undefined {
  const tree = jsonc.parseTree(text);
  return tree && jsonc.findNodeAtLocation(tree, path);
}

/** The library would edit the first, and the client reads the last. */
function refuseRepeated(text: string, path: string[]): void {
  for (const [depth, key] of path.entries()) {
    const [, second] =
      nodeAt(text, path.slice(0, depth))?.children?.filter(({ children }) => children?.[0]?.value === key) ?? [];
    if (second) throw new Error(`"${key}" is given a second time at line ${lineAt(text, second.offset)}`);
  }
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

function parseJson(text: string): unknown {
  const errors: jsonc.ParseError[] = [];
  const document: unknown = jsonc.parse(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (!first) return document;
  throw new Error(`${jsonc.printParseErrorCode(first.error)} at line ${lineAt(text, first.offset)}`);
}

/** The library's own removal takes the comments around a property with it. A section that is left empty goes too. */
function withoutProperty(text: string, path: string[]): string {
  const property = nodeAt(text, path)?.parent;
  const object = property?.parent;
  if (!property || !object?.children) return text;
  const end = property.offset + property.length;
  const earlier = object.children[object.children.indexOf(property) - 1];
  const comma = commaAfter(text, end) ?? (earlier && commaAfter(text, earlier.offset + earlier.length));
  const start = property.offset - (/(?:\r?\n)?[ \t]*$/.exec(text.slice(0, property.offset))?.[0].length ?? 0);
  // What shares its line must not end up behind a line comment.
  const ownsLine = /^,?[ \t]*\r?\n/.test(text.slice(end));
  const kept = (_: string, at: number): boolean =>
    at !== comma && (at < (ownsLine ? start : property.offset) || at >= end);
  const edited = text.split("").filter(kept).join("");
  const isEmptied = path.length > 1 && /^\{\s*\}/.test(edited.slice(object.offset));
  return isEmptied ? withoutProperty(edited, path.slice(0, -1)) : edited;
}

function commaAfter(text: string, offset: number): number | undefined {
  const scanner = jsonc.createScanner(text, true);
  scanner.setPosition(offset);
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

/** No library keeps TOML's comments, so the table's lines are replaced, and the result is checked by parsing it. */
export function editToml(text: string, { section, name, entry }: Edit): string {
  const before = parseToml(text);
  const current = entryIn(before, section, name);
  const wanted = entry ? { ...current, ...entry } : undefined;
  if (isSame(current, wanted)) return text;
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const ownHeader = new RegExp(`^\\s*\\[\\s*["']?${section}["']?\\s*\\.\\s*["']?${name}["']?\\s*[.\\]]`);
  // Comments stay, since those at a table's end may be about the next.
  const rest = text
    .split(/^(?=[ \t]*\[)/m)
    .map((table) => (ownHeader.test(table) ? table.replace(/^(?![ \t]*#).*\S.*(?:\r?\n)?/gm, "") : table))
    .join("");
  const others = current ? rest.replace(/(\r?\n)\s*$/, "$1") : text;
  const table = wanted ? toml.stringify({ [section]: { [name]: wanted } }).trim() : "";
  const gap = others.trim() ? lineEnd.repeat(others.endsWith("\n") ? 1 : 2) : "";
  const edited = table ? `${others}${gap}${table.replaceAll("\n", lineEnd)}${lineEnd}` : others;
  const unsuitable = `${section}.${name} cannot be written as a table of its own, as when ${section} is an inline table`;
  const after = parseToml(edited, unsuitable);
  const without = (document: Record<string, unknown>): object => ({
    ...document,
    [section]: { ...(document[section] as object), [name]: null },
  });
  if (isSame(entryIn(after, section, name), wanted) && isSame(without(before), without(after))) return edited;
  throw new Error(unsuitable);
}

/** `cause` stands for the parser's message where the text is not the user's own. */
function parseToml(text: string, cause?: string): Record<string, unknown> {
  try {
    return toml.parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    throw new Error(cause ?? `${error.message.split("\n")[0]} at line ${error.line}`);
  }
}

function entryIn(document: unknown, section: string, name: string): Record<string, unknown> | undefined {
  const servers = isJsonObject(document) ? (document[section] ?? {}) : undefined;
  const entry = isJsonObject(servers) ? servers[name] : null;
  if (entry === undefined || isJsonObject(entry)) return entry;
  throw new Error(`${section}.${name} cannot be an object there`);
}

/** Whatever their prototypes. */
function isSame(first: unknown, second: unknown): boolean {
  return isDeepStrictEqual(structuredClone(first), structuredClone(second));
}
