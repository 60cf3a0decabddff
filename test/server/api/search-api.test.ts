import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { projectIdOf } from "../../../server/platform/paths.ts";
import { SEARCH_MODES } from "../../../server/protocol/search.ts";
import { createTestApp, openApp, routesOf, type TestApp } from "../../support/app.ts";
import { createRepository, Repository } from "../../support/repository.ts";
import { pathsOf, SHOP } from "../../support/shop.ts";

afterEach(() => vi.unstubAllEnvs());

describe("an indexed project", () => {
  let repository: Repository;
  let app: TestApp;
  beforeAll(async () => {
    repository = new Repository({
      ...SHOP,
      "src/pay.py": "def refund(order: int) -> bool:\n    return True\n",
      "src/till.ts": 'import { cartTotal } from "./cart.ts";\nexport const ringUp = () => cartTotal([1]);\n',
    });
    app = openApp(repository.root);
    await app.index();
  });
  afterAll(async () => {
    await app.close();
    repository.dispose();
  });

  test.each(["/", "/health", "/health/status", "/query", "/query/count", "/projects/{project_id}/status"])(
    "%s answers as OpenAPI says, with and without a trailing slash",
    async (path) => {
      const route = path.replace("{project_id}", projectIdOf(repository.root)).replace(/\/$/, "");
      for (const url of [route || "/", `${route}/`]) {
        const { status, body } = await (path === "/query" ? app.post(url, { query: "refund" }) : app.get(url));
        expect(status).toBe(200);
        await expectAsDescribed(path, path === "/query" ? "post" : "get", body);
      }
    },
  );

  test("OpenAPI has every route below /api/v1, and describes their replies", async () => {
    const { paths } = (await app.get("/openapi.json")).body;
    const described = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path.replace(/\{(\w+)\}/, ":$1")}`),
    );
    expect(described).toEqual(expect.arrayContaining(routesOf(app.app).filter((route) => route.includes("/api/v1"))));
    for (const route of [
      ...["overview", "callers", "callees", "tests", "implementation"].map((each) => `/symbols/${each}?name=cartTotal`),
      ...["/symbols", "/structure?detail=2", "/map", "/map?format=text", "/impact?name=cartTotal", "/notes", "/tasks"],
      ...["/grep?pattern=refund", "/peek?file=src/pay.py", "/roots"],
    ]) {
      const { status, body } = await app.get(`/api/v1${route}`, { token: true });
      expect(status, route).toBe(200);
      await expectAsDescribed(`/api/v1${route.split("?")[0]}`, "get", body);
    }
  });

  async function expectAsDescribed(path, method, reply) {
    const text = JSON.stringify((await app.get("/openapi.json")).body).replaceAll("#/components/schemas/", "#/$defs/");
    const { paths, components } = JSON.parse(text);
    const { schema } = paths[path][method].responses[200].content["application/json"];
    const described = z.fromJSONSchema({ ...schema, $defs: components.schemas });
    expect(described.safeParse(reply).error, path).toBeUndefined();
    expect(described.safeParse({}).success, path).toBe(false);
  }

  test("health and status have the fields that existing clients read", async () => {
    expect(Object.keys((await app.get("/")).body)).toEqual(["name", "version", "docs", "health"]);
    expect((await app.get("/health")).body).toEqual({
      status: "healthy",
      message: expect.any(String),
      timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
      version: expect.any(String),
      mode: "project",
      instance_id: app.context.server.instanceId,
      project_id: projectIdOf(repository.root),
      active_projects: 1,
      database: "connected",
      ollama: "not_configured",
      uptime_seconds: expect.any(Number),
    });
    expect((await app.get("/health/status")).body).toMatchObject({
      total_documents: 4,
      total_chunks: 5,
      total_doc_chunks: 1,
      total_code_chunks: 4,
      supported_languages: expect.arrayContaining(["python", "typescript"]),
      indexing_in_progress: false,
      current_job_id: null,
      progress_percent: 100,
      current_stage: null,
      last_indexed_at: expect.any(String),
      indexed_folders: [repository.root],
      graph_index: { enabled: true, initialized: true, entity_count: 3, store_type: expect.any(String) },
    });
    expect((await app.get("/query/count")).body).toEqual({ total_chunks: 5, ready: true });
  });

  test("a result has every field, null where it is unset", async () => {
    const { body } = await app.post("/query", { query: "refund", mode: "bm25", source_types: ["code"] });
    expect(body).toMatchObject({ total_results: 1, query_time_ms: expect.any(Number) });
    expect(body.results[0]).toMatchObject({
      text: expect.stringContaining("def refund"),
      source: repository.path("src/pay.py"),
      score: expect.any(Number),
      vector_score: null,
      bm25_score: expect.any(Number),
      graph_score: null,
      chunk_id: expect.any(String),
      source_type: "code",
      language: "python",
      related_entities: null,
      relationship_path: null,
      metadata: {
        file_name: "pay.py",
        start_line: 1,
        end_line: 2,
        symbol_name: "refund",
        symbol_kind: "function",
        parameters: [{ name: "order", type: "int" }],
        return_type: "bool",
      },
    });
  });

  test.each(SEARCH_MODES)("scores in %s mode fall, within 0 to 1", async (mode) => {
    const { body } = await app.post("/query", { query: "refund cartTotal", mode, similarity_threshold: 0 });
    const scores = body.results.map(({ score }) => score);
    expect(scores.length).toBeGreaterThan(1);
    expect(scores).toEqual(scores.filter((score) => score >= 0 && score <= 1).sort((a, b) => b - a));
  });

  test("null and unknown fields are ignored, and globs match either form of a path", async () => {
    const found = async (fields) =>
      pathsOf((await app.post("/query", { query: "refund", mode: "bm25", ...fields })).body).sort();
    expect(await found({ top_k: null, languages: null, file_paths: null, colour: "red" })).toEqual([
      "docs/refunds.md",
      "src/pay.py",
    ]);
    for (const glob of ["*.py", "src/*", repository.path("src/*")])
      expect(await found({ file_paths: [glob] })).toEqual(["src/pay.py"]);
  });

  test.each([
    [{}, ["body", "query"]],
    [{ query: "" }, ["body", "query"]],
    [{ query: "x".repeat(100_001) }, ["body", "query"]],
    [{ query: "x", top_k: 51 }, ["body", "top_k"]],
    [{ query: "x", alpha: 2 }, ["body", "alpha"]],
    [{ query: "x", mode: "fuzzy" }, ["body", "mode"]],
    [{ query: "x", source_types: ["doc", "image"] }, ["body", "source_types", 1]],
    [[], ["body"]],
    ["{", ["body"]],
  ])("a schema violation is 422 with its place (%#)", async (body, loc) => {
    expect(await app.post("/query", body)).toMatchObject({
      status: 422,
      body: { detail: [{ type: expect.any(String), loc, msg: expect.any(String) }] },
    });
  });

  test.each([
    ["/query", { query: " \t" }, 400],
    ["/query", { query: "x", project_id: "p_00000000" }, 404],
    ["/query", { query: "x", project_id: {} }, 422],
    ["/query", `${"[".repeat(65)}${"]".repeat(65)}`, 413],
    ["/query", { query: "x", padding: "x".repeat(17 * 1024 * 1024) }, 413],
    ["/index", { folder_path: "missing" }, 400],
    ["/index", { folder_path: "src/pay.py" }, 400],
    ["/index", { folder_path: "a\0b" }, 400],
    ["/nowhere", {}, 404],
  ])("a refusal by %s has a detail (%#)", async (path, body, status) => {
    expect(await app.post(path, body)).toMatchObject({ status, body: { detail: expect.anything() } });
  });
});

test("indexing is one job at a time, keeps other folders, and is undone by DELETE", async () => {
  const repository = createRepository(SHOP);
  const app = createTestApp(repository.root);
  const notReady = { status: 503, body: { detail: expect.stringMatching(/^Index not ready/) } };
  expect(await app.post("/query", { query: "cart" })).toMatchObject(notReady);
  expect((await app.get("/query/count")).body).toEqual({ total_chunks: 0, ready: false });

  vi.stubEnv("HOME", repository.root);
  expect(await app.post("/index/add/", { folder_path: "~/docs", chunk_size: null })).toMatchObject({
    status: 202,
    body: { job_id: expect.stringMatching(/^job_/), status: "started", message: expect.any(String) },
  });
  // The job needs a worker process, which these two requests do not wait for.
  const refused = await Promise.all([app.post("/index", { folder_path: "src" }), app.delete("/index")]);
  expect(refused).toMatchObject([{ status: 409 }, { status: 409 }]);
  await expect.poll(async () => (await app.get("/health/status")).body.indexing_in_progress).toBe(false);

  await app.index(repository.path("src"));
  expect((await app.get("/health/status")).body.total_documents).toBe(2);
  expect(await app.delete("/index/")).toMatchObject({ status: 200, body: { job_id: "reset", status: "completed" } });
  expect(await app.post("/query", { query: "cart" })).toMatchObject(notReady);
});
