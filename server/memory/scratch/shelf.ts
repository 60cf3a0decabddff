import { BrainError } from "../../platform/errors.ts";
import { clip } from "../../render/budget.ts";

const MEGABYTE = 1024 * 1024;

export interface ShelfLimits {
  /** What one item is called, and the command that manages them. */
  noun: string;
  command: string;
  count: number;
  megabytesEach: number;
  megabytesInAll: number;
}

/** Named values in memory. Past a limit it refuses a new one, and never drops what an agent may still count on. */
export class Shelf<Item> {
  private readonly items = new Map<string, { item: Item; bytes: number }>();
  private bytes = 0;

  constructor(private readonly limits: ShelfLimits) {}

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
