import { readFileSync, statSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CASES, type Case, EXAMPLES, NONSENSE, PROJECTS } from "../../../bench/embedder/cases.ts";
import { calibrate } from "../../../server/providers/provider.ts";
import { tablePath, WordVectors } from "../../../server/providers/word-vectors.ts";
import { parseQuery } from "../../../server/search/query/query.ts";
import { countTerms } from "../../../server/text/term-counts.ts";
import { tokenise } from "../../../server/text/tokens.ts";
import { indexedProject } from "../../support/project.ts";
import { createRepository } from "../../support/repository.ts";

const MODES = ["vector", "hybrid"] as const;

const projectOf = (cases: Case[]) => indexedProject(Object.fromEntries(cases.map(({ path, code }) => [path, code])));

describe("search by meaning, with no set-up", () => {
  test("the cases share no word with their files", () => {
    const shared = [...EXAMPLES, ...CASES].flatMap(({ query, path, code }) =>
      [...parseQuery(query).terms.keys()].filter((term) => tokenise(`${path} ${code}`).includes(term)),
    );
    expect(shared).toEqual([]);
  });

  test("at least 32 of the 40 cases rank first among ten files", async () => {
    const first = { vector: 0, hybrid: 0 };
    for (const cases of PROJECTS) {
      const { brain } = await projectOf(cases);
      for (const mode of MODES) {
        for (const { query, path } of cases) first[mode] += Number((await brain.ranked(query, { mode }))[0] === path);
      }
    }
    expect(first.vector).toBeGreaterThanOrEqual(32);
    expect(first.hybrid).toBeGreaterThanOrEqual(32);
  });

  test("among five files, the examples find theirs and nonsense finds none", async () => {
    const { brain } = await projectOf([...EXAMPLES, ...CASES.slice(0, 3)]);
    for (const mode of MODES) {
      for (const { query, path } of EXAMPLES) expect((await brain.ranked(query, { mode }))[0], query).toBe(path);
      for (const query of NONSENSE) expect(await brain.ranked(query, { mode }), query).toEqual([]);
    }
  });
});

describe("the table", () => {
  const vectors = WordVectors.load();

  test("is at most 8 MB", () => {
    expect(statSync(tablePath()).size).toBeLessThanOrEqual(8_000_000);
  });

  test("gives a text length 1, and one without words zeros", () => {
    for (const text of ["open the file", "qzxvk", "数据库连接", "constructor __proto__"]) {
      expect(Math.hypot(...vectors.embed(countTerms(text)))).toBeCloseTo(1);
      expect(Math.hypot(...vectors.embedQuery(tokenise(text)))).toBeCloseTo(1);
    }
    expect(Math.hypot(...vectors.embed(countTerms("")), ...vectors.embedQuery([]))).toBe(0);
  });

  test("lets an unknown word match itself and not another", () => {
    const query = vectors.embedQuery(tokenise("qzxvk"));
    const scoreOf = (text: string) =>
      vectors.calibrate(vectors.embed(countTerms(text)).reduce((sum, x, axis) => sum + x * (query[axis] ?? 0), 0));
    expect(scoreOf("return qzxvk")).toBeGreaterThan(0.7);
    expect(scoreOf("return wjfph")).toBeLessThan(0.7);
  });

  test("gives the same vectors from memory as from the disk", () => {
    const terms = countTerms("open the file, open qzxvk");
    expect(WordVectors.load(tablePath(), { inMemory: true }).embed(terms)).toEqual(vectors.embed(terms));
  });

  test("is not read after another has taken its place", () => {
    const whole = readFileSync(tablePath());
    const folder = createRepository({ table: whole }, { git: false });
    const loaded = WordVectors.load(folder.path("table"));
    writeFileSync(folder.path("table"), Buffer.from(whole).fill(0, 0, 8));
    expect(() => loaded.embedQuery(["open"])).toThrow("has been replaced");
  });

  test("is refused when it is missing, cut short or altered", () => {
    const whole = readFileSync(tablePath());
    const files = { empty: "", short: whole.subarray(0, 1000), altered: Buffer.from(whole).fill(13, 5000, 5008) };
    const folder = createRepository(files, { git: false });
    for (const name of ["missing", ...Object.keys(files)]) {
      expect(() => WordVectors.load(folder.path(name))).toThrow("Reinstall Brain");
    }
  });
});

test("calibration puts a model's weakest good match at the default threshold", () => {
  const scores = [-1, 0.3, 0.4, 0.5, 0.75, 1].map((cosine) => calibrate(cosine, { unrelated: 0.3, relevant: 0.5 }));
  expect(scores).toEqual([0, 0, 0.35, 0.7, 0.85, 1].map((score) => expect.closeTo(score)));
});
