import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { TOOL_REFERENCE_PATH, toolReference } from "../../tools/tool-reference.ts";

test("docs/tools.md is current: `npm run docs:tools` writes it", () => {
  expect(readFileSync(TOOL_REFERENCE_PATH, "utf8")).toBe(toolReference());
});
