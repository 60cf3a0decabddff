import { BrainError } from "../platform/errors.ts";
import type { CodeAge } from "../platform/installation.ts";
import { parseJsonObject } from "../platform/json.ts";
import { stateFilesIn } from "../platform/paths.ts";
import { readStateFile } from "../platform/state-file.ts";
import type { Settings } from "./settings.ts";

export const RUNTIME_SCHEMA_VERSION = 1;

export interface LaunchOptions {
  /** Started on demand rather than by `brain start`, so it exits when idle. */
  automatic: boolean;
  /** Settings given on the command line. */
  flags: Partial<Settings>;
}

/** runtime.json: how to reach a running daemon. The optional fields are Brain's own, and absent from older tools' files. */
export interface Runtime {
  schema_version: typeof RUNTIME_SCHEMA_VERSION | "1.0";
  mode: Settings["mode"];
  /** Null in the shared daemon's own file. */
  project_root: string | null;
  project_id: string | null;
  instance_id: string;
  base_url: string;
  bind_host: string;
  port: number;
  pid: number;
  started_at: string;
  token?: string;
  version?: string;
  /** Earlier releases replace a daemon whose `build` is before the time of their own bundle, so it is never that. */
  build?: number;
  /** Absent from those releases' files. */
  code?: CodeAge;
  /** Repeated when a newer Brain restarts the daemon. */
  launch?: LaunchOptions;
  /** What the daemon runs with, so that a command whose environment asks for something else can be told. */
  backends?: Pick<Settings, "store" | "embedding_provider" | "embedding_model" | "summary_provider">;
}

/** Throws on a schema version that this Brain does not know: such a file belongs to someone else, and is left alone. */
export function readRuntime(stateFolder: string): Runtime | "missing" | "corrupt" {
  const path = stateFilesIn(stateFolder).runtime;
  const bytes = readStateFile(path);
  if (!bytes) return "missing";
  const fields = parseJsonObject(bytes.toString());
  if (fields?.schema_version === undefined) return "corrupt";
  if (fields.schema_version !== RUNTIME_SCHEMA_VERSION && fields.schema_version !== "1.0") {
    throw new BrainError(
      "conflict",
      `${path} has schema version ${JSON.stringify(fields.schema_version).slice(0, 40)}, and this Brain reads version ` +
        `${RUNTIME_SCHEMA_VERSION}. Update Brain, or stop the program that wrote the file and delete it.`,
    );
  }
  return isRuntime(fields) ? fields : "corrupt";
}

// Checked by hand: loading the schema library would cost more than the rest of a warm command.
function isRuntime(fields: object): fields is Runtime {
  const { instance_id, base_url, pid, token = "", version = "" }: Partial<Record<keyof Runtime, unknown>> = fields;
  const hasTexts = [instance_id, base_url, token, version].every((value) => typeof value === "string");
  return hasTexts && Number.isInteger(pid);
}

export interface DaemonOptions extends LaunchOptions {
  /** A project's own daemon, the user's shared one, or `brain serve`. */
  kind: "project" | "shared" | "serve";
  /** The project to open. Only `serve` may have none. */
  root: string | null;
  /** Runs in the user's terminal, and logs there too. */
  foreground: boolean;
}

/** What the daemon's bundle exports to commands that run server code in their own process. */
export interface DaemonEntry {
  /** Resolves once it is listening, and ends the process when it stops. */
  runDaemon(options: DaemonOptions): Promise<Runtime>;
  /** Rejects, with the fix, if a configured provider cannot work. */
  checkProviders(settings: Settings): Promise<string[]>;
  /** Describes the PostgreSQL server, or rejects with the fix. */
  checkDatabase(settings: Settings): Promise<string>;
}

/** The daemon's exit code when another one holds its lock. */
export const EXIT_ALREADY_RUNNING = 75;
