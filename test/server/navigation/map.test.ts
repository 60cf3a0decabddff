import { expect, test } from "vitest";
import { tokensIn } from "../../../server/render/budget.ts";
import { explore } from "../../support/navigation.ts";

const FEATURES = ["invoice", "shipping", "refund", "catalogue", "loyalty"];
const FILES = {
  "store.py": "def unused():\n    pass\n\ndef save(row):\n    pass\n",
  "tests/test_store.py": "from store import save\n\ndef test_save():\n    save(1)\n",
  ...Object.fromEntries(
    FEATURES.map((name) => [`${name}.py`, `from store import save\n\ndef issue_${name}():\n    save(1)\n`]),
  ),
};

const filesIn = ({ files }) => files.map(({ file }) => file);

test("the map starts with what most code uses, and has no tests or ignored files", async () => {
  const { get, post } = await explore(FILES);
  await post("/structure/mark", { file: "loyalty.py", mark: "ignore" });
  expect(filesIn(await get("/map"))).toEqual(["store.py", "catalogue.py", "invoice.py", "refund.py", "shipping.py"]);
  expect((await get("/map", { budget: 95 })).files).toMatchObject([{ file: "store.py", symbols: [{ name: "save" }] }]);
  for (const budget of [1, 30, 120])
    expect(tokensIn((await get("/map", { budget, format: "text" })).text)).toBeLessThanOrEqual(budget);
});

test("around a topic, it starts with what a search finds, then what that uses", async () => {
  const { get } = await explore(FILES);
  expect(
    filesIn(await get("/map", { topic: "refund" }))
      .slice(0, 2)
      .sort(),
  ).toEqual(["refund.py", "store.py"]);
  expect((await get("/map", { topic: "zzqqxx", format: "text" })).text).toMatch(/^No source files around/);
});
