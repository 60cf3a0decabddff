import { readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import { $ } from "zx/core";
import { integer } from "../../scripts/cli/options.ts";
import type { ImpactReply } from "../../server/protocol/relations.ts";
import type { RoutesReply } from "../../server/protocol/routes.ts";
import { SUITES } from "../runs/suites.ts";
import { inScratchFolder } from "../support/brain.ts";
import { launcherOption } from "../support/options.ts";
import {
  cached,
  copyProject,
  DEFAULT_CACHE,
  filesIn,
  HIGHEST_LIMIT,
  stableSample,
  withIndexedCopy,
} from "../support/repositories.ts";
import { mean, type Row, tableOf } from "../support/statistics.ts";
import { functionsIn } from "../tests/mutate.ts";
import { pytest } from "../tests/suites.ts";

interface Handler {
  name: string;
  path: string;
  line: number;
  failing: string[];
}

const TARGET = 0.9;
const TIMEOUT = "60m";

const program = new Command("bench:handlers")
  .description("Makes routes' handlers throw, runs the real suite, and scores the test files that `impact` lists")
  .argument("<repositories...>", "folders of Python with a .venv, whose suites bench/runs/suites.ts names")
  .option("--sample <count>", "how many of the handlers that break a test", integer(1), 30)
  .option("--cache <folder>", "keep the failing sets here", DEFAULT_CACHE)
  .addOption(launcherOption())
  .option("--misses", "list on stderr the handlers with no failing file among the first three")
  .parse();
const flags = program.opts<{ sample: number; cache: string; launcher: string; misses?: boolean }>();

const rows: Row[] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) {
  const texts = filesIn(root).flatMap((path) => (path.endsWith(".py") ? readFileSync(join(root, path), "utf8") : []));
  const handlers = await cached(flags.cache, ["handlers", texts], () => breakHandlers(root));
  const breaking = handlers.filter(({ failing }) => failing.length > 0);
  const sample = stableSample(breaking, flags.sample, ({ path, line }) => `${path}:${line}`);
  const results = await withIndexedCopy(
    root,
    async (ask) => {
      const results: { leads: boolean; listed: number[] }[] = [];
      for (const { name, path, line, failing } of sample) {
        const reply = await ask<Partial<ImpactReply>>("/impact", { symbol: name, file: path, line });
        const listed = reply.test_files?.map(({ file }) => file) ?? [];
        const leads = listed.slice(0, 3).some((file) => failing.includes(file));
        if (!leads && flags.misses) console.error(`${name}\t${path}:${line}\t${listed.slice(0, 3)}\tfail: ${failing}`);
        results.push({ leads, listed: failing.map((file) => Number(listed.includes(file))) });
      }
      return results;
    },
    flags.launcher,
  );
  const share = mean(results.map(({ leads }) => Number(leads)));
  if (!(share >= TARGET)) process.exitCode = 1;
  rows.push({
    Repository: basename(root),
    "Handlers that break a test": `${breaking.length} of ${handlers.length}`,
    Sampled: sample.length,
    "One among the first three": share.toFixed(3),
    "Failing files listed": mean(results.flatMap(({ listed }) => listed)).toFixed(3),
  });
}
console.log(tableOf(rows));

async function breakHandlers(repository: string): Promise<Handler[]> {
  const command = SUITES[basename(repository)]?.command ?? program.error(`No suite is known for ${repository}.`);
  const { routes } = await withIndexedCopy(repository, (ask) => ask<RoutesReply>("/routes", { limit: HIGHEST_LIMIT }));
  const places = new Set(routes.map(({ handler }) => `${handler?.file}:${handler?.line}`));
  const paths = [...new Set(routes.flatMap(({ handler }) => (handler?.file.endsWith(".py") ? handler.file : [])))];
  const suite = { ...pytest(""), query: "(function_definition name: (_) @name body: (_) @body)" };
  const handlers = (await functionsIn(repository, paths, suite))
    .filter(({ path, line }) => places.has(`${path}:${line}`))
    .sort((a, b) => b.offset - a.offset);

  return inScratchFolder(async (scratch) => {
    const root = copyProject(repository, scratch);
    symlinkSync(join(repository, ".venv"), join(root, ".venv"));
    for (const [number, { path, offset, column }] of handlers.entries()) {
      const text = readFileSync(join(root, path), "utf8");
      writeFileSync(join(root, path), text.slice(0, offset) + suite.trap(number, column) + text.slice(offset));
    }
    const FAILING_FILE = join(scratch, "failing.json");
    const env = {
      ...process.env,
      TRACERS: import.meta.dirname,
      PYTEST_PLUGINS: "trap",
      PYTHONDONTWRITEBYTECODE: "1",
      FAILING_FILE,
    };
    console.error(
      (await $({ cwd: root, env, nothrow: true, timeout: TIMEOUT })`bash -c ${command} 2>&1`).stdout.slice(-2000),
    );
    const failing: Record<number, string[]> = JSON.parse(readFileSync(FAILING_FILE, "utf8"));
    return handlers.map(({ name, path, line }, number) => ({ name, path, line, failing: failing[number] ?? [] }));
  });
}
