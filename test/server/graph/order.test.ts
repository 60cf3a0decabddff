import fc from "fast-check";
import { expect, it } from "vitest";
import { CallGraph } from "../../../server/graph/call-graph.ts";
import { locatedSymbols } from "../../../server/store/code-index.ts";
import { graphOf } from "../../support/call-graph.ts";
import { runs } from "../../support/fuzz.ts";

const FILES = 4;
const file = fc.nat(FILES - 1);

/** Files that pass on each other's names, inherit from each other and return each other's results, in cycles. */
const module = fc.record({ passesOn: fc.array(file, { maxLength: 3 }), takesFrom: file, base: file, next: file });

function textOf({ passesOn, takesFrom, base, next }, own) {
  const names = [...new Set([base, next])]
    .filter((other) => other !== own)
    .flatMap((other) => [`C${other}`, `make${other}`]);
  return `${passesOn.map((other) => `export * from "./m${other}";`).join("\n")}
import { ${names.join(", ")} } from "./m${takesFrom}";
export class C${own} ${base === own ? "" : `extends C${base}`} { go${own % 2}() {} }
export function make${own}(a) { if (a) return make${next}(); return new C${own}(); }
export function use${own}() { make${next}().go0(); make${base}().go1(); }`;
}

it("an answer does not depend on the questions before it", async () => {
  const order = fc.shuffledSubarray([...Array(4 * FILES).keys()], { minLength: 4 * FILES });
  await fc.assert(
    fc.asyncProperty(fc.array(module, { minLength: FILES, maxLength: FILES }), order, async (modules, positions) => {
      const files = Object.fromEntries(modules.map((each, own) => [`m${own}.ts`, textOf(each, own)]));
      const { project, graph } = await graphOf(files);
      const symbols = Object.keys(files).flatMap((path) => locatedSymbols(project.index, path));
      const answer = (asked, symbol) => [asked.callees(symbol), asked.uses(symbol), asked.subtypes(symbol)];
      for (const symbol of positions.map((position) => symbols[position])) {
        expect(answer(graph, symbol)).toEqual(answer(new CallGraph(project.index), symbol));
      }
    }),
    runs(60),
  );
});

it("a name is found through a cycle of re-exports from either side", async () => {
  const { graph, symbol } = await graphOf({
    "left.ts": 'export * from "./right";\nexport * from "./leaf";',
    "right.ts": 'export * from "./left";',
    "leaf.ts": "export function leaf() {}",
    "a.ts": 'import { leaf } from "./left";\nfunction a() { leaf(); }',
    "b.ts": 'import { leaf } from "./right";\nfunction b() { leaf(); }',
  });
  expect(["a", "b"].map((name) => graph.callees(symbol(name))[0].confidence)).toEqual(["resolved", "resolved"]);
});
