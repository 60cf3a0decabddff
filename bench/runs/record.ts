import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { $ } from "zx/core";
import { groupBy } from "../../server/platform/group-by.ts";
import { inScratchFolder } from "../support/brain.ts";
import { type Definition, definitionsIn, keyOf } from "../support/definitions.ts";
import { copyProject } from "../support/repositories.ts";

export interface Suite {
  files: RegExp;
  /** For `bash`, with the tracers' folder in `TRACERS`. */
  command: string;
}

/** A function that ran, with the repository's lines that called it. */
export interface Ran extends Definition {
  callers: { file: string; line: number }[];
}

const TRACERS = join(import.meta.dirname, "tracers");
const DEPENDENCIES = ["node_modules", ".venv"];
const TIMEOUT = "30m";
const SUMMARY_LINES = 25;

/** Runs the real suite in a copy. A test that fails still shows real calls, so only an empty trace is an error. */
export function record(repository: string, paths: string[], { command }: Suite): Promise<Ran[]> {
  return inScratchFolder(async (scratch) => {
    const root = copyProject(repository, scratch);
    for (const name of DEPENDENCIES.filter((name) => existsSync(join(repository, name)))) {
      symlinkSync(join(repository, name), join(root, name));
    }
    const functions = (await definitionsIn(root, paths)).filter(({ body }) => body);
    for (const [path, own] of groupBy(functions, ({ path }) => path)) instrument(root, path, own);
    const trace = join(scratch, "trace.tsv");
    writeFileSync(trace, "");
    const env = { ...process.env, TRACERS, TRACE_ROOT: root, TRACE_FILE: trace };
    const { stdout } = await $({ cwd: root, env, nothrow: true, timeout: TIMEOUT })`bash -c ${command} 2>&1`;
    console.error(stdout.split("\n").slice(-SUMMARY_LINES).join("\n"));

    const rows = [...new Set(readFileSync(trace, "utf8").split("\n"))];
    const rowsOf = groupBy(rows, (row) => row.split("\t")[0] ?? null);
    const known = new Set(paths);
    const callerIn = (row: string): Ran["callers"] => {
      const [, path = "", line] = /\t(\/.*):(\d+)$/.exec(row) ?? [];
      const file = relative(root, path);
      return known.has(file) ? [{ file, line: Number(line) }] : [];
    };
    const ran = functions.flatMap((each) => {
      const own = rowsOf.get(keyOf(each));
      return own ? { ...each, callers: own.flatMap(callerIn) } : [];
    });
    if (ran.length === 0) throw new Error(`No function of ${repository} ran. Are its dependencies installed?`);
    return ran;
  });
}

/** Starts each function with a call of the tracer, and moves no line. Python needs none, as its runtime reports calls. */
function instrument(root: string, path: string, functions: Definition[]): void {
  if (path.endsWith(".py")) return;
  let text = readFileSync(join(root, path), "utf8");
  if (path.endsWith(".go")) {
    const name = /^package (\w+)/m.exec(text)?.[1] ?? "";
    const tracer = readFileSync(join(TRACERS, "trace.go"), "utf8").replace("package tracer", `package ${name}`);
    // A folder may hold a second package, whose name ends in `_test`, as its files' names then must.
    writeFileSync(join(root, dirname(path), `tracer_of_${name.replace(/(?<!_test)$/, "_package")}.go`), tracer);
  }
  const insertions = functions.flatMap(({ body, ...definition }) => {
    const call = `traceCall(${JSON.stringify(keyOf(definition))})`;
    if (!body) return [];
    if (body.isBlock) return { at: body.start + 1, added: `${call};` };
    return [
      { at: body.start, added: `(${call}, ` },
      { at: body.end, added: ")" },
    ];
  });
  for (const { at, added } of insertions.sort((a, b) => b.at - a.at)) text = text.slice(0, at) + added + text.slice(at);
  writeFileSync(join(root, path), text);
}
