import { join } from "node:path";
import { $ } from "zx/core";
import { judgeTypeScript } from "./oracles/typescript.ts";

export const KINDS = ["function", "type", "field"] as const;

/** What can be named from outside a function. `field` stands for constants and module variables too. */
export interface Definition {
  id: string;
  kind: (typeof KINDS)[number];
  name: string;
  path: string;
  /** Holds the name. */
  line: number;
}

/** A name that the oracle could follow. It has no targets if it means a local, or something outside the repository. */
export interface Occurrence {
  name: string;
  path: string;
  line: number;
  column: number;
  targets: string[];
  /** A `use` must be resolved, and an `import` listed somehow. What is `optional` is right, but need not be found. */
  role: "use" | "import" | "optional";
}

export interface Judgement {
  definitions: Definition[];
  occurrences: Occurrence[];
}

export interface Oracle {
  name: string;
  files: RegExp;
  /** `sample` chooses the definitions that will be scored, for an oracle that is too slow to follow every name. */
  judge(root: string, paths: string[], sample: (all: Definition[]) => Definition[]): Promise<Judgement>;
}

/** Each compiler is driven in its own language. A driver reads paths from stdin, and prints a `Judgement`. */
async function drive(command: string[], driver: string, root: string, paths: string[], names: string[] = []) {
  const program = join(import.meta.dirname, "oracles", driver);
  const { stdout } = await $({ input: paths.join("\n"), quiet: true })`${command} ${program} ${root} ${names}`;
  const judgement: Judgement = JSON.parse(stdout);
  return judgement;
}

export function oraclesWith(python: string): Oracle[] {
  return [
    { name: "TypeScript", files: /\.[cm]?tsx?$/, judge: async (root, paths) => judgeTypeScript(root, paths) },
    {
      name: "javac",
      files: /(?<!module-info)\.java$/,
      judge: (root, paths) => drive(["java"], "Javac.java", root, paths),
    },
    { name: "go/types", files: /\.go$/, judge: (root, paths) => drive(["go", "run"], "types.go", root, paths) },
    {
      name: "libclang",
      files: /\.(?:cc|cpp|h|hpp)$/,
      judge: (root, paths) => drive([python], "libclang.py", root, paths),
    },
    {
      name: "Jedi",
      files: /\.py$/,
      async judge(root, paths, sample) {
        const { definitions } = await drive([python], "python.py", root, paths);
        return drive(
          [python],
          "python.py",
          root,
          paths,
          sample(definitions).map(({ name }) => name),
        );
      },
    },
  ];
}
