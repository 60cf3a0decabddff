import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { createFolder } from "../support/repository.ts";
import { createCodex } from "./codex.ts";
import { FOUND, SEARCH, setUp, testSetUp } from "./set-up.ts";

testSetUp("codex", createCodex);

test("the first request has the tools, though the server takes seconds to start", async () => {
  const { converse } = await setUp("codex", createCodex);
  const bin = createFolder();
  const slowNode = `#!/bin/sh\n[ "$2" = mcp ] && sleep 3\nexec "${process.execPath}" "$@"\n`;
  writeFileSync(join(bin, "node"), slowNode, { mode: 0o755 });
  const { requests, seen } = await converse([SEARCH], { PATH: bin + delimiter + process.env.PATH });
  expect(requests[0].tools.map(({ name }) => name)).toContain("mcp__brain");
  expect(seen).toMatch(FOUND);
});
