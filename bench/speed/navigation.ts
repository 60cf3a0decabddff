import type { SymbolRow, SymbolsReply } from "../../server/protocol/navigation.ts";
import type { Brain } from "../support/brain.ts";
import { type Random, shuffled } from "../support/random.ts";
import { percentile } from "../support/statistics.ts";
import { type Figure, millisecondsOf, ripgrep, spread, timeEach } from "./measure.ts";

const GREP_PATTERNS = ["TODO\\(\\w+\\)", "func \\w+Handler\\(", "deadline exceeded", "[Rr]etry\\w*", "0x[0-9a-f]{16}L"];
const FUNCTIONS_SAMPLED = 202;
const IMPACTS = 21;
/** Between two questions, so that long work is well under way when each comes. */
const THINKING_MS = 50;

/** One from each of many files, so that no answer is cached. */
export async function sampleFunctions(brain: Brain, files: string[], random: Random): Promise<SymbolRow[]> {
  const request = brain.connectPooled();
  const sampled: SymbolRow[] = [];
  for (const file of shuffled(files, random)) {
    if (sampled.length >= FUNCTIONS_SAMPLED) break;
    const listed = await request<SymbolsReply>({ path: "/api/v1/symbols", query: { file } }).catch(() => null);
    const callable = listed?.symbols.filter(({ kind }) => kind === "function" || kind === "method") ?? [];
    sampled.push(...shuffled(callable, random).slice(0, 1));
  }
  return sampled;
}

/** As commands, straight after indexing. */
export async function measureFirstAnswers(brain: Brain, [one, other]: SymbolRow[]): Promise<Figure[]> {
  const commands = [["map"], ["callers", `${one?.file}:${one?.line}`], ["impact", `${other?.file}:${other?.line}`]];
  const times = await timeEach(commands, (args) => brain.run(...args));
  return commands.map(([name], at) => ({ work: `The first \`${name}\``, value: times[at] ?? 0, unit: "ms" }));
}

export async function measureCallers(brain: Brain, functions: SymbolRow[]): Promise<Figure[]> {
  const request = brain.connectPooled();
  const times = await timeEach(functions, ({ name, file, line }) =>
    request({ path: "/api/v1/symbols/callers", query: { symbol: name, file, line } }),
  );
  return spread("Callers of a function", times);
}

export async function measureImpact(brain: Brain, functions: SymbolRow[]): Promise<Figure[]> {
  const times = await timeEach(functions.slice(0, IMPACTS), ({ file, line }) => brain.run("impact", `${file}:${line}`));
  return spread("`impact` of a function", times);
}

/** Half of the functions are asked about alone, and half while one client repeats `unused` and another `impact`. */
export async function measureBesideLongWork(brain: Brain, functions: SymbolRow[]): Promise<Figure[]> {
  const request = brain.connectPooled();
  const ask = (path: string, { name, file, line }: SymbolRow): Promise<unknown> =>
    request({ path, query: { name, file, line } });
  const timeHalf = (half: number): Promise<number[]> =>
    timeEach(
      functions.filter((_, position) => position % 2 === half),
      async (row) => ask("/api/v1/symbols/overview", row),
      THINKING_MS,
    );
  const alone = spread("", await timeHalf(0));
  let isDone = false;
  const repeat = async (work: (row: SymbolRow) => Promise<unknown>): Promise<void> => {
    while (!isDone) for (const row of functions.toReversed()) if (!isDone) await work(row);
  };
  const long = [repeat(() => request({ path: "/api/v1/unused" })), repeat((row) => ask("/api/v1/impact", row))];
  const times = await timeHalf(1);
  isDone = true;
  await Promise.all(long);
  return spread("`symbol` while `impact` and `unused` run", times).map((figure, at) => ({
    ...figure,
    beside: { name: "alone", value: alone[at]?.value ?? Number.NaN },
  }));
}

export async function measureGrep(brain: Brain): Promise<Figure> {
  const request = brain.connectPooled();
  const [own, plain]: [number[], number[]] = [[], []];
  for (const pattern of Array(5).fill(GREP_PATTERNS).flat()) {
    own.push(await millisecondsOf(() => request({ path: "/api/v1/grep", query: { pattern } })));
    plain.push(await millisecondsOf(() => ripgrep(brain.root, ["--line-number", pattern])));
  }
  return {
    work: "Grep",
    value: percentile(own, 0.5),
    unit: "ms",
    beside: { name: "ripgrep", value: percentile(plain, 0.5) },
  };
}
