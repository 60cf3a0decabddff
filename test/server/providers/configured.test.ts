import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { type Settings, settingsSchema } from "../../../server/config/settings.ts";
import { checkProviders, remoteEmbedder, summariser } from "../../../server/providers/configured.ts";
import { parseQuery } from "../../../server/search/query/query.ts";
import { remoteQueryEmbedder } from "../../../server/search/query/query-embedder.ts";
import { API_KEY, CHAT_MODEL, createModelService, PROTOCOLS } from "../../support/model-services.ts";

const check = (settings: Partial<Settings>) => checkProviders(settingsSchema.parse(settings));

async function embedderOf(settings: Partial<Settings>) {
  const embedder = await remoteEmbedder(settingsSchema.parse(settings));
  if (!embedder) throw new Error("No remote embedder is configured");
  return embedder;
}

test("a key alone switches nothing on", async () => {
  const service = await createModelService("openai");
  const settings = settingsSchema.parse({ openai_base_url: service.url, openai_api_key: API_KEY });
  expect([await remoteEmbedder(settings), await summariser(settings)]).toEqual([null, null]);
  expect(await checkProviders(settings)).toEqual([]);
  expect(service.received).toEqual([]);
});

describe("the check before the start", () => {
  test.each(PROTOCOLS)("passes a working %s service, and sends it no text", async (protocol) => {
    const service = await createModelService(protocol);
    expect(await check({ ...service.embedderSettings(), ...service.summariserSettings() })).toEqual([]);
    expect(service.received.map(({ model }) => model).sort()).toEqual([CHAT_MODEL, "small"]);
    expect(service.texts).toEqual([]);
  });

  test.each(PROTOCOLS)("only warns about a %s service that is down", async (protocol) => {
    const service = await createModelService(protocol);
    await service.stop();
    expect(await check(service.embedderSettings())).toEqual([expect.stringMatching(/ECONNREFUSED.*_BASE_URL/)]);
  });

  test("names the command that gets a missing Ollama model", async () => {
    const service = await createModelService("ollama");
    await expect(check(service.embedderSettings("absent"))).rejects.toThrow("`ollama pull absent`");
  });

  test("refuses an Ollama model of the wrong kind", async () => {
    const service = await createModelService("ollama");
    await expect(check(service.embedderSettings(CHAT_MODEL))).rejects.toThrow("Set embedding_model to an embedding");
    await expect(check(service.summariserSettings("small"))).rejects.toThrow("Set summary_model to a chat model");
  });

  test("names the setting for a missing key or model", async () => {
    const service = await createModelService("openai");
    const settings = { ...service.embedderSettings(), ...service.summariserSettings() };
    await expect(check({ ...settings, openai_api_key: null })).rejects.toThrow("Set OPENAI_API_KEY");
    await expect(check({ ...settings, embedding_model: "absent" })).rejects.toThrow("Set embedding_model");
    await expect(check({ ...settings, summary_model: null })).rejects.toThrow("Set summary_model");
  });

  test("needs no request to know that OpenAI itself wants a key", async () => {
    await expect(embedderOf({ embedding_provider: "openai" })).rejects.toThrow("no key. Set OPENAI_API_KEY");
  });

  test("does not repeat a wrong key", async () => {
    const service = await createModelService("openai");
    const checked = check({ ...service.embedderSettings(), openai_api_key: "sk-wrong-secret" });
    await expect(checked).rejects.toThrow("Incorrect API key provided: Bearer [key]");
  });

  test.each([
    [404, "Not Found"],
    [401, "Missing scopes: api.model.read"],
  ])("passes a gateway that answers %i when asked about a model", async (status, message) => {
    const service = await createModelService("openai");
    service.intercept = () => service.error(status, message);
    expect(await check(service.embedderSettings())).toEqual([]);
  });
});

