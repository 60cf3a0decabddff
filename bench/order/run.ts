import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import { type Definition, keyOf, sharedDefinitionsIn } from "../support/definitions.ts";
import { launcherOption } from "../support/options.ts";
import { seededRandom, shuffled } from "../support/random.ts";
import { type Ask, filesIn, portions, stableSample, withIndexedCopy } from "../support/repositories.ts";
import { type Row, tableOf } from "../support/statistics.ts";

interface Question {
  path: string;
  query: Record<string, string | number>;
  answers: string[];
}

const ROUTES = ["/symbols/callers", "/symbols/callees", "/symbols/overview", "/symbols/tests", "/impact", "/trace"];
/** Each daemon builds its own index, and is asked everything while it is fresh and again when it is warm. */
const DAEMONS = 2;
const ROUNDS = 2;
const TRACE_HOPS = 3;

const program = new Command("bench:order")
  .description("Asks the same questions in shuffled orders, of fresh and of warm daemons, and compares the answers")
  .argument("<repositories...>", "folders of Python, Go, JavaScript or TypeScript")
  .option("--sample <count>", "how many questions in all", integer(1), 500)
  .option("--seed <number>", "of the orders", integer(1), 1)
  .addOption(launcherOption())
  .option("--misses", "list on stderr each question whose answers differ, and where they first do")
  .parse();
const flags = program.opts<{ sample: number; seed: number; launcher: string; misses?: boolean }>();
const random = seededRandom(flags.seed);

const rows: Row[] = [];
for (const [folder, count] of portions(program.args, flags.sample)) {
  const root = realpathSync(folder);
  const questions = await questionsAbout(root, count);
  for (let daemon = 0; daemon < DAEMONS; daemon++) {
    await withIndexedCopy(root, (ask) => askShuffled(ask, questions), flags.launcher);
  }
  const differing = questions.filter(({ answers }) => new Set(answers).size > 1);
  if (differing.length > 0) process.exitCode = 1;
  if (flags.misses) for (const question of differing) console.error(`${basename(root)}\t${differenceIn(question)}`);
  const refused = questions.filter(({ answers }) => answers.every((answer) => /^ "error":/m.test(answer)));
  rows.push({
    Repository: basename(root),
    Questions: questions.length,
    Refused: refused.length,
    Differ: differing.length,
  });
}
console.log(tableOf(rows));

async function questionsAbout(root: string, count: number): Promise<Question[]> {
  const definitions = stableSample(await sharedDefinitionsIn(root, filesIn(root)), Infinity, keyOf);
  const functions = definitions.filter(({ body }) => body);
  const wordsIn = new Map(
    functions.map((each) => {
      const text = readFileSync(join(root, each.path), "utf8").slice(each.body?.start, each.body?.end);
      return [each, new Set(text.split(/\W+/))];
    }),
  );
  /** A function from which names lead to this one, so that a trace may have a path to find. */
  const originOf = (target: Definition, hops: number): Definition => {
    const caller = hops > 0 && functions.find((each) => each !== target && wordsIn.get(each)?.has(target.name));
    return caller ? originOf(caller, hops - 1) : target;
  };
  return Array.from({ length: count }).flatMap((_, number): Question[] => {
    const path = ROUTES[number % ROUTES.length] ?? "";
    const subjects = path === "/trace" || path === "/symbols/callees" ? functions : definitions;
    const subject = subjects[number % subjects.length];
    if (!subject) return [];
    if (path !== "/trace") {
      return [{ path, query: { symbol: subject.name, file: subject.path, line: subject.line }, answers: [] }];
    }
    const origin = originOf(subject, TRACE_HOPS);
    const from = `${origin.path}:${origin.line}`;
    return [
      { path, query: origin === subject ? { from } : { from, to: `${subject.path}:${subject.line}` }, answers: [] },
    ];
  });
}

async function askShuffled(ask: Ask, questions: Question[]): Promise<void> {
  for (let round = 0; round < ROUNDS; round++) {
    for (const { path, query, answers } of shuffled(questions, random)) {
      answers.push(JSON.stringify(await ask(path, query), null, 1));
    }
  }
}

/** Answers that are the same have the same number, in the order in which they were given. */
function differenceIn({ path, query, answers }: Question): string {
  const [one = [], other = []] = [...new Set(answers)].map((answer) => answer.split("\n"));
  const at = one.findIndex((line, position) => line !== other[position]);
  const excerpts = [one, other].map((lines) =>
    lines
      .slice(at, at + 3)
      .join("")
      .replace(/\s+/g, " "),
  );
  return [path, JSON.stringify(query), answers.map((answer) => answers.indexOf(answer)), ...excerpts].join("\t");
}
