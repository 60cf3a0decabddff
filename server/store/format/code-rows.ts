import { SYMBOL_KINDS, type SymbolKind } from "../../protocol/symbols.ts";
import { type CodeFacts, emptyFacts, LOCAL_KINDS, REFERENCE_KINDS, type TextRanges } from "../../syntax/facts.ts";
import type { MentionedWords } from "../../syntax/mentions.ts";
import { hashText } from "../../text/hash.ts";
import type { FileDigest, FileOutline, FileUsage } from "../code-index.ts";
import { keysOf } from "./code-keys.ts";
import { packText, unpackText } from "./packing.ts";
import type { FilePostings } from "./postings.ts";

/** Raise it when the facts of a file, or their encoding, change: indexes are then rebuilt. */
export const EXTRACTOR_VERSION = 19;

/** What the code tables store of a file. */
export interface CodeRow {
  keys: FilePostings;
  /** Null for a file that is not code. */
  facts: PackedFacts | null;
}

/** The packed parts are apart, so that each loads alone. */
interface PackedFacts {
  outline: Uint8Array;
  usage: Uint8Array;
  ranges: Uint8Array;
  digest: Uint8Array;
  /** The distinct names of its symbols, one a line. */
  names: string;
  /** The `kindBit` of each kind that it defines. */
  kinds: number;
  symbolCount: number;
  relationCount: number;
}

/**
 * Locals and references are the bulk of an index, so they are runs of small numbers:
 * names and trees are positions in `parts` (0 is null), and offsets and lines are distances from the previous entry's.
 */
interface PackedUsage {
  parts: unknown[];
  locals: number[];
  references: number[];
}

/** A decoded value, with the length of its JSON as a measure of the memory that it takes. */
export interface Unpacked<Content> {
  content: Content;
  size: number;
}

export function encodeCode(facts: CodeFacts | null, words: MentionedWords): CodeRow {
  return { keys: keysOf(facts ?? emptyFacts(), words), facts: facts && packFacts(facts) };
}

function packFacts(facts: CodeFacts): PackedFacts {
  const { locals, references, nonCode, importRanges, unreadRanges, ...outline } = facts;
  const symbols = [...outline.symbols, ...outline.minorSymbols];
  const distances = (borders: number[]): number[] => borders.map((border, index) => border - (borders[index - 1] ?? 0));
  return {
    outline: pack(outline satisfies FileOutline),
    usage: pack(packUsage({ locals, references })),
    ranges: pack([nonCode, importRanges, unreadRanges].map(distances)),
    digest: packDigest(digestOf(facts)),
    names: [...new Set(symbols.map(({ name }) => name.replace(/[\0\n]/g, " ")))].join("\n"),
    kinds: symbols.reduce((bits, { kind }) => bits | kindBit(kind), outline.symbols.length > 0 ? HAS_OUTLINE : 0),
    symbolCount: symbols.length,
    relationCount: symbols.reduce(
      (sum, { bases }) => sum + (bases?.length ?? 0),
      references.length + facts.imports.length,
    ),
  };
}

/** Among a file's `kinds`: it has a symbol that is not minor. */
export const HAS_OUTLINE = 1 << 30;

export function kindBit(kind: SymbolKind): number {
  return 1 << SYMBOL_KINDS.indexOf(kind);
}

/** `Content` is the caller's word for what was packed. */
export function unpack<Content>(packed: ArrayBuffer): Unpacked<Content> {
  const json = unpackText(packed);
  return { content: JSON.parse(json), size: json.length };
}

export function unpackRanges(packed: ArrayBuffer): TextRanges {
  const [nonCode = [], importRanges = [], unreadRanges = []] = unpack<number[][]>(packed).content;
  for (const borders of [nonCode, importRanges, unreadRanges]) {
    borders.forEach((distance, index) => {
      borders[index] = distance + (borders[index - 1] ?? 0);
    });
  }
  return { nonCode, importRanges, unreadRanges };
}

