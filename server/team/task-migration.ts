import { Tasks } from "../memory/tasks.ts";
import type { Migrated } from "../protocol/team.ts";
import type { TaskStore } from "../store/task-store.ts";
import { type Membership, Team } from "./team.ts";

/** Copies the repository's tasks into one store from the other, whichever is in use. The source keeps them too. */
export async function migrateTasks(membership: Membership, local: TaskStore, to: Migrated["to"]): Promise<Migrated> {
  const team = await Team.join(membership);
  try {
    const [source, target] = to === "postgres" ? [local, team.tasks] : [team.tasks, local];
    const tasks = await source.all();
    const adopter = new Tasks(target);
    // One by one, which keeps the order of tasks that were made in the same millisecond.
    for (const task of tasks) await adopter.adopt([task]);
    return { to, repository: team.checkout.repository, tasks: tasks.length };
  } finally {
    await team.leave();
  }
}
