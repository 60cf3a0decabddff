// Changes one entry of another program's settings, and leaves the rest of the text as it is.

import { isDeepStrictEqual } from "node:util";
import * as jsonc from "jsonc-parser";
import * as toml from "smol-toml";
import { isJsonObject } from "../../server/platform/json.ts";

export type Entry = Record<string, unknown>;

interface Edit {
  section: string;
  name: string;
  /** The whole entry as it should be. Undefined stands for none. */
  change(current: Entry | undefined): Entry | undefined;
}

interface ListEdit {
  section: string;
  name: string;
  /** What the list should hold besides its own, or with `remove`, should not hold. */
  items: string[];
  remove: boolean;
}

/** Throws an `Error` that says what is wrong with the text. */
export function editJson(text: string, { section, name, change }: Edit): string {
  const source = withRootValue(text);
  const current = entryIn(parseJson(source), section, name);
  refuseRepeated(source, [section, name]);
  const wanted = change(current);
  if (isSame(current, wanted)) return text;
  return nodeAt(source, [section])?.type === "null"
    ? withJsonValue(source, [section], null, { [name]: wanted })
    : withJsonValue(source, [section, name], current, wanted);
}

/** The same for a list. Its other items keep their order, their layout and their comments. */
export function editJsonList(text: string, { section, name, items, remove }: ListEdit): string {
  const source = withRootValue(text);
  const path = [section, name];
  const document = parseJson(source);
  refuseRepeated(source, path);
  const settings = isJsonObject(document) ? (document[section] ?? {}) : undefined;
  const current = isJsonObject(settings) ? (settings[name] ?? []) : undefined;
  if (!Array.isArray(current)) throw new Error(`${section}.${name} cannot be a list there`);
  if (remove) {
    const positions = current.flatMap((item, position) => (items.includes(item) ? position : []));
    return positions.reduceRight((edited, position) => withoutValue(edited, [...path, position]), text);
  }
  const missing = items.filter((item) => !current.includes(item));
  const first = nodeAt(source, [...path, 0]);
  if (!first) {
    return nodeAt(source, [section])?.type === "null"
      ? withJsonValue(source, [section], null, { [name]: missing })
      : withJsonValue(source, path, undefined, missing);
  }
  // Each is set off as the first item is, on a line of its own or not.
  const start = (first.parent?.offset ?? 0) + 1;
  const gap = /^\r?\n[ \t]*/.exec(source.slice(start))?.[0] ?? "";
  const added = missing.map((item) => `${gap}${JSON.stringify(item)},`).join("");
  return source.slice(0, start) + added + source.slice(start);
}

function withRootValue(text: string): string {
  return jsonc.stripComments(text).trim() ? text : `${text.trim() && text.replace(/\n?$/, "\n")}{}\n`;
}

/** Writes only what differs, so that the comments in an object stay. */
function withJsonValue(text: string, path: string[], current: unknown, wanted: unknown): string {
  if (isSame(current, wanted)) return text;
  if (wanted === undefined) return withoutValue(text, path);
  if (isJsonObject(current) && isJsonObject(wanted)) {
    return Object.keys({ ...current, ...wanted }).reduceRight(
      (edited, key) => withJsonValue(edited, [...path, key], current[key], wanted[key]),
      text,
    );
  }
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent.length };
  // First in its object, since an addition at the end would come between the last entry and its comment.
  return jsonc.applyEdits(text, jsonc.modify(text, path, wanted, { formattingOptions, getInsertionIndex: () => 0 }));
}

