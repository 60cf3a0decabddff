import { Client, SSEClientTransport, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { noteUse } from "./commands.ts";
import { request } from "./routes.ts";
import type { User } from "./user.ts";

async function connected(user: User, door: string, work = async (_client: Client, _tools) => {}, version?: string) {
  const client = new Client({ name: "test", version: "1" }, version ? { supportedProtocolVersions: [version] } : {});
  try {
    await client.connect(transportOf(user, door));
    const { tools } = await client.listTools();
    for (const { name } of tools) user.facts.add(door, "lists", name);
    if (door.startsWith("brain")) noteUse(user, door.slice("brain ".length));
    await work(client, tools);
  } finally {
    await client.close();
  }
}

function transportOf(user: User, door: string) {
  if (door === "/mcp") return new StreamableHTTPClientTransport(new URL(door, user.known.url));
  if (door === "/sse") return new SSEClientTransport(new URL(door, user.known.url));
  const args = [
    user.launcher,
    ...door
      .split(" ")
      .slice(1)
      .map((word) => user.fill(word)),
  ];
  return new StdioClientTransport({
    command: process.execPath,
    args,
    cwd: user.project.root,
    env: user.env,
    stderr: "ignore",
  });
}

/** Returns the reply's text. */
async function call(user: User, client: Client, name: string, args: object, pins = "", door = "tool"): Promise<string> {
  const step = `${door} ${name} ${JSON.stringify(args)}`;
  const result = await client
    .callTool({ name, arguments: JSON.parse(user.fill(JSON.stringify(args))) })
    .catch((error) => error);
  user.facts.add(step, "outcome", result.code ?? (result.isError ? "error" : "ok"));
  if (!result.content || result.isError) return "";
  for (const argument of Object.keys(args)) user.facts.add(`tool ${name} ${argument}`, "used", true);
  const { text } = result.content[0];
  user.facts.addShape(`tool ${name}`, { content: result.content, structuredContent: result.structuredContent });
  if (result.structuredContent) user.facts.add(step, "text is JSON", text.startsWith("{"));
  user.pin(step, result.structuredContent, pins);
  return text;
}

export async function useTools(user: User): Promise<void> {
  await connected(user, "brain mcp", async (client, tools) => {
    for (const { name, inputSchema, outputSchema, annotations } of tools) {
      for (const [argument, schema] of Object.entries(inputSchema.properties ?? {})) {
        user.facts.addArgument(`tool ${name} ${argument}`, schema, inputSchema.required?.includes(argument));
      }
      if (outputSchema) user.facts.addPromisedShape(`tool ${name}, output schema`, outputSchema);
      user.facts.add(`tool ${name}`, "only reads", annotations?.readOnlyHint);
    }
    await callEach(user, (name, args, pins) => call(user, client, name, args, pins));
  });
  for (const door of ["brain mcp --tools all -p $root", "brain mcp --url $url", "/mcp", "/sse"]) {
    await connected(user, door, async (client) => void (await call(user, client, "list_tasks", {}, "", door)));
  }
  await connected(user, "brain mcp --tools agent --path $root", async (_, tools) => {
    const isListed = tools.some(({ name }) => name === "search_code" || name === "index_repository");
    user.facts.add("brain mcp --tools agent", "lists the repository tools", isListed);
  });
  // Older clients get failures as JSON-RPC errors, and act on their codes.
  const failures = async (client: Client) => {
    await call(user, client, "search_code", {}, "", "2025-06-18");
    await call(user, client, "get_task", { task_id: UNKNOWN_ID }, "", "2025-06-18");
    await call(user, client, "nonsense", {}, "", "2025-06-18");
  };
  await connected(user, "/mcp", failures, "2025-06-18");
  await request(user, "POST /tools/symbol", { arguments: { name: "round" } });
  await request(user, "POST /tools/nonsense", {});
  await request(user, "POST /messages?sessionId=nowhere", {});
}

const UNKNOWN_ID = "00000000-0000-4000-8000-000000000000";

/** Each tool with only what it requires, which shows that it requires no more, and then with every argument. */
async function callEach(user: User, call): Promise<void> {
  async function says(name: string, args: object, words: string): Promise<void> {
    user.facts.add(`tool ${name} ${JSON.stringify(args)}`, `says ${words}`, (await call(name, args)).includes(words));
  }
  await says("search", { query: "refund" }, "docs/refunds");
  await says("search", { terms: "cart total", pattern: "round" }, "Math.round");
  await call("search", { query: "$1000", limit: 50, budget: 20_000 });
  await says(
    "search",
    { query: "round", limit: 1, paths: ["test"], type: "test", mode: "bm25", full: true, budget: 999 },
    "cart.test.ts",
  );
  await says("symbol", { name: "round" }, "Math.round");
  await says("symbol", { name: "total", file: "src/cart.ts", line: 9, budget: 20_000 }, "const sum");
  await call("symbol", { name: "nowhere" });
  await call("symbol", {});
  await call("impact", {});
  await call("impact", { base: "HEAD" });
  await says("impact", { symbol: "total", file: "src/cart.ts", line: 9, depth: 1, budget: 20_000 }, "checkout");
  await says("map", {}, "src/");
  await says("map", { topic: "cart", budget: 20_000 }, "src/cart.ts");
  await call("annotate", { target: "src/cart.ts::total", line: 3, note: "$10000" });
  await call("annotate", { target: "src/cart.ts::total", line: 3, note: "" });
  await call("annotate", { target: "src/Till.cs", mark: "custom" });

  await call("create_task", { title: "Ship" }, "status");
  const texts = { title: "$200", description: "$2000", notes: "$5000" };
  user.known.task = JSON.parse((await call("create_task", { ...texts, planning_references: ["a.md"] })) || "{}").id;
  await call("update_task", { task_id: "$task" }, "status");
  await call(
    "update_task",
    { task_id: "$task", ...texts, status: "in-progress", branch: "mcp", commit: "a".repeat(40) },
    "status branch",
  );
  await call("get_task", { task_id: "$task" }, "status");
  await call("get_task", { task_id: UNKNOWN_ID });
  await call("list_tasks", {}, "tasks.length");
  await call("list_tasks", { status: "in-progress", branch: "mc", limit: 100 }, "total_count");

  await call("index_repository", { path: "$root", name: "shop" }, "files_indexed");
  const indexed = await call("index_repository", { path: "$root", name: "shop", force_reindex: true });
  user.known.repository = JSON.parse(indexed || "{}").repository_id;
  await call("search_code", { query: "refund" }, "results.length");
  await call(
    "search_code",
    { query: "refund", repository_id: "$repository", file_type: "cs", directory: "src", limit: 1 },
    "results.0.file_path",
  );
}
