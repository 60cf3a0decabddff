import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createLogger, LogFile } from "../../../server/daemon/logger.ts";
import { createFolder } from "../../support/repository.ts";

test("keeps the newest lines in three files", () => {
  const folder = createFolder();
  const file = new LogFile(join(folder, "server.log"), 4);
  for (let line = 1; line <= 9; line++) file.write(`${line}\n`);
  file.close();
  const contents = readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]);
  expect(Object.fromEntries(contents)).toEqual({
    "server.log": "9\n",
    "server.log.1": "7\n8\n",
    "server.log.2": "5\n6\n",
  });
});

test("an event is one line, with no secret and no control character", () => {
  const lines = [];
  createLogger((line) => lines.push(line), ["sk-1", null]).error("failed", {
    error: "sk-1 at postgres://me:p@ss@db/x\n\u001b[2J\u009b",
  });
  expect(lines).toHaveLength(1);
  expect(lines[0].slice(25)).toBe('error failed error="[hidden] at postgres://me:[hidden]@db/x\\n\\u001b[2J?"\n');
});
