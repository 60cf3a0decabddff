import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { describeTools } from "../../server/api/tools.ts";
import { INDEX_ROOT_HEADER } from "../../server/protocol/daemon.ts";
import { openApp, routesOf } from "../support/app.ts";
import { anyJson, awkwardText, runs, valuesFor } from "../support/fuzz.ts";
import { Repository } from "../support/repository.ts";
import { SHOP } from "../support/shop.ts";

const FILES = {
  ...SHOP,
  "src/cart.test.ts": 'import { cartTotal } from "./cart";\ntest("sums", () => cartTotal([]));\n',
};
/** For the routes that OpenAPI does not describe. */
const OTHER_FIELDS = {
  properties: { input: { properties: { name: { type: "string" } } }, terminal: { enum: [null] }, arguments: {} },
};
/** Only these get the token, so that no random path can open a folder outside the project. */
const NEEDS_TOKEN = /^\/(?:team|shutdown|projects)/;
const ACCEPTS = { accept: "application/json, text/event-stream" };

const repository = new Repository(FILES);
const { root } = repository;
const app = openApp(root);
afterAll(async () => {
  await app.close();
  repository.dispose();
});

const send = (method, path, body?) =>
  app.call(method, path, body, { token: NEEDS_TOKEN.test(path), headers: { [INDEX_ROOT_HEADER]: "1", ...ACCEPTS } });

/** Values that name something real, by field. What an earlier test deleted or filtered out is made again. */
async function knownValues() {
  await expect.poll(async () => (await app.get("/health/status")).body.indexing_in_progress).toBe(false);
  const isIntact = async () => (await send("GET", "/api/v1/symbols/callers?symbol=cartTotal")).body.count === 1;
  if (!(await isIntact())) {
    await send("DELETE", "/index");
    await app.index();
    for (const file of Object.keys(FILES)) await send("POST", "/api/v1/structure/unmark", { file });
    expect(await isIntact()).toBe(true);
  }
  const task = (await send("POST", "/api/v1/tasks", { title: "Known" })).body.id;
  const session = (await send("POST", "/api/v1/sessions", { cwd: root })).body.session_id;
  await send("POST", "/api/v1/buffers", { name: "known", content: "a\nb\n" });
  await send("POST", "/api/v1/vars", { name: "known", value: 1 });
  const [files, symbols, folders] = [Object.keys(FILES), ["cartTotal"], [root, `${root}/src`]];
  return {
    ...{ file: files, symbol: symbols, function: symbols, target: [...files, ...symbols], line: [2], base: ["HEAD"] },
    ...{ from: symbols, to: symbols },
    ...{ cwd: folders, folder_path: folders, path: folders, project_root: folders, project_id: [undefined] },
    ...{
      id: [task, session],
      task_id: [task],
      name: ["known", "search", ...symbols],
      mark: ["test"],
      kind: ["function"],
    },
    ...{ query: ["cart total", "who calls cartTotal"], repository: [undefined], repository_id: [undefined] },
    ...{ languages: ["typescript"], supported_languages: ["typescript"], commit: ["a".repeat(40)], chunk_overlap: [0] },
  };
}

function expectAnswer({ status, body }) {
  expect(status, JSON.stringify(body)).not.toBe(500);
  expect(JSON.stringify(body)).not.toContain("Internal error");
}

function encoded(value): string {
  return encodeURIComponent(typeof value === "string" ? value.toWellFormed() : JSON.stringify(value));
}

// The event stream never ends; the transports' own tests open it.
const routes = routesOf(app.app).filter((route) => route !== "GET /sse");

test.each(routes)("%s answers whatever it is sent", async (route) => {
  const [method, template] = route.replace("ALL", "POST").split(" ");
  const known = await knownValues();
  const described = (await send("GET", "/openapi.json")).body.paths[template.replace(/:(\w+)/, "{$1}")]?.[
    method.toLowerCase()
  ];
  const inQuery = described?.parameters.filter((parameter) => parameter.in === "query");
  const schema =
    described?.requestBody?.content["application/json"].schema ??
    (inQuery && {
      properties: Object.fromEntries(inQuery.map(({ name, schema }) => [name, schema])),
      required: inQuery.flatMap(({ name, required }) => (required ? name : [])),
    });
  const values = valuesFor(schema ?? OTHER_FIELDS, known);
  const steps = valuesFor({ type: "string" }, known, /:(\w+)/.exec(template)?.[1]);

  const property = fc.asyncProperty(values, steps, async (value, step) => {
    const path = template.replace(/:\w+/, () => encoded(step));
    if (method !== "GET") return expectAnswer(await send(method, path, value));
    const given = Object.entries(value ?? {}).filter(([, each]) => each !== undefined);
    expectAnswer(await send(method, `${path}?${given.map((pair) => pair.map(encoded).join("=")).join("&")}`));
  });
  // Each reset has the project indexed again.
  await fc.assert(property, { ...runs(route === "DELETE /index" ? 3 : 60), endOnFailure: true });
});

test.each(describeTools().map(({ listing }) => listing))(
  "the tool $name answers whatever it is sent",
  async ({ name, inputSchema }) => {
    const known = await knownValues();
    let answered = 0;
    const property = fc.asyncProperty(valuesFor(inputSchema, known), async (args) => {
      const reply = await send("POST", `/tools/${name}`, { arguments: args });
      expectAnswer(reply);
      if (reply.status === 200) answered++;
    });
    await fc.assert(property, { ...runs(60), endOnFailure: true });
    expect(answered).toBeGreaterThan(0);
  },
);

test("MCP answers any message", async () => {
  const method = fc.oneof(fc.constantFrom("initialize", "ping", "tools/list", "tools/call"), awkwardText);
  const params = fc.oneof(anyJson, fc.record({ name: fc.constantFrom("search", "nothing"), arguments: anyJson }));
  const message = fc.record({ jsonrpc: fc.constant("2.0"), id: fc.oneof(fc.nat(), anyJson), method, params });
  const property = fc.asyncProperty(fc.oneof(message, fc.array(message), anyJson), async (body) => {
    expectAnswer(await send("POST", "/mcp", body));
  });
  await fc.assert(property, { ...runs(100), endOnFailure: true });
});
