import { expect, test } from "vitest";
import { createModelService } from "../../../support/model-services.ts";
import { indexedProject, openProject } from "../../../support/project.ts";
import { createRepository } from "../../../support/repository.ts";

const FILES = { "garage.py": "def park(car):\n    return car\n", "clinic.py": "def visit(doctor):\n    return 0\n" };
const OUT_OF_TOKENS = { status: 200, body: { message: { role: "assistant", content: "" }, done_reason: "length" } };

const MODEL_DIED = 'do embedding request: Post "http://127.0.0.1:36091/embedding": EOF';

test.each([
  [500, MODEL_DIED],
  [400, MODEL_DIED],
  [500, "json: unsupported value: NaN"],
  [500, ""],
  [403, "Blocked by the firewall"],
  [200, "A reply with no vectors"],
])("a text that always gets a %i (%s) costs no other its vector", async (status, message) => {
  const service = await createModelService("ollama");
  service.intercept = ({ texts }) => (texts.join().includes("doctor") ? service.error(status, message) : undefined);
  const { brain } = await indexedProject(FILES, service.embedderSettings());
  expect(await brain.ranked("automobile", { mode: "vector" })).toEqual(["garage.py"]);
  expect(await brain.project.status()).toMatchObject({ last_error: null, embedder: { pending_files: 0 } });
});

test("code that always gets a 500 costs no other its summary", async () => {
  const service = await createModelService("ollama");
  service.intercept = ({ texts }) => (texts.join().includes("doctor") ? service.error(500, "EOF") : undefined);
  const brain = await openProject(createRepository(FILES).root, service.summariserSettings());
  expect(await brain.index({ generate_summaries: true })).toMatchObject({ status: "success" });
  expect(await brain.filesWith("something")).toEqual(["garage.py"]);
});

test("a summary that ran out of tokens is reported, and not remembered", async () => {
  const service = await createModelService("ollama");
  const brain = await openProject(createRepository(FILES).root, service.summariserSettings());
  service.intercept = () => OUT_OF_TOKENS;
  expect((await brain.index({ generate_summaries: true })).errors.join()).toContain("used up its tokens");
  service.intercept = () => undefined;
  await brain.index({ generate_summaries: true });
  expect(await brain.filesWith("something")).toEqual(["clinic.py", "garage.py"]);
});

test("an account without credit is asked once", async () => {
  const service = await createModelService("openai");
  const { brain } = await indexedProject(FILES, service.embedderSettings());
  let asked = 0;
  service.intercept = () => {
    asked++;
    return { status: 429, body: { error: { message: "No credit.", code: "insufficient_quota" } } };
  };
  for (const query of ["park", "visit"]) expect(await brain.search(query)).not.toEqual([]);
  expect(asked).toBe(1);
});
