import { describe, expect, test } from "vitest";
import { createModelService, PROTOCOLS } from "../../../support/model-services.ts";
import { openProject, queryOf } from "../../../support/project.ts";
import { createRepository } from "../../../support/repository.ts";

const FILES = {
  "garage.py": "def park(car):\n    return car\n",
  "clinic.py": "def visit(doctor):\n    return doctor\n",
  "README.md": "# About\n\nProse needs no summary.\n",
};
const SUMMARISE = { generate_summaries: true };

describe.each(PROTOCOLS)("summaries from %s", (protocol) => {
  async function start({ embedsRemotely = false } = {}) {
    const service = await createModelService(protocol);
    service.summaryOf = (prompt) => (prompt.includes("park") ? "<think>Hm.</think>\nMails an\ninvoice." : "Other.");
    const repository = createRepository(FILES);
    const settings = { ...service.summariserSettings(), ...(embedsRemotely && service.embedderSettings()) };
    return { service, repository, settings, brain: await openProject(repository.root, settings) };
  }

  test("are made only when asked for", async () => {
    const { service, brain } = await start();
    await brain.index();
    expect(service.received).toEqual([]);
  });

  test("are made for code, indexed and returned", async () => {
    const { service, brain } = await start();
    expect(await brain.index(SUMMARISE)).toMatchObject({ status: "success" });
    expect(service.texts).toHaveLength(2);
    const { results } = await brain.project.query(queryOf({ query: "invoice", mode: "bm25" }));
    expect(results).toMatchObject([{ metadata: { path: "garage.py", section_summary: "Mails an invoice." } }]);
    expect((await brain.ranked("invoice", { mode: "vector" }))[0]).toBe("garage.py");
  });

  test("are cached", async () => {
    const { service, repository, settings, brain } = await start();
    await brain.index(SUMMARISE);
    await brain.close();
    const reopened = await openProject(repository.root, settings);
    await (await reopened.project.index({ folder: repository.root, options: SUMMARISE, force: true })).done;
    expect(await reopened.filesWith("invoice")).toEqual(["garage.py"]);
    expect(service.texts).toHaveLength(2);
  });

  test("follow an edit", async () => {
    const { repository, brain } = await start();
    await brain.index(SUMMARISE);
    repository.write("garage.py", "def leave(car):\n    return car\n");
    repository.write("clinic.py", "def park(doctor):\n    return doctor\n");
    await expect.poll(() => brain.filesWith("invoice"), { timeout: 20_000 }).toEqual(["clinic.py"]);
  });

  test("leave a remote embedder's vectors in place", async () => {
    const { brain } = await start({ embedsRemotely: true });
    await brain.index();
    await brain.index(SUMMARISE);
    expect((await brain.project.status()).embedder.pending_files).toBe(0);
    expect(await brain.ranked("automobile", { mode: "vector" })).toEqual(["garage.py"]);
    expect(await brain.filesWith("invoice")).toEqual(["garage.py"]);
  });

  test("skip a chunk that is refused", async () => {
    const { service, brain } = await start();
    service.intercept = ({ texts }) => (/doctor/.test(texts.join()) ? service.error(400, "Filtered") : undefined);
    expect(await brain.index(SUMMARISE)).toMatchObject({ status: "success" });
    expect(await brain.filesWith("invoice")).toEqual(["garage.py"]);
  });

  test("that fail leave search working, and are made on the next run", async () => {
    const { service, brain } = await start();
    service.intercept = () => service.error(400, "Unknown field");
    expect(await brain.index(SUMMARISE)).toMatchObject({ status: "partial" });
    expect(await brain.filesWith("park")).toEqual(["garage.py"]);
    service.intercept = () => undefined;
    expect(await brain.index(SUMMARISE)).toMatchObject({ status: "success" });
    expect(await brain.filesWith("invoice")).toEqual(["garage.py"]);
  });
});

test("summaries without a chat model are refused, with the fix", async () => {
  const brain = await openProject(createRepository(FILES).root);
  await expect(brain.index(SUMMARISE)).rejects.toThrow("Set summary_provider");
});
