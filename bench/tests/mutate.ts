import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Language, Parser, Query } from "web-tree-sitter";
import { inScratchFolder } from "../support/brain.ts";
import { filesIn, stableSample } from "../support/repositories.ts";
import type { Suite } from "./suites.ts";

interface SampledFunction {
  name: string;
  path: string;
  line: number;
  /** Of its first statement. */
  offset: number;
  column: number;
}

export interface Mutations {
  /** The test files that pass while nothing is broken. */
  passing: string[];
  functions: (SampledFunction & { failing: string[] })[];
}

/** Makes each sampled function throw in turn, in a copy of the repository, and runs its real tests. */
export async function mutate(repository: string, suite: Suite, count: number): Promise<Mutations> {
  const files = filesIn(repository);
  const [sources, tests] = [
    files.filter((path) => suite.sources.test(path)),
    files.filter((path) => suite.tests.test(path)),
  ];
  const all = await functionsIn(repository, sources, suite);
  const sample = stableSample(all, count, ({ path, line }) => `${path}:${line}`).sort((a, b) => b.offset - a.offset);

  return inScratchFolder(async (scratch) => {
    const root = join(scratch, "copy");
    cpSync(repository, root, { recursive: true });
    for (const [number, { path, offset, column }] of sample.entries()) {
      const text = readFileSync(join(root, path), "utf8");
      writeFileSync(join(root, path), text.slice(0, offset) + suite.trap(number, column) + text.slice(offset));
    }
    const run = await suite.prepare(root, sources, tests);

    // A file that never reaches a function cannot fail for it, and need not be run again.
    const reached = new Map<string, string[]>();
    for (const [position, file] of tests.entries()) {
      const REACHED = join(scratch, `reached-${position}`);
      mkdirSync(REACHED);
      if ((await run([file], { REACHED })).length === 0) reached.set(file, readdirSync(REACHED));
    }
    const passing = [...reached.keys()];
    console.error(
      `${passing.length} of ${tests.length} test files pass; left out: ${tests.filter((file) => !reached.has(file))}`,
    );
    const functions: Mutations["functions"] = [];
    for (const [number, sampled] of sample.entries()) {
      const reaching = passing.filter((file) => reached.get(file)?.includes(String(number)));
      const failing = reaching.length > 0 ? await run(reaching, { BROKEN: String(number) }) : [];
      console.error(`${sampled.name}: ${reaching.length} files reach it, ${failing.length} fail`);
      functions.push({ ...sampled, failing });
    }
    return { passing, functions };
  });
}

/** Found by the grammar alone, so that a function which Brain lacks is a miss. */
export async function functionsIn(root: string, paths: string[], suite: Suite): Promise<SampledFunction[]> {
  await Parser.init();
  const wasm = `@vscode/tree-sitter-wasm/wasm/tree-sitter-${suite.grammar}.wasm`;
  const grammar = await Language.load(createRequire(import.meta.url).resolve(wasm));
  const parser = new Parser().setLanguage(grammar);
  const query = new Query(grammar, suite.query);
  return paths.flatMap((path) => {
    const tree = parser.parse(readFileSync(join(root, path), "utf8"));
    return (tree ? query.matches(tree.rootNode) : []).flatMap(({ captures }) => {
      const [name, body] = ["name", "body"].map((part) => captures.find((each) => each.name === part)?.node);
      const first = body?.namedChildren.find((child) => child?.type !== "comment");
      // A body on the line of its header is a stub, such as an overload's.
      if (!name || !first || first.text === "..." || first.startPosition.row === name.startPosition.row) return [];
      const { startIndex: offset, startPosition } = first;
      return { name: name.text, path, line: name.startPosition.row + 1, offset, column: startPosition.column };
    });
  });
}
