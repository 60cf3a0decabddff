import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { isLocked } from "../../../../scripts/daemon/lock-holder.ts";
import { createBrain } from "../../../support/brain.ts";
import { connectMcp, TRANSPORTS } from "../../../support/mcp.ts";
import { createRepository } from "../../../support/repository.ts";
import { createShop } from "../../../support/shop.ts";

async function startedShop() {
  const shop = createShop();
  await shop.brain.text(["init"]);
  await shop.brain.text(["start"]);
  return shop;
}

describe.each(TRANSPORTS)("over %s", (transport) => {
  test("tools answer, report progress, and are logged without their arguments", async () => {
    const { brain, repository } = await startedShop();
    const mcp = await connectMcp(brain, transport);
    expect(mcp.tools).toHaveLength(14);

    const progress = [];
    const onprogress = (update) => progress.push(update.progress);
    const indexed = await mcp.json("index_repository", { path: repository.root, name: "Shop" }, { onprogress });
    expect(indexed).toMatchObject({ status: "success", files_indexed: 2, errors: [] });
    expect(progress[0]).toBe(0);
    expect(progress).toEqual([...new Set(progress)].sort((a, b) => a - b));

    const found = await mcp.json("search_code", { query: "cartTotal" });
    expect(found.results[0].file_path).toBe(repository.path("src/cart.ts"));
    expect(await mcp.text("search", { query: "refund" })).toContain("docs/refunds.md:");
    const task = await mcp.json("create_task", { title: "Round totals" });
    expect(await mcp.json("get_task", { task_id: task.id })).toEqual(task);

    const log = () => readFileSync(brain.statePath("logs/server.log"), "utf8");
    await expect.poll(log).toMatch(/tool tool=search_code ms=[\d.]+ .*outcome=ok/);
    expect(log()).not.toContain("cartTotal");
  });

  test("a failure is an error code for an older client, and a result with the same text for a newer one", async () => {
    const { brain } = await startedShop();
    const older = await connectMcp(brain, transport, { version: "2024-11-05" });
    const versions = transport === "sse" ? ["2025-11-25"] : ["2025-11-25", "2026-07-28"];
    const newer = await Promise.all(versions.map((version) => connectMcp(brain, transport, { version })));
    for (const [tool, args, code, words] of [
      ["search_code", { query: "" }, -32602, "query"],
      ["get_task", { task_id: "7" }, -32602, "task_id"],
      ["get_task", { task_id: randomUUID() }, -32000, "Task not found"],
      ["index_repository", { path: `${brain.folder}/none`, name: "x" }, -32000, "Repository path does not exist"],
    ]) {
      const error = await older.call(tool, args).catch((error) => error);
      expect(error).toMatchObject({ code, data: { details: expect.stringContaining(words) } });
      for (const mcp of newer) expect(await mcp.failure(tool, args)).toBe(error.data.details);
    }
    for (const mcp of [older, ...newer]) await expect(mcp.call("nothing")).rejects.toMatchObject({ code: -32601 });
  });

  test("the argument that Gemini CLI adds is passed over, and a misspelt one is named", async () => {
    const mcp = await connectMcp((await startedShop()).brain, transport);
    const added = { wait_for_previous: true };
    expect(await mcp.text("search", { query: "refund", ...added })).toContain("docs/refunds.md:");
    expect(await mcp.json("create_task", { title: "Round", ...added })).toMatchObject({ title: "Round" });
    const failure = await mcp.failure("search", { query: "refund", limt: 1, ...added });
    expect(failure).toContain("limt: Unknown");
    expect(failure).not.toContain("wait_for_previous");
  });

  test("in shared mode, each client reaches its own project", async () => {
    const { brain } = createShop();
    const other = createBrain(createRepository({ "a.py": "def feed_llamas(): pass\n" }).root, brain.env);
    for (const user of [brain, other]) {
      await user.text(["init", "--mode", "shared"]);
      await user.text(["start"]);
    }
    expect(other.runtime().pid).toBe(brain.runtime().pid);
    const connect = (user) => connectMcp(user, transport, { query: `?project_id=${user.runtime().project_id}` });
    expect(await (await connect(other)).text("symbol", { name: "feed_llamas" })).toContain("a.py");
    expect(await (await connect(brain)).failure("symbol", { name: "feed_llamas" })).toContain("feed_llamas");
  });
});

test.each(["http", "sse"])("over %s, a folder outside the project needs the token", async (transport) => {
  const { brain } = await startedShop();
  const args = { path: createRepository({ "a.py": "x = 1\n" }).root, name: "Other" };
  expect(await (await connectMcp(brain, transport)).failure("index_repository", args)).toContain("allowed_roots");
  const owner = await connectMcp(brain, transport, { token: true });
  expect(await owner.json("index_repository", args)).toMatchObject({ files_indexed: 1 });
  await expect(connectMcp(brain, transport, { query: "?project_id=p_none" })).rejects.toThrow(/404|no project/);
});

test("a message that is not JSON-RPC gets the protocol's code", async () => {
  const { base_url } = (await startedShop()).brain.runtime();
  const events = (await fetch(`${base_url}/sse`)).body.getReader();
  const endpoint = /data: (\S+)/.exec(Buffer.from((await events.read()).value).toString())[1];
  const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
  const post = (path, body) => fetch(base_url + path, { method: "POST", headers, body });
  for (const path of ["/mcp", endpoint]) {
    expect((await (await post(path, "{")).json()).error.code).toBe(-32700);
    expect((await (await post(path, '{"a":1}')).json()).error.code).toBe(-32600);
  }
  await events.cancel();
  await expect.poll(async () => (await post(endpoint, "{}")).status).toBe(404);
});

test("open streams do not keep an idle daemon alive", async () => {
  const { brain, repository } = createShop();
  brain.setUserConfig({ idle_exit_minutes: 0.1 });
  await brain.text(["tasks"]);
  await connectMcp(brain, "sse");
  await (await connectMcp(brain, "http", { version: "2026-07-28" })).client.listen({ toolsListChanged: true });
  await expect.poll(() => isLocked(repository.root)).toBe(false);
});

test("the bridge lists its tools without a daemon, starts one for a call, and outlives it", async () => {
  const { brain, repository } = createShop();
  const mcp = await connectMcp(brain, "stdio", { args: ["--tools", "agent"] });
  expect(mcp.tools).toHaveLength(12);
  const alwaysLoaded = mcp.tools.filter((tool) => tool._meta?.["anthropic/alwaysLoad"]);
  expect(alwaysLoaded.map(({ name }) => name)).toEqual(["search", "symbol"]);
  expect(existsSync(repository.path(".claude"))).toBe(false);

  expect(await mcp.text("search", { query: "cartTotal" })).toContain("src/cart.ts");
  await brain.killDaemon();
  expect(await mcp.text("symbol", { name: "cartTotal" })).toContain("prices.reduce");
  await brain.text(["stop"]);
  expect(await mcp.json("create_task", { title: "After a stop" })).toMatchObject({ status: "need to be done" });
});

test("the bridge ends with its client", async () => {
  expect(await createShop().brain.run(["mcp"])).toEqual({ code: 0, stdout: "", stderr: "" });
});
