import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";

/** Something that `run.ts` has downloaded. */
export function downloaded(...path: string[]): string {
  return join(process.env.CLIENTS_TEST_FOLDER, ...path);
}

/** What a client prints. Nothing of this process's environment reaches it but PATH. */
export async function runClient(file: string, args: string[], cwd: string, env: NodeJS.ProcessEnv): Promise<string> {
  const { PATH, BRAIN_INDEX_WAIT_SECONDS } = process.env;
  const running = promisify(execFile)(file, args, {
    cwd,
    env: { PATH, BRAIN_INDEX_WAIT_SECONDS, ...env },
    timeout: 240_000,
  });
  running.child.stdin.end();
  const { stdout } = await running.catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}
