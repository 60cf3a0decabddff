// Everyday tasks, done with one Brain command and with grep and reading: is the answer whole, and how much is there to read?

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { z } from "zod";
import { $ } from "zx/core";
import { list } from "../../scripts/cli/options.ts";
import { groupBy } from "../../server/platform/group-by.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { copyProject } from "../support/repositories.ts";
import { percentile } from "../support/statistics.ts";
import labelled from "./tasks.json" with { type: "json" };

const taskSchema = z.object({
  repository: z.string(),
  kind: z.string(),
  question: z.string(),
  /** Made to the checkout first, and taken back afterwards. */
  edit: z.object({ file: z.string(), old: z.string(), new: z.string() }).optional(),
  brain: z.array(z.string()),
  /** What someone who does not know the answer would type. It is taken to find that answer. */
  grep: z.array(z.string()),
  /** Each a `path:line` that the answer must show, or else a text that it must hold. */
  answer: z.array(z.string()),
  wrong: z.array(z.string()).default([]),
});

type Task = z.infer<typeof taskSchema>;

interface Outcome {
  task: Task;
  faults: string[];
  characters: { brain: number; grep: number };
}

const command = new Command("bench:tasks")
  .argument("<repositories>", "a folder with a checkout of each repository, by name")
  .option("--only <list>", "only these repositories or kinds of task", list)
  .option("--show", "print Brain's answers")
  .parse();
const { only, show } = command.opts<{ only?: string[]; show?: boolean }>();
const tasks = z
  .array(taskSchema)
  .parse(labelled.tasks)
  .filter(({ repository, kind }) => !only || only.includes(repository) || only.includes(kind));

const outcomes: Outcome[] = [];
for (const [name, its] of groupBy(tasks, ({ repository }) => repository)) {
  await inScratchFolder(async (scratch) => {
    const root = copyProject(join(command.args[0] ?? "", name), scratch);
    await $({
      cwd: root,
      quiet: true,
    })`git init && git add -A && git -c user.name=bench -c user.email=bench@example.com commit -m export`;
    const brain = new Brain(root);
    await brain.whileRunning(async () => {
      await brain.run("index", "--wait");
      for (const task of its) outcomes.push(await attempt(brain, task));
    });
  });
}

const median = (values: number[]): number => percentile(values, 0.5);
const right = outcomes.filter(({ faults }) => faults.length === 0).length;
const ratios = outcomes.map(({ characters }) => characters.brain / characters.grep);
const medianOf = (way: "brain" | "grep"): number => median(outcomes.map(({ characters }) => characters[way]));
console.log(`\nRight and complete in one call: ${right} of ${outcomes.length}`);
console.log(
  `Median characters: Brain ${medianOf("brain")}, grep ${medianOf("grep")}; median ratio ${median(ratios).toFixed(2)}`,
);
console.log(`Grep is shorter in ${ratios.filter((ratio) => ratio > 1).length}`);

async function attempt(brain: Brain, task: Task): Promise<Outcome> {
  const shell = $({ cwd: brain.root, quiet: true, nothrow: true });
  if (task.edit) {
    const path = join(brain.root, task.edit.file);
    const text = readFileSync(path, "utf8");
    if (!text.includes(task.edit.old)) throw new Error(`${path} lacks "${task.edit.old}". Export the pinned commit.`);
    writeFileSync(path, text.replace(task.edit.old, task.edit.new));
  }
  const answer = await brain.run(...task.brain).catch((error) => String(error.stderr));
  const read = await shell`bash -c ${task.grep.join("\n")}`;
  await shell`git checkout .`;

  const shown = placesIn(answer);
  const has = (fact: string): boolean => (/:\d+$/.test(fact) ? shown.has(fact) : answer.includes(fact));
  const faults = [
    ...task.answer.flatMap((fact) => (has(fact) ? [] : `lacks ${fact}`)),
    ...task.wrong.flatMap((fact) => (has(fact) ? `lists ${fact}` : [])),
  ];
  const characters = { brain: answer.length, grep: read.stdout.length };
  const sizes = `${characters.brain}`.padStart(6) + `${characters.grep}`.padStart(6);
  console.log(`${faults.length ? "MISS" : "ok  "}${sizes}  ${task.repository}: ${task.question} ${faults.join(", ")}`);
  if (show) console.log(answer);
  return { task, faults, characters };
}

/** Every `path:line` in an answer, written out or as a numbered line below its path. */
function placesIn(answer: string): Set<string> {
  const places = new Set<string>();
  let path = "";
  for (const line of answer.split("\n")) {
    const number = /^ *(\d+)(?:-\d+)?(?: |$)/.exec(line)?.[1];
    if (number) places.add(`${path}:${number}`);
    else path = /(?:^| {2})([\w./-]+\.\w+)(?::\d|$| {2})/.exec(line)?.[1] ?? path;
    for (const [place] of line.matchAll(/[\w./-]+\.\w+:\d+/g)) places.add(place);
  }
  return places;
}
