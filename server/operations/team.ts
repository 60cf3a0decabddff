import { z } from "zod";
import type { Checkout } from "../protocol/team.ts";
import { counted } from "../render/rows.ts";
import { printable } from "../render/terminal.ts";
import { InvalidInput } from "./input.ts";
import { operation } from "./operation.ts";
import { toggle } from "./parameters.ts";

export const TEAM_OPERATIONS = [
  operation({
    name: "checkouts list",
    summary: "list everyone's checkouts, by repository",
    input: {},
    needsIndex: false,
    async run(_, { project, admitTeam }) {
      admitTeam();
      return { checkouts: await project.requireTeam().checkouts() };
    },
    render: ({ checkouts }) => renderCheckouts(checkouts) || "No checkouts yet. `brain search` adds this one.",
    route: "GET /team/checkouts",
    command: { group: "team", isDefault: true },
  }),

  operation({
    name: "checkouts prune",
    summary: "delete checkouts from the database, and the files that only they have",
    input: {
      checkout: z.string().min(4).max(36).optional().describe("the start of its id"),
      unused_days: z.number().positive().optional().describe("those that nobody has used for this long"),
      dry_run: toggle("only say which"),
    },
    effect: "removes",
    needsIndex: false,
    async run({ checkout, unused_days: unusedDays, dry_run: dryRun }, { project, admitTeam }) {
      admitTeam();
      if (!checkout && !unusedDays) throw InvalidInput.because("Give a checkout's id, the unused days, or both");
      return { checkouts: await project.requireTeam().prune({ checkout, unusedDays, dryRun }) };
    },
    render: ({ checkouts }, { dry_run }) =>
      `${dry_run ? "Would prune" : "Pruned"} ${counted(checkouts.length, "checkout")}.\n${renderCheckouts(checkouts)}`.trim(),
    route: "POST /team/prune",
    command: { group: "team", usage: "[checkout]" },
  }),

  operation({
    name: "migrate",
    summary: "copy this repository's tasks from one store into the other",
    input: { to: z.enum(["postgres", "sqlite"]).describe("where to") },
    effect: "ensures",
    needsIndex: false,
    run({ to }, { project, admitTeam }) {
      admitTeam();
      return project.migrateTasks(to);
    },
    render: ({ tasks, repository, to }) =>
      `Copied ${counted(tasks, "task")} of ${printable(repository.name)} to ${to}.`,
    route: "POST /team/migrate",
    command: { group: "team" },
  }),
] as const;

function renderCheckouts(checkouts: Checkout[]): string {
  const lines = checkouts.flatMap(({ id, repository, host, path, branch, files, used_at }, position) => [
    ...(checkouts[position - 1]?.repository.id === repository.id ? [] : [`${repository.name}  ${repository.id}`]),
    `  ${id.slice(0, 8)}  ${used_at.slice(0, 10)}  ${branch ?? "(no branch)"}  ${counted(files, "file")}  ${host}:${path}`,
  ]);
  return lines.map(printable).join("\n");
}
