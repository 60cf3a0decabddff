import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { IndexStatus } from "../../server/protocol/indexing.ts";
import type { QueryReply } from "../../server/protocol/search.ts";
import { type Brain, createBrain } from "../support/brain.ts";
import { createModelService } from "../support/model-services.ts";
import { OllamaServer } from "../support/ollama-server.ts";
import { createRepository } from "../support/repository.ts";

const MODEL = "all-minilm";
const FILES = {
  "garage.py": 'def park(car):\n    """Drives the car into a free parking space."""\n',
  "clinic.py": 'def visit(doctor):\n    """Books the patient a visit to the doctor."""\n',
};
/** Ollama cuts it to the model's 512 tokens, and refuses it all the same: the model lacks these characters. */
const TOO_LONG = "漢字".repeat(450);

// .ci/ollama runs it, with all-MiniLM-L6-v2.
describe.runIf(process.env.TEST_OLLAMA)("a real Ollama", () => {
  let ollama: OllamaServer;
  beforeAll(async () => {
    ollama = new OllamaServer(process.env.TEST_OLLAMA ?? "");
    await ollama.start();
    await ollama.createModel(MODEL, process.env.TEST_OLLAMA_MODEL ?? "");
  });
  afterAll(() => ollama.dispose());

  async function brainOn(files: Record<string, string>, env: NodeJS.ProcessEnv = {}): Promise<Brain> {
    const settings = { BRAIN_EMBEDDING_PROVIDER: "ollama", BRAIN_EMBEDDING_MODEL: MODEL, OLLAMA_BASE_URL: ollama.url };
    const brain = createBrain(createRepository(files).root, { ...settings, ...env });
    await brain.text(["init"]);
    return brain;
  }

  /** Polls, since a search gives up on a model that is still loading. */
  async function expectNearest(brain: Brain, query: string, path: string): Promise<void> {
    const nearest = async (): Promise<string | undefined> => {
      const reply: QueryReply = await brain.json(["search", query, "--mode", "vector"]);
      return reply.results[0]?.metadata.path;
    };
    await expect.poll(nearest).toBe(path);
  }

  test("finds files by meaning, among them one that it refuses at its full length", async () => {
    const brain = await brainOn({ ...FILES, "poem.md": TOO_LONG });
    await brain.text(["start"]);
    await brain.text(["index", "--wait"]);
    await expectNearest(brain, "automobile", "garage.py");
    await expectNearest(brain, "physician", "clinic.py");
    await expectNearest(brain, TOO_LONG, "poem.md");
    expect(await brain.text(["logs"])).toMatch(/embedded sent=\d+ refused=0/);
  });

  test("serves as an OpenAI-compatible API too", async () => {
    const brain = await brainOn(FILES, { BRAIN_EMBEDDING_PROVIDER: "openai", OPENAI_BASE_URL: `${ollama.url}/v1` });
    await brain.text(["start"]);
    await brain.text(["index", "--wait"]);
    await expectNearest(brain, "automobile", "garage.py");
  });

  test.each([
    [{ BRAIN_EMBEDDING_MODEL: "absent" }, "`ollama pull absent`"],
    [{ BRAIN_SUMMARY_PROVIDER: "ollama", BRAIN_SUMMARY_MODEL: MODEL }, "Set summary_model to a chat model"],
  ])("with %j, the start names the fix", async (env, fix) => {
    const brain = await brainOn(FILES, env);
    expect(await brain.error(["start"])).toContain(fix);
  });

  test("is killed halfway through an index, which goes on by itself after a restart", async () => {
    const bulk = Array.from({ length: 400 }, (_, n) => [`bulk/part${n}.py`, `def step${n}(x):\n    return x + ${n}\n`]);
    const brain = await brainOn({ ...Object.fromEntries(bulk), ...FILES });
    await brain.text(["start"]);
    const status = async (): Promise<IndexStatus> => (await brain.api().get("/health/status")).body;
    const withVectors = async (): Promise<number> => {
      const { total_documents, embedder } = await status();
      return total_documents - embedder.pending_files;
    };
    await brain.text(["index"]);
    await expect.poll(withVectors).toBeGreaterThan(0);
    await ollama.stop();

    await expect.poll(async () => (await status()).last_error).toContain("Cannot connect to Ollama");
    expect(await withVectors()).toBeLessThan(bulk.length);
    expect(await brain.text(["search", "parking space"])).toMatch(/Only keywords were used.*garage\.py/s);

    await ollama.start();
    await expect.poll(status, { timeout: 200_000 }).toMatchObject({ last_error: null, embedder: { pending_files: 0 } });
    await expectNearest(brain, "automobile", "garage.py");
    expect(await brain.text(["logs"])).not.toMatch(/refused=[1-9]/);
  }, 300_000);

  test.each([
    ["/api/show", { model: "absent" }],
    ["/api/show", { model: "no name!" }],
    ["/api/embed", { model: "absent", input: ["car"] }],
    ["/api/embed", { input: ["car", ""] }],
    ["/api/embed", { input: ["car ".repeat(1000)] }],
    ["/api/embed", { input: ["car", TOO_LONG] }],
    ["/api/chat", { messages: [{ role: "user", content: "car" }] }],
    ["/api/chat", { model: "absent", messages: [{ role: "user", content: "car" }] }],
    ["/api/absent", {}],
  ])("answers request %# to %s as its stand-in does", async (path, body) => {
    const standIn = await createModelService("ollama");
    standIn.models[MODEL] = 384;
    standIn.contextCharacters = 512;
    const ask = async (url: string): Promise<object> => {
      const request = { model: MODEL, truncate: true, ...body };
      const reply = await fetch(url + path, { method: "POST", body: JSON.stringify(request) });
      if (!reply.ok) return { status: reply.status, text: await reply.text() };
      const { embeddings }: { embeddings: number[][] } = JSON.parse(await reply.text());
      return { sizes: embeddings.map(({ length }) => length) };
    };
    expect(await ask(standIn.url)).toEqual(await ask(ollama.url));
  });
});
