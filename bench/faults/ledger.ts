import assert from "node:assert/strict";
import type { NotesReply } from "../../server/protocol/notes.ts";
import type { Task } from "../../server/protocol/tasks.ts";
import type { Requester } from "../support/brain.ts";
import type { Random } from "../support/random.ts";
import { modulePath } from "./sample-project.ts";

/** Makes writes, and remembers which were acknowledged. Each carries a rising number, so a later one also proves it. */
export class Ledger {
  acknowledged = 0;
  private sent = 0;
  private readonly notes = new Map<string, number>();
  private readonly tasks = new Map<string, number>();

  async annotate(request: Requester, module: number): Promise<void> {
    const number = ++this.sent;
    const symbol = `handle${module}`;
    const body = { file: modulePath(module), symbol, definition: String(number) };
    await request({ path: "/api/v1/symbols/redefine", body });
    this.notes.set(symbol, number);
    this.acknowledged++;
  }

  async changeTask(request: Requester, random: Random): Promise<void> {
    const number = ++this.sent;
    const id = random() < 0.98 ? [...this.tasks.keys()][Math.floor(random() * this.tasks.size)] : undefined;
    const body = { title: String(number) };
    const task = await request<Task>(
      id ? { method: "PATCH", path: `/api/v1/tasks/${id}`, body } : { path: "/api/v1/tasks", body },
    );
    this.tasks.set(task.id, number);
    this.acknowledged++;
  }

  async verify(request: Requester): Promise<void> {
    const { notes } = await request<NotesReply>({ path: "/api/v1/notes" });
    for (const [symbol, number] of this.notes) {
      const text = notes.find((note) => note.symbol === symbol)?.text;
      assert.ok(
        Number(text) >= number,
        `The note on ${symbol} is ${text}, and ${number} was acknowledged: ${JSON.stringify(notes)}`,
      );
    }
    for (const [id, number] of this.tasks) {
      const { title } = await request<Task>({ path: `/api/v1/tasks/${id}` });
      assert.ok(Number(title) >= number, `Task ${id} is at ${title}, and ${number} was acknowledged`);
    }
  }
}
