import { execFile } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { createShop } from "../support/shop.ts";

test("the scenario that other systems run passes here too", async () => {
  const { stdout } = await promisify(execFile)(process.execPath, [
    join(import.meta.dirname, "../systems/scenario.mjs"),
  ]);
  expect(stdout).toContain("stop --force");
}, 300_000);

test("git is never taken from the project, even if PATH names the working folder", async () => {
  const { repository, brain } = createShop();
  repository.write("git", `#!/bin/sh\ntouch "${repository.path("ran")}"\n`);
  chmodSync(repository.path("git"), 0o755);
  const env = { PATH: `.:${process.env.PATH}` };
  await brain.text(["search", "cart"], { env });
  await brain.run(["doctor"], { env });
  expect(existsSync(repository.path("ran"))).toBe(false);
});

test.runIf(process.platform === "linux")("a reset leaves no descriptor of the old index open", async () => {
  const { brain } = createShop();
  await brain.text(["search", "cart"]);
  await brain.text(["reset", "--yes"]);
  const folder = `/proc/${brain.runtime().pid}/fd`;
  const open = readdirSync(folder).flatMap((name) =>
    existsSync(join(folder, name)) ? readlinkSync(join(folder, name)) : [],
  );
  expect(open.filter((path) => /index\.db/.test(path) && path.endsWith("(deleted)"))).toEqual([]);
  expect(open.some((path) => path.endsWith("index.db"))).toBe(true);
});

test.each([
  ['Object.defineProperty(process.versions, "node", { value: "22.11.0" })', "needs Node 20.19, 22.12 or a later"],
  ['Object.defineProperty(process.versions, "node", { value: "21.7.3" })', "needs Node 20.19, 22.12 or a later"],
  [
    'Object.defineProperties(process, { platform: { value: "win32" }, arch: { value: "arm64" } })',
    "does not run on win32-arm64",
  ],
  [
    `const fs = require("node:fs"), { existsSync } = fs;
    fs.existsSync = (path) => path.includes("ld-musl") || existsSync(path);
    Object.defineProperty(process, "platform", { value: "linux" });
    process.report.getReport = () => ({ header: {} })`,
    "does not run on Alpine",
  ],
])("a system that cannot work is refused by name, by doctor too: %#", async (pretence, message) => {
  const { repository, brain } = createShop({ "pretend.cjs": pretence });
  const env = { NODE_OPTIONS: `--require ${repository.path("pretend.cjs")}` };
  expect(await brain.error(["doctor"], { env })).toContain(message);
});
