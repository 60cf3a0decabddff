import { execFile } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packageRoot, VERSION } from "../../server/platform/installation.ts";
import { createFolder } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";

const read = (...path) => readFileSync(join(packageRoot(), ...path), "utf8");
const CHECKOUT = 'import { cartTotal } from "./cart";\nexport function checkOut() {\n  return cartTotal([1]);\n}\n';

test.each(readdirSync(join(packageRoot(), "skills")))("every command that %s shows works", async (skill) => {
  const { brain } = createShop({ "src/checkout.ts": CHECKOUT });
  const pages = readdirSync(join(packageRoot(), "skills", skill)).sort();
  const text = pages.map((page) => read("skills", skill, page)).join("\n");
  expect(text).toMatch(new RegExp(`^---\nname: ${skill}\ndescription: .{50,1024}\n---`));
  const commands = [...text.matchAll(/```sh\n(.*?)\s*```/gs)].flatMap(([, block]) => block.split("\n"));
  expect(commands.length).toBeGreaterThan(10);

  const options = { cwd: brain.folder, env: { ...brain.env, PATH: `${join(packageRoot(), "bin")}:${brain.env.PATH}` } };
  for (const command of commands) {
    const { stdout } = await promisify(execFile)("sh", ["-c", command], options);
    expect(stdout, command).toMatch(/\S/);
  }
});

test("bin/brain works through a link, and passes on the exit code", async () => {
  const link = join(createFolder(), "my brain");
  symlinkSync(join(packageRoot(), "bin", "brain"), link);
  expect((await promisify(execFile)(link, ["--version"])).stdout.trim()).toBe(VERSION);
  await expect(promisify(execFile)(link, ["no such command"])).rejects.toThrow("no such command");
});

test("the two manifests are the same, but Claude Code's names no version, so that each commit is an update", () => {
  const { version, ...rest } = JSON.parse(read("plugin.json"));
  expect(JSON.parse(read(".claude-plugin", "plugin.json"))).toEqual(rest);
  expect(version).toBe(VERSION);
});
