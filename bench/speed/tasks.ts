import type { Task } from "../../server/protocol/tasks.ts";
import type { Brain } from "../support/brain.ts";
import { type Figure, millisecondsOf } from "./measure.ts";

const TASK_CLIENTS = 50;
const TASK_ROUNDS = 25;

/** Each client creates, updates, reads and lists in turn. */
export async function measureTasks(brain: Brain): Promise<Figure> {
  const request = brain.connectPooled();
  const client = async (): Promise<void> => {
    for (let round = 0; round < TASK_ROUNDS; round++) {
      const { id } = await request<Task>({ path: "/api/v1/tasks", body: { title: `Task ${round}` } });
      await request({ method: "PATCH", path: `/api/v1/tasks/${id}`, body: { status: "in-progress" } });
      await request({ path: `/api/v1/tasks/${id}` });
      await request({ path: "/api/v1/tasks" });
    }
  };
  const milliseconds = await millisecondsOf(() => Promise.all(Array.from({ length: TASK_CLIENTS }, client)));
  return {
    work: "Task operations, mixed and concurrent",
    value: (4000 * TASK_CLIENTS * TASK_ROUNDS) / milliseconds,
    unit: "a second",
  };
}
