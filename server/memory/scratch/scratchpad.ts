import { randomUUID } from "node:crypto";
import { BrainError } from "../../platform/errors.ts";
import type { BufferContent, BufferCreated, BufferInfo, SubcallResult, VariableInfo } from "../../protocol/scratch.ts";
import { Shelf, type ShelfLimits } from "./shelf.ts";

const LIMITS = {
  buffers: { noun: "buffer", command: "brain buffers delete", count: 1000, megabytesEach: 8, megabytesInAll: 64 },
  variables: { noun: "variable", command: "brain vars delete", count: 1000, megabytesEach: 1, megabytesInAll: 16 },
  results: { noun: "result", command: "brain results clear", count: 10_000, megabytesEach: 1, megabytesInAll: 16 },
} satisfies Record<string, ShelfLimits>;

/** What the agents on one project share while they explore it. It lasts as long as the project is open. */
export class Scratchpad {
  // As bytes, since a slice of a string would keep the whole file's text alive.
  readonly buffers = new Shelf<{ info: BufferInfo; content: Buffer }>(LIMITS.buffers);
  // As JSON, since a parsed value can take many times its counted size.
  readonly variables = new Shelf<{ info: VariableInfo; json: string }>(LIMITS.variables);
  readonly results = new Shelf<SubcallResult>(LIMITS.results);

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
