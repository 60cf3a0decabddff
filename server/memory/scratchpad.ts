import { randomUUID } from "node:crypto";
import { BrainError } from "../platform/errors.ts";
import type { BufferContent, BufferCreated, BufferInfo, SubcallResult, VariableInfo } from "../protocol/scratch.ts";
import { clip } from "../render/budget.ts";

const LIMITS = {
  buffers: { noun: "buffer", command: "brain buffers delete", count: 1000, megabytesEach: 8, megabytesInAll: 64 },
  variables: { noun: "variable", command: "brain vars delete", count: 1000, megabytesEach: 1, megabytesInAll: 16 },
  results: { noun: "result", command: "brain results clear", count: 10_000, megabytesEach: 1, megabytesInAll: 16 },
} satisfies Record<string, BoundedMapLimits>;

/** What the agents on one project share while they explore it. It lasts as long as the project is open. */
export class Scratchpad {
  // As bytes, since a slice of a string would keep the whole file's text alive.
  readonly buffers = new BoundedMap<{ info: BufferInfo; content: Buffer }>(LIMITS.buffers);
  // As JSON, since a parsed value can take many times its counted size.
  readonly variables = new BoundedMap<{ info: VariableInfo; json: string }>(LIMITS.variables);
  readonly results = new BoundedMap<SubcallResult>(LIMITS.results);

  putBuffer(name: string, text: string, description: string | null): BufferCreated {
    const content = Buffer.from(text);
    const size = content.length;
    const info = { name, description, size, lines: lineCount(text), created_at: new Date().toISOString() };
    this.buffers.put(name, { info, content }, size);
    return { ok: true, buffer: name, size };
  }

  buffer(name: string): BufferContent {
    const { info, content } = this.buffers.get(name);
    return { name, content: content.toString(), description: info.description, created_at: info.created_at };
  }

  putVariable(name: string, value: unknown): void {
    const json = JSON.stringify(value);
    this.variables.put(name, { info: { name, value_type: typeOf(value) }, json }, Buffer.byteLength(json));
  }

  variable(name: string): unknown {
    return JSON.parse(this.variables.get(name).json);
  }

  addResult(result: SubcallResult): void {
    this.results.put(randomUUID(), result, Buffer.byteLength(JSON.stringify(result)));
  }
}

/** Lines are counted from 0, and `end` is the first that is left out. The last line break is dropped. */
export function linesOf(text: string, start = 0, end = Infinity): string {
  if (start > end) throw new BrainError("invalid", `The start (${start}) is after the end (${end}). Swap them.`);
  return text
    .replace(/(?:\r\n?|\n)$/, "")
    .split(/\r\n?|\n/)
    .slice(start, end)
    .join("\n");
}

function lineCount(text: string): number {
  const lineBreak = /\r\n?|\n/g;
  let count = text === "" || /[\r\n]$/.test(text.slice(-1)) ? 0 : 1;
  while (lineBreak.test(text)) count++;
  return count;
}

function typeOf(value: unknown): string {
  if (value === null) return "null";
  if (Array.isArray(value)) return `array[${value.length}]`;
  if (typeof value === "object") return `object{${Object.keys(value).length}}`;
  return typeof value === "boolean" ? "bool" : typeof value;
}

const MEGABYTE = 1024 * 1024;

interface BoundedMapLimits {
  /** What one item is called, and the command that manages them. */
  noun: string;
  command: string;
  count: number;
  megabytesEach: number;
  megabytesInAll: number;
}

/** Named values in memory. Past a limit it refuses a new one, and never drops what an agent may still count on. */
export class BoundedMap<Item> {
  private readonly items = new Map<string, { item: Item; bytes: number }>();
  private bytes = 0;

  constructor(private readonly limits: BoundedMapLimits) {}

  /** Replaces any item of that name. */
  put(name: string, item: Item, bytes: number): void {
    const { noun, command, count, megabytesEach, megabytesInAll } = this.limits;
    const replaced = this.items.get(name);
    const total = this.bytes - (replaced?.bytes ?? 0) + bytes;
    if (bytes > megabytesEach * MEGABYTE) {
      throw new BrainError("too_large", `A ${noun} holds at most ${megabytesEach} MB. Split this one.`);
    }
    if (total > megabytesInAll * MEGABYTE || (!replaced && this.items.size >= count)) {
      throw new BrainError(
        "too_large",
        `A project holds at most ${count} ${noun}s, of ${megabytesInAll} MB in all. Remove some with \`${command}\`.`,
      );
    }
    this.items.set(name, { item, bytes });
    this.bytes = total;
  }

  get(name: string): Item {
    return this.entry(name).item;
  }

  delete(name: string): void {
    this.bytes -= this.entry(name).bytes;
    this.items.delete(name);
  }

  /** In the order in which they were first put. */
  all(): Item[] {
    return [...this.items.values()].map(({ item }) => item);
  }

  clear(): void {
    this.items.clear();
    this.bytes = 0;
  }

  private entry(name: string): { item: Item; bytes: number } {
    const entry = this.items.get(name);
    if (entry) return entry;
    const { noun } = this.limits;
    const known = [...this.items.keys()].slice(0, 10).join(", ");
    const advice = known
      ? `The ${noun}s include: ${known}.`
      : `There are none: ${noun}s last only until the server stops.`;
    throw new BrainError("not_found", `The ${noun} '${clip(name, 200)}' was not found. ${advice}`);
  }
}
