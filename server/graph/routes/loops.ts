// A call in a loop over a literal table stands for one call for each row.

import type { Span } from "../../syntax/facts.ts";
import type { CallText } from "../links/call-text.ts";
import type { ValueReader } from "../links/value-reader.ts";
import type { Call } from "./calls.ts";

/** How far above a call the head of its loop may be. */
const MAX_REACH = 400;

/** The call itself if it is in no such loop, or the table is not in its file. */
export function unrolled(reader: ValueReader, call: Call): Call[] {
  const { path, start, args } = call;
  const text = reader.text(path);
  const from = Math.max(0, start - MAX_REACH);
  const { loopHeads = [] } = text.conventions;
  const above = args && args.length > 1 ? text.masked.slice(from, start) : "";
  const head = loopHeads.flatMap((pattern) => [...above.matchAll(pattern)]).sort((a, b) => b.index - a.index)[0];
  const { variables = "", table = "" } = head?.groups ?? {};
  const names: string[] = variables.match(/\b(?!_\b)\w+/g) ?? [];
  if (!head || !names.some((name) => new RegExp(`\\b${name}\\b`).test(text.slice(call)))) return [call];
  const [step] = text.steps([table], { start: from + head.index, end: start });
  const value = step && reader.valueOf(path, step);
  const open = value?.path === path ? text.partnerOf(value.end - 1) : undefined;
  const rows = value && open !== undefined && text.masked[open] !== "(" ? text.items({ ...value, start: open }) : [];
  if (rows.length === 0) return [call];
  return rows.map((row) => ({
    ...call,
    cellOf(expression) {
      const [, name = "", field] = /^\{?(\$?\w+)(?:(?:\.|->|\[["'])(\w+)(?:["']\])?)?\}?$/.exec(expression) ?? [];
      const position = names.indexOf(name.replace("$", ""));
      if (position < 0) return undefined;
      const cell = variables.startsWith("{") ? text.argument([row], name) : cellsOf(text, row, names.length)[position];
      return cell && field ? text.argument([cell], field) : cell;
    },
  }));
}

/** A map's key and its value, the items of a tuple, or the row as a whole. */
function cellsOf(text: CallText, row: Span, count: number): Span[] {
  const key = text.labelOf(row);
  const value = key === undefined ? undefined : text.argument([row], key);
  if (key === undefined || !value) return count > 1 ? text.items(row) : [row];
  return [{ start: row.start, end: row.start + key.length + 2 }, value].slice(-count);
}
