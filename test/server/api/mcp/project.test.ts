import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { connectMcp } from "../../../support/mcp.ts";
import { createFolder, createRepository } from "../../../support/repository.ts";
import { createShop } from "../../../support/shop.ts";

const REFUND = { query: "refund" };
const LLAMAS = { "farm.py": "def feed_llamas(): pass\n" };
const urlsOf = (...folders: string[]) => folders.map((folder) => pathToFileURL(folder).href);

describe.each(["2025-06-18", "2026-07-28"])("a client of %s that starts the server in /", (version) => {
  test("is answered from the folder that it has open at the time", async () => {
    const farm = createRepository(LLAMAS, { name: "a farm" });
    const { brain, repository } = createShop();
    let open = [repository.path("src"), repository.path("docs"), "/no/such/folder"];
    const mcp = await connectMcp(brain, "stdio", { version, cwd: "/", roots: () => urlsOf(...open) });
    expect(await mcp.text("search", REFUND)).toContain("docs/refunds.md:");

    open = [repository.root, farm.root];
    expect(await mcp.failure("search", REFUND)).toContain(`Several projects are open: ${open.join(", ")}`);
    expect(await mcp.text("symbol", { name: "feed_llamas", project: farm.root })).toContain("farm.py");

    open = [farm.root];
    expect(await mcp.text("symbol", { name: "feed_llamas" })).toContain("farm.py");
    expect(await mcp.failure("search", { ...REFUND, project: repository.root })).toContain("is outside");
  });

  test("and has no roots names a project in the call, but no other folder", async () => {
    const { brain, repository } = createShop();
    const mcp = await connectMcp(brain, "stdio", { version, cwd: "/" });
    for (const { inputSchema } of mcp.tools) expect(inputSchema.properties).toHaveProperty("project");
    expect(await mcp.failure("search", REFUND)).toMatch(/No project found.*`project`/);
    expect(await mcp.failure("search", { ...REFUND, project: "src" })).toContain("absolute path");
    expect(await mcp.json("create_task", { title: "Round", project: repository.root })).toHaveProperty("id");
    expect((await brain.json(["tasks"])).tasks).toMatchObject([{ title: "Round" }]);

    const papers = createRepository({ "will.txt": "refund" }, { git: false });
    expect(await mcp.failure("search", { ...REFUND, project: papers.root })).toContain("brain init");
    expect(existsSync(papers.path(".claude"))).toBe(false);
  });
});

test("an editor's own folder and its unfilled variable give way to its roots", async () => {
  const { brain, repository } = createShop();
  const options = { cwd: createFolder(), args: ["--path", `\${workspaceFolder}`] };
  const mcp = await connectMcp(brain, "stdio", { ...options, roots: () => urlsOf(repository.root) });
  expect(await mcp.text("search", REFUND)).toContain("docs/refunds.md:");
});

test.each([
  ["is one of the roots", (folder: string) => urlsOf(createFolder(), folder)],
  ["is all there is, since the roots are malformed", () => ["not an address"]],
])("a plain folder is the project if it %s", async (_, roots) => {
  const { brain, repository } = createShop({}, { git: false });
  const open = roots(repository.root);
  const mcp = await connectMcp(brain, "stdio", { roots: () => open });
  expect(await mcp.text("search", REFUND)).toContain("docs/refunds.md:");
});

test("a server that was started in a project keeps to it", async () => {
  const farm = createRepository(LLAMAS);
  const mcp = await connectMcp(createShop().brain, "stdio", { roots: () => urlsOf(farm.root) });
  for (const { inputSchema } of mcp.tools) expect(inputSchema.properties).not.toHaveProperty("project");
  expect(await mcp.text("search", REFUND)).toContain("docs/refunds.md:");
  expect(await mcp.failure("search", { ...REFUND, project: farm.root })).toContain("project: Unknown");
});