export function unpackUsage(packed: ArrayBuffer): Unpacked<FileUsage> {
  const { content, size } = unpack<PackedUsage>(packed);
  const usage: FileUsage = { locals: [], references: [] };
  let numbers = content.locals;
  let position = 0;
  const next = (): number => numbers[position++] ?? 0;
  // The order of the fields tells what each part is.
  const nextPart = <Part>(): Part => content.parts[next()] as Part;
  for (let at = 0, start = 0, end = 0; position < numbers.length; ) {
    at += next();
    start += next();
    end += next();
    const kind = LOCAL_KINDS[next()] ?? "variable";
    const reachesFrom = at - next();
    const replacesUntil = end - next();
    usage.locals.push({
      name: nextPart(),
      kind,
      type: nextPart(),
      typeText: nextPart(),
      value: nextPart(),
      at,
      reachesFrom,
      replacesUntil,
      scope: { start, end },
    });
  }
  numbers = content.references;
  position = 0;
  for (let at = 0, line = 0; position < numbers.length; ) {
    at += next();
    line += next();
    const kind = REFERENCE_KINDS[next()] ?? "call";
    usage.references.push({ name: nextPart(), kind, receiver: nextPart(), arguments: nextPart(), at, line });
  }
  return { content: usage, size };
}

function packUsage({ locals, references }: FileUsage): PackedUsage {
  const packed: PackedUsage = { parts: [null], locals: [], references: [] };
  const names = new Map<string, number>();
  const trees = new Map<string, number>();
  const part = (value: string | object | null): number => {
    if (value === null) return 0;
    const positions = typeof value === "string" ? names : trees;
    const key = typeof value === "string" ? value : JSON.stringify(value);
    if (!positions.has(key)) positions.set(key, packed.parts.push(value) - 1);
    return positions.get(key) ?? 0;
  };
  let lastLocal = { at: 0, scope: { start: 0, end: 0 } };
  for (const local of locals) {
    const { at, scope, kind, name, type, value, reachesFrom, replacesUntil } = local;
    packed.locals.push(at - lastLocal.at, scope.start - lastLocal.scope.start, scope.end - lastLocal.scope.end);
    packed.locals.push(LOCAL_KINDS.indexOf(kind), at - reachesFrom, scope.end - replacesUntil);
    packed.locals.push(part(name), part(type), part(local.typeText), part(value));
    lastLocal = local;
  }
  let lastReference = { at: 0, line: 0 };
  for (const reference of references) {
    const { at, line, kind, arguments: given, name, receiver } = reference;
    packed.references.push(at - lastReference.at, line - lastReference.line, REFERENCE_KINDS.indexOf(kind));
    packed.references.push(part(name), part(receiver), part(given));
    lastReference = reference;
  }
  return packed;
}

function digestOf({ symbols, imports, namespaces, references }: CodeFacts): FileDigest {
  const counts = new Map<string, number>();
  const members = new Set<string>();
  for (const { name, kind, receiver } of references) {
    if (receiver) members.add(name);
    // A field that is read is seldom the top-level name that it is spelt like.
    if (receiver === null || kind === "call" || kind === "new" || kind === "type" || /^\p{Lu}/u.test(name)) {
      counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  const refers = new Int32Array(2 * counts.size);
  let at = 0;
  for (const [name, count] of counts) {
    refers[at++] = hashText(name);
    refers[at++] = count;
  }
  const defined = symbols.filter(({ kind, scope }) => !scope && !["method", "constructor", "property"].includes(kind));
  const modules = new Map(imports.map(({ module, reexport }) => [`${reexport} ${module}`, { module, reexport }]));
  return {
    imports: [...modules.values()],
    namespaces: namespaces.map(({ name }) => name),
    defines: Int32Array.from(new Set(defined.map(({ name }) => hashText(name)))),
    refers,
    members: Int32Array.from([...members].map(hashText)),
  };
}

/** Not compressed, since all are read at once: the three lists' lengths, the lists, then the rest as JSON. */
function packDigest({ defines, refers, members, ...rest }: FileDigest): Uint8Array {
  const lists = [Int32Array.of(defines.length, refers.length, members.length), defines, refers, members];
  return new Uint8Array(
    Buffer.concat([...lists.map(({ buffer }) => new Uint8Array(buffer)), Buffer.from(JSON.stringify(rest))]),
  );
}

export function unpackDigest(packed: ArrayBuffer): FileDigest {
  const words = new Int32Array(packed, 0, packed.byteLength >> 2);
  const refersAt = 3 + (words[0] ?? 0);
  const membersAt = refersAt + (words[1] ?? 0);
  const restAt = membersAt + (words[2] ?? 0);
  const { imports, namespaces } = JSON.parse(Buffer.from(packed, 4 * restAt).toString());
  return {
    imports,
    namespaces,
    defines: words.subarray(3, refersAt),
    refers: words.subarray(refersAt, membersAt),
    members: words.subarray(membersAt, restAt),
  };
}

function pack(content: unknown): Uint8Array {
  return packText(JSON.stringify(content));
}
