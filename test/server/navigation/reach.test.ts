import { expect, test } from "vitest";
import { explore, SHOP } from "../../support/navigation.ts";

const SERVER = `import express from "express";
import { Cart } from "./cart.ts";
import { checkout } from "./checkout.ts";

const app = express();
function pay(request, response) {
  response.send(checkout(new Cart()));
}
app.post("/pay", pay);
`;

async function lastLines(files) {
  const { get } = await explore(files);
  const lastLine = async (query) =>
    (await get("/symbols/overview", { format: "text", ...query })).text.split("\n").at(-1);
  return { get, lastLine };
}

test("symbol ends with what impact and trace would add, in text with all its parts", async () => {
  const { get, lastLine } = await lastLines({
    ...SHOP,
    "src/server.ts": SERVER,
    "src/idle.ts": "export function idle() {}\n",
  });
  const { nodes, routes, test_files } = await get("/impact", { name: "round" });
  const indirect = nodes.filter(({ depth, in_test_file }) => depth > 1 && !in_test_file);
  expect([indirect.length, routes.length, test_files.length]).toEqual([3, 1, 2]);
  expect(await lastLine({ name: "round" })).toBe(
    "`brain impact` lists 3 indirect dependents, 1 route (POST /pay), " +
      "2 test files (test/cart.test.ts, test/checkout.test.ts) to run. `brain trace` shows how it is reached.",
  );
  for (const query of [
    { name: "round", parts: "source,callers" },
    { name: "prices", access: "read" },
    { name: "idle" },
  ])
    expect(await lastLine(query)).not.toContain("impact");
  expect(await get("/symbols/overview", { name: "round" })).not.toHaveProperty("reach");
});

test("a search that was cut says so, and its counts are the least that there are", async () => {
  const steps = Array.from({ length: 80 }, (_, at) => [
    `step${at + 1}.ts`,
    `import { step${at} } from "./step${at}.ts";\nexport function step${at + 1}() {\n  step${at}();\n}\n`,
  ]);
  const { lastLine } = await lastLines({ "step0.ts": "export function step0() {}\n", ...Object.fromEntries(steps) });
  const line = await lastLine({ name: "step0" });
  expect(line).toMatch(/^`brain impact` lists \d+\+ indirect dependents, and may find more/);
  expect(Number(/\d+/.exec(line)[0])).toBeLessThan(79);
  expect(await lastLine({ name: "step77" })).toMatch(/^`brain impact` lists 2 indirect dependents\. /);
});
