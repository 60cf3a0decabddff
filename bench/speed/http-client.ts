import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Brain } from "../support/brain.ts";
import { installCopy } from "../support/installation.ts";
import { percentile, type Row } from "../support/statistics.ts";
import { layOut } from "./corpus.ts";
import { millisecondsOf } from "./measure.ts";

const OWN_CLIENT = "export function sendToDaemon(";

/** Times `brain symbols` on each file, as it is and with node:http for every request. They take turns. */
export async function compareClients(corpus: string, files: string[], scratch: string): Promise<Row[]> {
  const own = await installCopy(join(scratch, "own"));
  const standard = copyWithNodeHttp(join(scratch, "own"), join(scratch, "standard"));
  const root = await layOut(corpus, files, join(scratch, "project"));
  const commands: Record<string, (file: string) => string[]> = {
    "`node -e 0`": () => ["-e", "0"],
    "`brain symbols`": (file) => [own, "symbols", "--file", file],
    "The same with node:http": (file) => [standard, "symbols", "--file", file],
  };
  const trials = Object.entries(commands).map(([name, argsFor]) => ({ name, argsFor, times: [] as number[] }));
  // The edited copy is the later code, and would replace the other's daemon.
  const brain = new Brain(root, standard);
  await brain.whileRunning(async () => {
    await brain.run("index", ".", "--include-code", "--wait");
    for (const file of files) {
      for (const { argsFor, times } of trials) times.push(await millisecondsOf(() => runNode(argsFor(file), root)));
    }
  });
  return trials.map(({ name, times }) => ({ Command: name, "p50, ms": percentile(times, 0.5).toFixed(1) }));
}

/** Returns the copy's launcher. */
function copyWithNodeHttp(installation: string, copy: string): string {
  cpSync(installation, copy, { recursive: true, verbatimSymlinks: true });
  const path = join(copy, "scripts", "daemon", "http.ts");
  const source = readFileSync(path, "utf8");
  if (!source.includes(OWN_CLIENT)) throw new Error(`${path} has no sendToDaemon to replace`);
  writeFileSync(path, source.replace(OWN_CLIENT, "export const sendToDaemon = send;\nfunction unused("));
  return join(copy, "scripts", "brain.cjs");
}

function runNode(args: string[], cwd: string): void {
  const { status, stderr } = spawnSync(process.execPath, args, { cwd });
  if (status !== 0) throw new Error(`${args.join(" ")} failed: ${stderr}`);
}
