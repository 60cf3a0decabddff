import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { $ } from "zx/core";

/** Runs test files with these variables set, and returns those that fail. */
export type Runner = (files: string[], env: Record<string, string>) => Promise<string[]>;

/**
 * How to break the functions of one language. Each sampled function starts with a call that throws if `BROKEN` is its
 * number, and leaves a file of that name in the folder `REACHED`. So the code is edited and compiled only once.
 */
export interface Suite {
  grammar: string;
  /** Captures the `@name` and `@body` of each function that can be named from outside. */
  query: string;
  sources: RegExp;
  tests: RegExp;
  /** What goes before the first statement of a body, which stands at `column`. */
  trap(number: number, column: number): string;
  prepare(root: string, sources: string[], tests: string[]): Promise<Runner>;
}

const TIMEOUT = "10m";

function shell(cwd: string, env: Record<string, string> = {}) {
  return $({ cwd, env: { ...process.env, ...env }, quiet: true, nothrow: true, timeout: TIMEOUT });
}

const PYTHON_TRAP = `import os
broken, reached = os.environ.get("BROKEN"), os.environ.get("REACHED")
def trap(number):
    if reached: os.close(os.open(f"{reached}/{number}", os.O_CREAT))
    if str(number) == broken: raise RuntimeError("broken")
`;

export function pytest(python: string): Suite {
  const definition = "(function_definition name: (_) @name body: (_) @body)";
  const member = `[${definition} (decorated_definition ${definition})]`;
  return {
    grammar: "python",
    query: `(module ${member}) (class_definition body: (_ ${member}))`,
    sources: /^src\/.*\.py$/,
    tests: /(?:^|\/)test_\w+\.py$/,
    trap: (number, column) => `__import__("trap").trap(${number})\n${" ".repeat(column)}`,
    async prepare(root) {
      writeFileSync(join(root, "src/trap.py"), PYTHON_TRAP);
      const flags = ["-q", "--tb=no", "-rfE", "--continue-on-collection-errors"];
      return async (files, env) => {
        const run = shell(root, { ...env, PYTHONPATH: join(root, "src") });
        const { exitCode, stdout } = await run`${python} -m pytest ${flags} ${files}`;
        const failed = files.filter((file) => new RegExp(`^(?:FAILED|ERROR) ${file}\\b`, "m").test(stdout));
        // It names no file when conftest.py cannot be loaded.
        return exitCode !== 0 && failed.length === 0 ? files : failed;
      };
    },
  };
}

/** Mocha's own command stops at a file that cannot be loaded, and cannot leave each file at its first failure. */
const MOCHA_RUNNER = `const Mocha = require("mocha"), fs = require("node:fs"), { BROKEN, REACHED } = process.env;
globalThis.trap = (number) => {
  if (REACHED) fs.writeFileSync(REACHED + "/" + number, "");
  if (String(number) === BROKEN) throw new Error("broken");
};
process.env.NODE_ENV = "test";
(async () => {
  for (const file of process.argv.slice(2)) {
    const mocha = new Mocha({ bail: true, timeout: 5000, reporter: function () {} }).addFile(file);
    const failures = await new Promise((resolve) => mocha.run(resolve)).catch(() => 1);
    if (!failures) fs.writeSync(1, "\\npassed " + file + "\\n");
  }
  process.exit();
})();`;

export const mocha: Suite = {
  grammar: "javascript",
  query: `(program [
    (function_declaration name: (_) @name body: (_) @body)
    (expression_statement (assignment_expression left: (_ property: (_) @name) right: (function_expression body: (_) @body)))])`,
  sources: /^lib\/.*\.js$/,
  tests: /^test\/(?!support\/|fixtures\/).*\.js$/,
  trap: (number) => `globalThis.trap(${number}); `,
  async prepare(root) {
    writeFileSync(join(root, "run-mocha.cjs"), MOCHA_RUNNER);
    return async (files, env) => {
      const { stdout } = await shell(root, env)`${process.execPath} run-mocha.cjs ${files}`;
      return files.filter((file) => !stdout.includes(`\npassed ${file}\n`));
    };
  },
};

const GO_TRAP = `import ("os"; "sync")
var trapsReached sync.Map
func trap(number string) {
	_, isKnown := trapsReached.LoadOrStore(number, true)
	if reached := os.Getenv("REACHED"); !isKnown && reached != "" { os.WriteFile(reached+"/"+number, nil, 0o600) }
	if os.Getenv("BROKEN") == number { panic("broken") }
}`;

export const goTest: Suite = {
  grammar: "go",
  query: "(source_file (_ name: (_) @name body: (block) @body))",
  sources: /^(?!_).*(?<!_test)\.go$/,
  tests: /^(?!_).*_test\.go$/,
  trap: (number) => `trap("${number}"); `,
  async prepare(root, sources, tests) {
    const textOf = (file: string): string => readFileSync(join(root, file), "utf8");
    for (const file of sources) {
      writeFileSync(join(root, dirname(file), "trap.go"), `${/^package \w+/m.exec(textOf(file))}\n${GO_TRAP}`);
    }
    for (const folder of new Set(tests.map(dirname)))
      await $({ cwd: join(root, folder) })`go test -vet=off -c -o tests.bin`;
    // A panic ends the whole program, so each file gets a run of its own.
    return async (files, env) => {
      const failed: string[] = [];
      for (const file of files) {
        const names = textOf(file).match(/(?<=^func )(?:Test|Example)\w*/gm) ?? [];
        const flags = ["-test.failfast", "-test.timeout=60s", `-test.run=^(${names.join("|")})$`];
        const { exitCode } = await shell(join(root, dirname(file)), env)`./tests.bin ${flags}`;
        if (exitCode !== 0) failed.push(file);
      }
      return failed;
    };
  },
};
