import { rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { stateFolderOf } from "../../server/platform/paths.ts";
import type { SymbolRow } from "../../server/protocol/navigation.ts";
import type { QueryReply } from "../../server/protocol/search.ts";
import type { Brain } from "../support/brain.ts";
import { percentile } from "../support/statistics.ts";
import { type Figure, millisecondsOf, ripgrep, timeEach } from "./measure.ts";
import type { Guesses } from "./searches.ts";

const MAX_HOLDERS = 50;

interface Question {
  args: string[];
  /** The part of a reply that is compared. */
  gist(reply: string): unknown;
}

export interface EarlySample {
  functions: SymbolRow[];
  searches: Guesses[];
  /** How many names are asked about. `symbol` gets a fifth as many, and so do searches. */
  count: number;
}

/** Asks each question of the whole index, and then with no daemon and no index. It leaves neither. */
export async function measureEarly(brain: Brain, wholeSeconds: number, sample: EarlySample): Promise<Figure[]> {
  const holders = (name: string): number => ripgrep(brain.root, ["-lwF", name]).split("\n").length - 1;
  const functions: SymbolRow[] = [];
  for (const row of sample.functions) {
    if (functions.length < sample.count && holders(row.name) <= MAX_HOLDERS) functions.push(row);
  }
  const scans = await timeEach(functions.slice(0, 5), ({ name }) => holders(name));
  const about =
    (command: string) =>
    ({ name, file, line }: SymbolRow): Question => ({
      args: [command, name, "--file", file, "--line", String(line)],
      gist: JSON.parse,
    });
  const search = ({ query, terms, pattern }: Guesses): Question => ({
    args: ["search", query, "--terms", terms, "--pattern", pattern],
    gist(reply) {
      const [first] = (JSON.parse(reply) as QueryReply).results;
      return first && [first.metadata.path, first.metadata.start_line];
    },
  });
  const fewer = Math.ceil(sample.count / 5);
  const kinds = new Map([
    ["`callers`", functions.map(about("callers"))],
    ["`symbol`", functions.slice(0, fewer).map(about("symbol"))],
    ["`search`, its first hit", sample.searches.slice(0, fewer).map(search)],
  ]);
  const ask = async ({ args, gist }: Question): Promise<unknown> => {
    const reply = await brain.run(...args, "--json").catch(() => null);
    return reply && gist(reply);
  };

  const finals = new Map<Question, unknown>();
  for (const question of [...kinds.values()].flat()) finals.set(question, await ask(question));
  const figures: Figure[] = [{ work: "One scan of ripgrep", value: percentile(scans, 0.5) / 1000, unit: "s" }];
  for (const [kind, questions] of kinds) {
    const times: number[] = [];
    let equal = 0;
    for (const question of questions) {
      await forget(brain);
      let answer: unknown;
      times.push(await millisecondsOf(async () => (answer = await ask(question))));
      if (answer && isDeepStrictEqual(answer, finals.get(question))) equal++;
      else console.error(`Differs after ${Math.round(times.at(-1) ?? 0)} ms: ${question.args.join(" ")}`);
    }
    const beside = { name: "the whole index", value: wholeSeconds };
    for (const rank of [50, 95]) {
      const value = percentile(times, rank / 100) / 1000;
      figures.push({ work: `From nothing to ${kind}, p${rank}`, value, unit: "s", beside });
    }
    const asked = { name: "asked", value: questions.length };
    figures.push({ work: `${kind}: equal to the final answer`, value: equal, unit: "", beside: asked });
  }
  await forget(brain);
  return figures;
}

async function forget(brain: Brain): Promise<void> {
  await brain.run("stop");
  for (const suffix of ["", "-wal", "-shm"])
    rmSync(join(stateFolderOf(brain.root), `index.db${suffix}`), { force: true });
}
