import type { ProjectPool } from "../projects/pool.ts";

const TRIM_AFTER_MS = 10_000;
/** Native memory is freed only after the collection that finds it dead. */
const COLLECTIONS = 3;

/** A daemon is idle for most of its life. Once in each idle spell, this gives its memory back to the system. */
export class IdleTrimmer {
  private steps = 0;

  constructor(private readonly pool: ProjectPool) {}

  tick(idleMs: number): void {
    this.steps = idleMs < TRIM_AFTER_MS ? 0 : this.steps + 1;
    if (this.steps === 1) for (const { project } of this.pool.list()) project.dropCaches();
    if (this.steps >= 1 && this.steps <= COLLECTIONS) collectGarbage();
  }
}

/**
 * V8 collects when its own heap fills, and does not see the database rows and buffers that dead objects hold.
 * Unlike `gc()`, the inspector's collection always compacts and shrinks the heap. A session in the process opens no port.
 */
function collectGarbage(): void {
  if (!process.features.inspector) return;
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  // V8 holds a lock during the callback, which disconnecting needs.
  session.post("HeapProfiler.collectGarbage", () => setImmediate(() => session.disconnect()));
}
