import { posix } from "node:path";
import { BrainError, messageOf } from "../../platform/errors.ts";
import { isJsonObject, jsonExcess } from "../../platform/json.ts";
import { toJsonText } from "../../platform/state-file.ts";
import { type AnnotationCounts, markNamed } from "../../protocol/notes.ts";
import { clip } from "../../render/budget.ts";
import type { Address, NoteKind } from "../../store/format/note-record.ts";
import { decodeText } from "../../text/decode.ts";
import { bothTexts, keyOf, marksIn, marksText, slotOf } from "./note.ts";

/** One key of the annotations file. */
export interface Annotation extends Address {
  kind: NoteKind;
  text: string;
  fingerprint: string | null;
}

export interface Annotations {
  entries: Annotation[];
  /** Top-level keys that Brain does not know. They are written back as they are. */
  others: Record<string, unknown>;
  lineEnding: string;
  /** The file is not Unicode, so its letters may have been read wrongly. */
  guessedEncoding: boolean;
  warning: string | null;
}

const SECTIONS = [
  ["file", "file_definitions"],
  ["marks", "file_marks"],
  ["symbol", "symbol_definitions"],
] as const;
const FINGERPRINTS = "fingerprints";

/** `name` is what a refusal calls the file. */
export function parseAnnotations(bytes: Uint8Array, name: string): Annotations {
  const refuse = (problem: string): never => {
    throw new BrainError(
      "conflict",
      `${name} ${problem}. Brain will not overwrite it, and your notes are safe in memory.db. ` +
        "Mend the file or delete it, then run `brain annotations save`.",
    );
  };
  const { text, encoding, guessed } = decodeText(bytes) ?? refuse("is not text");
  const document = objectIn(text, refuse);
  const section = (key: string): Record<string, unknown> => {
    const value = document[key] ?? {};
    return isJsonObject(value) ? value : refuse(`has a "${key}" that is not an object`);
  };

  const fingerprints = new Map(Object.entries(section(FINGERPRINTS)).map(([key, hash]) => [key.normalize(), hash]));
  const entries = new Map<string, Annotation>();
  for (const [kind, sectionName] of SECTIONS) {
    for (const [key, value] of Object.entries(section(sectionName))) {
      const refuseKey = (problem: string): never => refuse(`has ${problem} at "${clip(key, 200)}" in "${sectionName}"`);
      const address =
        addressIn(key, kind) ?? refuseKey(`a key that is not ${kind === "symbol" ? "file::name" : "a path"}`);
      const own =
        textIn(value, kind) ?? refuseKey(`a value that is not ${kind === "marks" ? "a list of marks" : "text"}`);
      if (own === "") continue;
      // Two spellings of one path.
      const slot = slotOf(kind, keyOf(address));
      const twin = entries.get(slot);
      const hash = kind === "marks" ? null : fingerprints.get(key.normalize());
      const fingerprint = typeof hash === "string" ? hash : null;
      entries.set(slot, { ...address, kind, text: twin ? bothTexts(kind, twin.text, own) : own, fingerprint });
    }
  }
  const known: string[] = [FINGERPRINTS, ...SECTIONS.map(([, sectionName]) => sectionName)];
  return {
    entries: [...entries.values()],
    others: Object.fromEntries(Object.entries(document).filter(([key]) => !known.includes(key))),
    lineEnding: text.includes("\r\n") ? "\r\n" : "\n",
    guessedEncoding: guessed,
    warning: guessed
      ? `${name} is not Unicode and was read as ${encoding}. If letters look wrong, save it as UTF-8. ` +
        "Brain keeps a copy beside it before it writes to it."
      : null,
  };
}

export function formatAnnotations({
  entries,
  others,
  lineEnding,
}: Pick<Annotations, "entries" | "others" | "lineEnding">): string {
  const sorted = (pairs: [string, unknown][]): object => Object.fromEntries(pairs.sort(([a], [b]) => (a < b ? -1 : 1)));
  const sections = SECTIONS.map(([kind, name]): [string, unknown] => {
    const own = entries.filter((entry) => entry.kind === kind);
    return [name, sorted(own.map((entry) => [keyOf(entry), kind === "marks" ? marksIn(entry.text) : entry.text]))];
  });
  const hashes = entries.flatMap((entry): [string, unknown][] =>
    entry.fingerprint ? [[keyOf(entry), entry.fingerprint]] : [],
  );
  if (hashes.length > 0) sections.push([FINGERPRINTS, sorted(hashes)]);
  return toJsonText(sorted([...sections, ...Object.entries(others)])).replaceAll("\n", lineEnding);
}

export function countEntries(entries: Annotation[]): AnnotationCounts {
  const count = (kind: NoteKind): number => entries.filter((entry) => entry.kind === kind).length;
  return { file_definitions: count("file"), file_marks: count("marks"), symbol_definitions: count("symbol") };
}

function objectIn(text: string, refuse: (problem: string) => never): Record<string, unknown> {
  const marker = text.split(/\r\n?|\n/).findIndex((line) => /^(<{7}|={7}|>{7})/.test(line));
  if (marker >= 0) refuse(`has merge conflict markers (line ${marker + 1})`);
  if (text.trim() === "") refuse("is empty");
  const excess = jsonExcess(text);
  if (excess) refuse(excess);
  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    refuse(`is not valid JSON (${messageOf(error).replace(/\s+/g, " ")})`);
  }
  const repeated = repeatedKeyIn(text);
  if (repeated) refuse(`has the key ${clip(repeated, 200)} twice`);
  return isJsonObject(document) ? document : refuse("is not a JSON object");
}

/** Keeping both sides of a merge conflict leaves one, and `JSON.parse` would drop the first text without a word. */
function repeatedKeyIn(json: string): string | undefined {
  const objects: Set<string>[] = [];
  let opened = -1;
  let key = "";
  // One pattern for a whole string would overflow the stack on millions of escapes.
  for (const { 0: token, index } of json.matchAll(/\\.|["{}:]/g)) {
    if (token === '"') [opened, key] = opened < 0 ? [index, key] : [-1, json.slice(opened, index + 1)];
    if (opened >= 0) continue;
    if (token === "{") objects.push(new Set());
    if (token === "}") objects.pop();
    if (token === ":" && objects.at(-1)?.has(key)) return key;
    if (token === ":") objects.at(-1)?.add(key);
  }
  return undefined;
}

function addressIn(key: string, kind: NoteKind): Address | null {
  const [, path, symbol = null] = (kind === "symbol" ? /^(.+?)::(.+)$/s : /^(.+)$/s).exec(key) ?? [];
  return path ? { path: posix.normalize(path.replaceAll("\\", "/")), symbol } : null;
}

/** Null for a value of the wrong type; "" for one that says nothing. */
function textIn(value: unknown, kind: NoteKind): string | null {
  if (value === null) return "";
  if (kind !== "marks") return typeof value === "string" ? value : null;
  const marks: unknown[] = [value].flat();
  return marks.every((mark) => typeof mark === "string") ? marksText(marks.map(markNamed).flatMap(marksIn)) : null;
}