describe.each(PROTOCOLS)("the %s embedder", (protocol) => {
  async function start(model?: string) {
    const service = await createModelService(protocol);
    return { service, embedder: await embedderOf(service.embedderSettings(model)) };
  }

  test("gives vectors of length 1, in the order of the texts", async () => {
    const { embedder } = await start();
    const [car, doctor] = await embedder.embedDocuments(["car", "doctor", ""]);
    expect(car).toEqual(await embedder.embedQuery("automobile"));
    expect(doctor).toEqual(await embedder.embedQuery("physician"));
    expect(Math.hypot(...(car ?? []))).toBeCloseTo(1);
  });

  test("adds the task prefixes that a model was trained with", async () => {
    const { service, embedder } = await start("nomic-embed-text");
    await embedder.embedDocuments(["a car"]);
    await embedder.embedQuery("which car");
    expect(service.texts).toEqual(["search_document: a car", "search_query: which car"]);
  });

  test("shortens a text until it fits, never through a character", async () => {
    const { service, embedder } = await start();
    service.contextCharacters = 400;
    expect(await embedder.embedDocuments(["car", `cab${"🚗".repeat(27_000)}`, "doctor"])).not.toContain(null);
    expect(service.texts.join()).not.toMatch(/\p{Cs}/u);
  });

  test("gives up only the text that is refused", async () => {
    const { service, embedder } = await start();
    service.intercept = ({ texts }) => (texts.includes("poison") ? service.error(400, "Refused") : undefined);
    const vectors = await embedder.embedDocuments(["a", "b", "poison", "c", "d"]);
    expect(vectors.map((vector) => vector === null)).toEqual([false, false, true, false, false]);
  });

  test("shortens a long text that always gets a 500, and a query likewise", async () => {
    const { service, embedder } = await start();
    service.intercept = ({ texts }) =>
      texts.some(({ length }) => length > 400) ? service.error(500, "EOF") : undefined;
    const [long, car] = ["car ".repeat(200), await embedder.embedQuery("car")];
    expect(await embedder.embedDocuments(["car", long])).toEqual([car, car]);
    expect(await embedder.embedQuery(long)).toEqual(car);
  });

  test("does not blame a text for a model that died once while it had that text alone", async () => {
    const { service, embedder } = await start();
    service.intercept = () => (service.received.length <= 2 ? service.error(400, "EOF") : undefined);
    expect(await embedder.embedDocuments(["car"])).toEqual([await embedder.embedQuery("car")]);
  });

  test("does not blame a text for crashes that other batches cause", async () => {
    const { service, embedder } = await start();
    let crashes = 0;
    service.intercept = async ({ texts }) => {
      const before = crashes;
      await sleep(texts.includes("poison") ? 5 : 20);
      if (texts.includes("poison")) crashes++;
      return crashes > before ? service.error(500, "EOF") : undefined;
    };
    const batches = [["poison", "poison"], ["car"], ["doctor", "poison"], ["nurse"]];
    const vectors = await Promise.all(batches.map((batch) => embedder.embedDocuments(batch)));
    expect(vectors.flat().map((vector) => vector === null)).toEqual(batches.flat().map((text) => text === "poison"));
  });

  test("does not blame the texts when everything is refused", async () => {
    const { service, embedder } = await start();
    service.intercept = () => service.error(400, "Unknown field");
    await expect(embedder.embedDocuments(["a", "b", "c"])).rejects.toThrow("400 (Unknown field)");
  });

  test("finds out once that the service is down, however many batches have failed", async () => {
    const { service, embedder } = await start();
    service.intercept = () => service.error(500, "Down");
    const outcomes = await Promise.allSettled(["a", "b", "c", "d"].map((text) => embedder.embedDocuments([text])));
    expect(outcomes.map(({ status }) => status)).toEqual(Array(4).fill("rejected"));
    expect(service.texts.filter((text) => text === "hello")).toHaveLength(1);
    service.intercept = () => undefined;
    expect(await embedder.embedDocuments(["a"])).toEqual([expect.any(Float32Array)]);
  });

  test.each([429, 503])("tries again after a %i", async (status) => {
    const { service, embedder } = await start();
    service.intercept = () => (service.received.length === 1 ? service.error(status, "Busy") : undefined);
    expect(await embedder.embedDocuments(["car"])).toEqual([expect.any(Float32Array)]);
    expect(service.texts).toEqual(["car", "car"]);
  });

  test("reports the service's own words when the retries are spent", async () => {
    const { service, embedder } = await start();
    service.intercept = () => service.error(429, "Rate limit reached", { "retry-after": "0.01" });
    await expect(embedder.embedDocuments(["car"])).rejects.toThrow("429 (Rate limit reached)");
    expect(service.received).toHaveLength(4);
  });

  test("can be stopped while it waits to retry", async () => {
    const { service, embedder } = await start();
    const stop = new AbortController();
    service.intercept = () => {
      setTimeout(() => stop.abort(new Error("Stopped")), 50);
      return service.error(429, "Rate limit reached", { "retry-after": "3600" });
    };
    await expect(embedder.embedDocuments(["car"], stop.signal)).rejects.toThrow("Stopped");
    expect(service.received).toHaveLength(1);
  });

  test.each([
    "<html>Sign in to the network</html>",
    "",
    "null",
    { embeddings: [], data: [] },
    { embeddings: [[]], data: [{ embedding: [] }] },
    { embeddings: [[null]], data: [{ embedding: [null] }] },
  ])("explains the reply %j", async (body) => {
    const { service, embedder } = await start();
    service.intercept = () => ({ status: 200, body });
    await expect(embedder.embedDocuments(["car"])).rejects.toThrow(/malformed reply|one vector for each text/);
  });

  test("shares ten connections with the summariser", async () => {
    const { service, embedder } = await start();
    const chat = await summariser(settingsSchema.parse(service.summariserSettings()));
    const release = service.hold();
    const calls = Array.from({ length: 30 }, () => [embedder.embedQuery("car"), chat?.summarise("x", "x.ts")]);
    await expect.poll(() => service.received.length).toBeGreaterThanOrEqual(10);
    release();
    await Promise.all(calls.flat());
    expect(service.mostConnections).toBe(10);
  });

  test("stops waiting for a query, and uses its vector once that has come", async () => {
    const { service, embedder } = await start();
    const embedQuery = remoteQueryEmbedder(embedder, 20);
    const release = service.hold();
    await expect(embedQuery(parseQuery("car"))).rejects.toThrow("slow to answer");
    await expect(embedQuery(parseQuery("doctor"))).rejects.toThrow("slow to answer");
    release();
    await expect.poll(async () => (await embedQuery(parseQuery("car"))).values).toHaveLength(64);
    expect(service.texts).toEqual(["car"]);
  });
});

test("credentials in a base URL are sent, and never shown", async () => {
  const service = await createModelService("ollama");
  const url = `${service.url.replace("//", "//ann:p%40ss@")}/`;
  const embedder = await embedderOf({ ...service.embedderSettings("absent"), ollama_base_url: url });
  await expect(embedder.embedQuery("car")).rejects.toThrow(`Ollama at ${service.url} answered 404`);
  expect(service.received).toMatchObject([{ path: "/api/embed", authorization: `Basic ${btoa("ann:p@ss")}` }]);
});
