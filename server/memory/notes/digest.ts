import { createHash } from "node:crypto";
import type { CodeDigest } from "../../store/format/note-record.ts";

const BUCKETS = 64;
const MAX_SIZE_RATIO = 8;
const EMPTY = 0xffff;
/** Commas and semicolons are left out and all quotes are one, because formatters change them. */
const TOKEN = /[\p{L}\p{N}\p{M}_$]+|[^\s,;]/gu;

/**
 * `ownNames` count as one anonymous word, so that a rename changes nothing. The hash is saved in annotations files:
 * computing it in another way would flag every saved note as outdated.
 */
export function digestOf(code: string, ownNames: (string | null)[] = []): CodeDigest {
  const anonymous = new Set(ownNames.flatMap((name) => name?.normalize().match(/[\p{L}\p{N}\p{M}_$]+/gu) ?? []));
  const words = code.normalize().replaceAll("'", '"').match(TOKEN) ?? [];
  const tokens = words.map((word) => (anonymous.has(word) ? "_" : word));
  const hash = createHash("sha1").update(tokens.join(" ")).digest("hex").slice(0, 12);
  return { hash, sketch: sketchOf(tokens), size: tokens.length };
}

/** Estimates the share of three-token runs that two pieces of code have in common, from 0 to 1. */
export function similarity(one: CodeDigest, other: CodeDigest): number {
  if (one.hash === other.hash) return 1;
  // The share cannot exceed the ratio of the sizes, and no caller cares about one this low.
  if (Math.min(one.size, other.size) * MAX_SIZE_RATIO < Math.max(one.size, other.size)) return 0;
  const ours = Buffer.from(one.sketch, "base64");
  const theirs = Buffer.from(other.sketch, "base64");
  let shared = 0;
  let filled = 0;
  for (let offset = 0; offset < BUCKETS * 2; offset += 2) {
    const a = ours.readUInt16LE(offset);
    const b = theirs.readUInt16LE(offset);
    if (a !== EMPTY || b !== EMPTY) filled++;
    if (a !== EMPTY && a === b) shared++;
  }
  return Math.min(0.99, shared / Math.max(1, filled));
}

/** One-permutation MinHash: each run of three tokens falls into a bucket, which keeps the smallest that it gets. */
function sketchOf(tokens: string[]): string {
  const buckets = Buffer.alloc(BUCKETS * 2, 0xff);
  let first = 0;
  let second = 0;
  for (const token of tokens) {
    const third = numberOf(token);
    const run = scramble(scramble(scramble(first) ^ second) ^ third);
    const offset = (run % BUCKETS) * 2;
    const value = run >>> 16;
    if (value < buckets.readUInt16LE(offset)) buckets.writeUInt16LE(value, offset);
    first = second;
    second = third;
  }
  return buckets.toString("base64");
}

/** Short, and the same for two of a few hundred paths only once in thousands. */
export function pathNumber(path: string): number {
  return scramble(numberOf(path)) >>> 12;
}

function numberOf(token: string): number {
  let value = 0;
  for (let index = 0; index < token.length; index++) value = (Math.imul(value, 31) + token.charCodeAt(index)) | 0;
  return value;
}

function scramble(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 16), 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1) >>> 0;
}
