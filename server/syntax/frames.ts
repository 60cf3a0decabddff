import type { Node } from "web-tree-sitter";
import { isCallableKind, isTypeKind, type Span, type SymbolFact } from "./facts.ts";
import { countUpTo } from "./offsets.ts";
import type { Type } from "./trees.ts";

/** A stretch of a file that gives names a meaning: a definition, an extension, a lambda, a block, or the file itself. */
export interface Frame extends Span {
  outer: Frame | null;
  role: "file" | "definition" | "extension" | "lambda" | "scope";
  symbol?: SymbolFact;
  /** Absent for the file. */
  node?: Node;
  /** The position in `symbols` of the innermost definition, this one included. */
  enclosing: number | null;
  /** The type or module whose members are declared directly in here. */
  owner?: string;
  /** Where a definition's own parameters stand. */
  parameters?: Span | undefined;
  bases: Type[];
}

/** The frames of a file. They are added in source order. */
export class Frames {
  readonly file: Frame;
  private readonly frames: Frame[] = [];

  constructor(length: number) {
    this.file = { start: 0, end: length + 1, outer: null, role: "file", enclosing: null, bases: [] };
  }

  add(frame: Frame): void {
    this.frames.push(frame);
  }

  at(offset: number): Frame {
    const latest = this.frames[countUpTo(this.frames, offset, (frame) => frame.start) - 1];
    return this.nearest(latest ?? this.file, (frame) => offset < frame.end) ?? this.file;
  }

  nearest(from: Frame, accepts: (frame: Frame) => boolean): Frame | undefined {
    for (let frame: Frame | null = from; frame; frame = frame.outer) if (accepts(frame)) return frame;
    return undefined;
  }
}

/** Whether what is declared directly in the frame is local to running code. */
export function isLocalFrame(frame: Frame): boolean {
  if (frame.symbol) return isCallableKind(frame.symbol.kind) || frame.symbol.kind === "property";
  return frame.role === "lambda" || frame.role === "scope";
}

export function isTypeFrame(frame: Frame): boolean {
  return frame.symbol ? isTypeKind(frame.symbol.kind) : frame.role === "extension";
}

export function isFunctionFrame(frame: Frame): boolean {
  return isLocalFrame(frame) && frame.role !== "scope";
}