function nodeAt(text: string, path: jsonc.JSONPath): jsonc.Node | undefined {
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

/** The library's own removal takes the comments around a property or an item with it. What is left empty goes too. */
function withoutValue(text: string, path: jsonc.JSONPath): string {
  const value = nodeAt(text, path);
  const property = value?.parent?.type === "array" ? value : value?.parent;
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
  const isEmptied = path.length > 1 && /^[{[]\s*[}\]]/.test(edited.slice(object.offset));
  return isEmptied ? withoutValue(edited, path.slice(0, -1)) : edited;
}

function commaAfter(text: string, offset: number): number | undefined {
  const scanner = jsonc.createScanner(text, true);
  scanner.setPosition(offset);
  scanner.scan();
  return text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : undefined;
}

/** No library keeps TOML's comments, so lines are replaced, and the result is checked by parsing it. */
export function editToml(text: string, { section, name, change }: Edit): string {
  const before = parseToml(text);
  const current = entryIn(before, section, name);
  const wanted = change(current);
  if (isSame(current, wanted)) return text;
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const linesOf = (values: Entry): string => `${toml.stringify(values).trim()}\n`.replaceAll("\n", lineEnd);
  const header = `^\\s*\\[\\s*["']?${section}["']?\\s*\\.\\s*["']?${name}["']?\\s*`;
  const withTables = (headerEnd: string, edit: (table: string) => string): string =>
    text
      .split(/^(?=[ \t]*\[)/m)
      .map((table) => (new RegExp(header + headerEnd).test(table) ? edit(table) : table))
      .join("");

  let edited: string;
  if (!wanted) {
    // Comments stay, since those at a table's end may be about the next.
    const rest = withTables("[.\\]]", (table) => table.replace(/^(?![ \t]*#).*\S.*(?:\r?\n)?/gm, ""));
    edited = rest.replace(/(\r?\n)\s*$/, "$1");
  } else if (current) {
    const changed = Object.keys(wanted).filter((key) => !isSame(current[key], wanted[key]));
    edited = withTables("\\]", (table) =>
      changed.reduceRight((result, key) => withTomlKey(result, key, linesOf({ [key]: wanted[key] })), table),
    );
  } else {
    const gap = text.trim() ? lineEnd.repeat(text.endsWith("\n") ? 1 : 2) : "";
    edited = text + gap + linesOf({ [section]: { [name]: wanted } });
  }
  const unsuitable = `${section}.${name} cannot be written as a table of its own, as when ${section} is an inline table`;
  const after = parseToml(edited, unsuitable);
  const without = ({ [section]: servers, ...rest }: Entry): Entry => ({
    ...rest,
    [section]: { ...(isJsonObject(servers) && servers), [name]: null },
  });
  if (isSame(entryIn(after, section, name), wanted) && isSame(without(before), without(after))) return edited;
  throw new Error(unsuitable);
}

/** Puts `statement` in place of the key's lines, or else below the table's header. */
function withTomlKey(table: string, key: string, statement: string): string {
  const lines = table.split(/(?<=\n)/);
  const start = lines.findIndex((line) => new RegExp(`^\\s*["']?${key}["']?\\s*=`).test(line));
  if (start < 0) return lines.toSpliced(1, 0, statement).join("");
  // A value runs to the first line with which it parses.
  const last = lines.findIndex((_, at) => at >= start && isToml(lines.slice(start, at + 1).join("")));
  return lines.toSpliced(start, last + 1 - start, statement).join("");
}

function isToml(text: string): boolean {
  try {
    return Boolean(parseToml(text));
  } catch {
    return false;
  }
}

/** `cause` stands for the parser's message where the text is not the user's own. */
function parseToml(text: string, cause?: string): Entry {
  try {
    return toml.parse(text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    throw new Error(cause ?? `${error.message.split("\n")[0]} at line ${error.line}`);
  }
}

function entryIn(document: unknown, section: string, name: string): Entry | undefined {
  const servers = isJsonObject(document) ? (document[section] ?? {}) : undefined;
  const entry = isJsonObject(servers) ? new Map(Object.entries(servers)).get(name) : null;
  if (entry === undefined || isJsonObject(entry)) return entry;
  throw new Error(`${section}.${name} cannot be an object there`);
}

/** Whatever their prototypes. */
function isSame(first: unknown, second: unknown): boolean {
  return isDeepStrictEqual(structuredClone(first), structuredClone(second));
}
