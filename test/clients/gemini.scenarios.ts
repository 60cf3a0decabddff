import { expect, test } from "vitest";
import { createGemini } from "./gemini.ts";
import { FOUND, setUp, testSetUp } from "./set-up.ts";

testSetUp("gemini", createGemini);

test("a call is answered with the argument that the client adds, and a misspelt one is named", async () => {
  const { converse } = await setUp("gemini", createGemini);
  const { requests, seen } = await converse([
    { name: "search", input: { query: "refund", wait_for_previous: true } },
    { name: "search", input: { query: "cart", limt: 1, wait_for_previous: false } },
  ]);
  const search = requests[0].tools[0].functionDeclarations.find(({ name }) => name === "mcp_brain_search");
  expect(search.parametersJsonSchema.properties).toHaveProperty("wait_for_previous");
  expect(seen).toMatch(FOUND);
  expect(seen).toContain("Invalid params for search. limt: Unknown");
});
