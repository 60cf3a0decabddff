import type { Runtime } from "../../server/config/runtime.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { findProjectRoot } from "../../server/platform/project-root.ts";
import { type ApiRequest, Connection, ConnectionError } from "./connection.ts";
import { findDaemon, isOutdated } from "./discover.ts";
import type { StartPolicy } from "./launch.ts";

export interface ClientOptions {
  /** `--url`. Without it, `DOC_SERVE_URL`; without that, the project's daemon. */
  url?: string;
  /** Any folder of the project; the current one by default. */
  cwd?: string;
  /** When `askBrain` may start a daemon; `always` by default. */
  policy?: StartPolicy;
  /** Told of whatever was done besides the request, such as a start or a recovery. */
  notify?(message: string): void;
  /** Called before each attempt, with the server that it goes to. */
  onConnect?(connection: Connection): void;
}

/**
 * Sends a request, having initialised the project and started its daemon if that is needed and allowed.
 * If the daemon goes away, it starts another and tries once more.
 */
export async function askBrain<Reply>(request: ApiRequest, options: ClientOptions = {}): Promise<Reply> {
  const attempt = async (): Promise<Reply> => {
    const connection = await connect(options.policy ?? "always", options);
    request.signal?.throwIfAborted();
    options.onConnect?.(connection);
    return connection.request(request);
  };
  try {
    return await attempt();
  } catch (error) {
    const repeatable = request.repeatable ?? (request.method ?? (request.body ? "POST" : "GET")) === "GET";
    if (error instanceof ConnectionError && (error.refused || repeatable)) return attempt();
    throw error;
  }
}

export async function connect(policy: StartPolicy, options: ClientOptions = {}): Promise<Connection> {
  const { url = process.env.DOC_SERVE_URL, cwd = ".", notify = (): void => {} } = options;
  if (url) return connectByUrl(url, cwd);
  const root = findProjectRoot(cwd);
  let runtime = await findDaemon(root);
  if (!runtime || !isOwnProcess(runtime.pid) || isOutdated(runtime)) {
    const { ensureDaemon } = await import("./launch.ts");
    ({ runtime } = await ensureDaemon(root, { policy, notify, automatic: true, flags: {} }));
  }
  for (const message of unmetRequests(runtime)) notify(message);
  return Connection.to(runtime);
}

/** Settings that this command's environment asks for and that the daemon, started earlier, does not have. */
export function unmetRequests({ backends, mode }: Runtime): string[] {
  return Object.entries(backends ?? {}).flatMap(([name, running]) => {
    const isOllamaModel = name === "embedding_model" && backends?.embedding_provider === "ollama";
    const variables = [`BRAIN_${name.toUpperCase()}`, ...(isOllamaModel ? ["OLLAMA_EMBEDDING_MODEL"] : [])];
    const variable = variables.find((variable) => process.env[variable]?.trim());
    const wanted = variable && process.env[variable]?.trim();
    if (!wanted || wanted === String(running)) return [];
    const stop = mode === "shared" ? "`brain stop` in each project that shares it" : "`brain stop`";
    return `${variable}=${wanted} has no effect: the running daemon has ${name} ${running ?? "unset"}. Run ${stop}, and try again.`;
  });
}

/** Anyone can read the instance id from /health, and repeat it on that port after a crash. The slow path asks the lock. */
function isOwnProcess(pid: number): boolean {
  try {
    // Signal 0 only asks.
    return pid > 0 && process.kill(pid, 0);
  } catch {
    return false;
  }
}

async function connectByUrl(url: string, cwd: string): Promise<Connection> {
  if (!URL.canParse(url) || !/^https?:/i.test(url)) {
    throw new BrainError("invalid", `${url} is not a server's URL. Give one such as http://127.0.0.1:3000.`);
  }
  const token = process.env.BRAIN_TOKEN?.trim();
  const own = token ? null : await ownDaemon(cwd).catch(() => null);
  return own && own.base_url === new URL(url).origin ? Connection.to(own) : new Connection(url, token);
}

/** A URL that leads to the project's own daemon needs no BRAIN_TOKEN. */
async function ownDaemon(cwd: string): Promise<Runtime | null> {
  return findDaemon(findProjectRoot(cwd));
}
