import { describe, expect, test } from "vitest";
import { createModelService, PROTOCOLS } from "../../../support/model-services.ts";
import { openProject, queryOf } from "../../../support/project.ts";
import { createRepository } from "../../../support/repository.ts";

const FILES = {
  "garage.py": "def park(car):\n    return car\n",
  "clinic.py": "def visit(doctor):\n    return doctor\n",
};

describe.each(PROTOCOLS)("a project that embeds with %s", (protocol) => {
  async function start(files: Record<string, string> = FILES) {
    const service = await createModelService(protocol);
    const repository = createRepository(files);
    return { service, repository, brain: await openProject(repository.root, service.embedderSettings()) };
  }

  test("finds a file by the service's vectors", async () => {
    const { brain } = await start();
    expect(await brain.index()).toMatchObject({ status: "success", errors: [] });
    expect(await brain.ranked("automobile", { mode: "vector" })).toEqual(["garage.py"]);
    expect(await brain.ranked("physician", { mode: "hybrid" })).toEqual(["clinic.py"]);
    expect(await brain.filesWith("automobile")).toEqual([]);
  });

  test("sends nothing, not even a query, before an explicit index", async () => {
    const { service, brain } = await start();
    await brain.project.ensureRootIndexed();
    expect(await brain.project.query(queryOf({ query: "park" }))).toMatchObject({
      results: [{ metadata: { path: "garage.py" } }],
      warnings: [expect.stringContaining("brain index")],
    });
    expect(service.received).toEqual([]);

    await brain.index();
    expect(await brain.ranked("automobile", { mode: "vector" })).toEqual(["garage.py"]);
  });

  test("sends a text once, through copies, edits, a forced run, a reset and a restart", async () => {
    const { service, repository, brain } = await start({ ...FILES, "copy.py": FILES["garage.py"] });
    await brain.index();
    repository.write("clinic.py", "def visit(nurse):\n    return nurse\n");
    await (await brain.project.index({ folder: repository.root, options: {}, force: true })).done;
    await brain.project.reset();
    await brain.close();
    const reopened = await openProject(repository.root, service.embedderSettings());
    await reopened.index();

    expect(service.texts).toEqual([...new Set(service.texts)]);
    expect(service.texts.filter((text) => text.startsWith("def "))).toHaveLength(3);
    expect((await reopened.project.status()).embedder.pending_files).toBe(0);
  });

  test("logs what its caches saved, but no query", async () => {
    const { brain } = await start();
    await brain.index();
    await (await brain.project.index({ folder: brain.root, options: {}, force: true })).done;
    for (const _ of [1, 2]) await brain.search("automobile");
    const log = brain.logLines.join("");
    expect(log).toMatch(/embedding_cache hits=0 misses=6.*embedding_cache hits=6 misses=0/s);
    expect(log).toMatch(/query_embedded cache=miss.*query_embedded cache=hit/s);
    expect(log).not.toContain("automobile");
  });

  test("embeds an edit before the next search", async () => {
    const { repository, brain } = await start();
    await brain.index();
    repository.write("garage.py", "def park(bicycle):\n    return bicycle\n");
    repository.write("road.py", "car = 1\n");
    expect(await brain.ranked("automobile", { mode: "vector" })).toEqual(["road.py"]);
  });

  test("does not give a file the vectors of what it held when they were asked for", async () => {
    const { service, repository, brain } = await start({ "garage.py": FILES["garage.py"] });
    const release = service.hold();
    const indexed = brain.index();
    await expect.poll(() => service.received.length).toBeGreaterThan(0);
    repository.write("garage.py", FILES["clinic.py"]);
    expect(await brain.filesWith("visit")).toEqual(["garage.py"]);
    release();
    await indexed;
    expect(await brain.ranked("physician", { mode: "vector" })).toEqual(["garage.py"]);
  });

  test.each(["twin", "large"])("embeds everything again when the model changes to %s", async (model) => {
    const { service, repository, brain } = await start();
    await brain.index();
    await brain.close();
    const reopened = await openProject(repository.root, service.embedderSettings(model));
    expect(await reopened.ranked("automobile", { mode: "vector" })).toEqual(["garage.py"]);
    expect(await reopened.ranked("physician", { mode: "vector" })).toEqual(["clinic.py"]);
  });

  test("refuses vectors of another size under the same name", async () => {
    const { service, repository, brain } = await start();
    await brain.index();
    service.models.small = 32;
    repository.write("road.py", "car = 1\n");
    expect(await brain.index()).toMatchObject({ status: "partial", errors: [expect.stringContaining("not 64")] });
  });

  test("indexes the rest when one section is huge and another is refused", async () => {
    const huge = `# Notes\n\n${"lorem ipsum ".repeat(4500)}\n`;
    const { service, brain } = await start({ ...FILES, "huge.md": huge, "bad.md": "poison\n" });
    service.contextCharacters = 2000;
    service.intercept = ({ texts }) => (/poison/.test(texts.join()) ? service.error(400, "Refused") : undefined);
    expect(await brain.index({ chunk_size: 60_000 })).toMatchObject({ status: "success", files: 4 });
    expect(await brain.ranked("automobile", { mode: "vector" })).toEqual(["garage.py"]);
    expect(await brain.ranked("lorem", { mode: "vector" })).toEqual(["huge.md"]);
    expect(await brain.filesWith("poison")).toEqual(["bad.md"]);
  });

  test("sends batches, and after an outage only those that it lacks", async () => {
    const paragraphs = Array.from({ length: 300 }, (_, i) => `# Part ${i}\n\n${`word${i} `.repeat(15)}\n`);
    const { service, brain } = await start({ "long.md": paragraphs.join("\n") });
    service.intercept = () => (service.received.length > 2 ? service.error(500, "Crashed") : undefined);
    expect(await brain.index({ chunk_size: 200, chunk_overlap: 0 })).toMatchObject({ status: "partial" });
    const answered = service.received.splice(0).slice(0, 2);
    service.intercept = () => undefined;
    expect(await brain.index({ chunk_size: 200, chunk_overlap: 0 })).toMatchObject({ status: "success" });

    expect(answered.map(({ texts }) => texts.length)).toEqual([32, 32]);
    expect(answered.flatMap(({ texts }) => texts).filter((text) => service.texts.includes(text))).toEqual([]);
  });

  test("searches keywords while vectors are pending", async () => {
    const { service, brain } = await start();
    const release = service.hold();
    const indexed = brain.index();
    await expect.poll(() => service.received.length).toBeGreaterThan(0);
    expect(await brain.filesWith("park")).toEqual(["garage.py"]);
    expect(await brain.project.status()).toMatchObject({ indexing_in_progress: true, embedder: { pending_files: 2 } });
    release();
    await indexed;
  });

  test.each([400, 401, 500])("is degraded, and searches keywords, when every call gets a %i", async (status) => {
    const { service, brain } = await start();
    service.intercept = () => service.error(status, "No luck");
    const explained = expect.stringContaining(`${status} (No luck)`);
    expect(await brain.index()).toMatchObject({ status: "partial", errors: [explained] });
    expect(brain.project.health()).toMatchObject({ status: "degraded", message: explained });
    expect(await brain.project.query(queryOf({ query: "park" }))).toMatchObject({
      total_results: 1,
      warnings: [explained],
    });
    await expect(brain.project.query(queryOf({ query: "park", mode: "vector" }))).rejects.toThrow("the mode bm25");
  });

  test("catches up by itself when the service comes back", async () => {
    const { service, brain } = await start();
    await service.stop();
    expect(await brain.index()).toMatchObject({ errors: [expect.stringContaining("Cannot connect")] });
    await service.start();
    await expect.poll(() => brain.project.health().status, { timeout: 20_000 }).toBe("healthy");
    expect(await brain.ranked("automobile", { mode: "vector" })).toEqual(["garage.py"]);
  });

  test("says so when the service goes down after indexing", async () => {
    const { service, brain } = await start();
    await brain.index();
    await service.stop();
    const reply = await brain.project.query(queryOf({ query: "park" }));
    expect(reply).toMatchObject({ total_results: 1, warnings: [expect.stringContaining("Only keywords were used")] });
    expect(brain.project.health().status).toBe("degraded");
  });

  test("closes while a request hangs", async () => {
    const { service, brain } = await start();
    service.hold();
    const indexed = brain.index();
    await expect.poll(() => service.received.length).toBeGreaterThan(0);
    await brain.close();
    expect((await indexed).status).not.toBe("success");
  });
});
