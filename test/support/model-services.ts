import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import type { Settings } from "../../server/config/settings.ts";

// Stand-ins on loopback for Ollama, which test/e2e/ollama.test.ts compares with the real one, and for OpenAI (its API reference).

type Protocol = "ollama" | "openai";

export const PROTOCOLS: Protocol[] = ["ollama", "openai"];
export const API_KEY = "sk-test-0123456789";
export const CHAT_MODEL = "chat";

/** The embedding models on offer, and the size of their vectors. */
const MODELS = { small: 64, twin: 64, large: 96, "nomic-embed-text": 64, "text-embedding-3-small": 64 };
/** The only meaning that these models know, which lets a test tell their vectors from keywords. */
const SYNONYMS: Record<string, string> = { automobile: "car", physician: "doctor" };

interface Received {
  path: string;
  model: string;
  /** The texts to embed, or the user's message in a chat. */
  texts: string[];
  authorization: string | undefined;
}

interface Reply {
  status: number;
  /** A string is sent as it is. */
  body: unknown;
  headers?: Record<string, string>;
}

interface RequestBody {
  model?: string;
  input?: string | string[];
  messages?: { role: string; content: string }[];
}

class FakeModelService {
  readonly received: Received[] = [];
  readonly models: Record<string, number> = { ...MODELS };
  /** A longer text fails its whole request at OpenAI, and may at Ollama. */
  contextCharacters = 20_000;
  /** Runs first. It may wait, and may answer in the service's place. */
  intercept: (request: Received) => Reply | undefined | Promise<Reply | undefined> = () => undefined;
  summaryOf: (prompt: string) => string = () => "Does something.";
  mostConnections = 0;
  private connections = 0;
  private port = 0;
  private readonly server = createServer((request, response) => void this.serve(request, response));

  constructor(readonly protocol: Protocol) {
    this.server.on("connection", (socket) => {
      this.mostConnections = Math.max(this.mostConnections, ++this.connections);
      socket.on("close", () => this.connections--);
    });
  }

  get url(): string {
    return `http://127.0.0.1:${this.port}${this.protocol === "openai" ? "/gateway/v1" : ""}`;
  }

  /** Every text that was sent, in order. */
  get texts(): string[] {
    return this.received.flatMap(({ texts }) => texts);
  }

  embedderSettings(model = "small"): Partial<Settings> {
    return { ...this.address(), embedding_provider: this.protocol, embedding_model: model };
  }

  summariserSettings(model = CHAT_MODEL): Partial<Settings> {
    return { ...this.address(), summary_provider: this.protocol, summary_model: model };
  }

  /** After `stop`, it comes back at the same address. */
  async start(): Promise<void> {
    await once(this.server.listen(this.port, "127.0.0.1"), "listening");
    this.port = (this.server.address() as AddressInfo).port;
  }

  async stop(): Promise<void> {
    this.server.closeAllConnections();
    await new Promise((resolve) => this.server.close(resolve));
  }

  /** An error in this protocol's format. */
  error(status: number, message: string, headers?: Record<string, string>): Reply {
    const error = this.protocol === "ollama" ? message : { message, type: "invalid_request_error", param: null };
    return { status, body: { error }, headers };
  }

  /** Keeps every request waiting until the returned function is called. */
  hold(): () => void {
    let release = () => {};
    const released = new Promise<undefined>((resolve) => {
      release = () => resolve(undefined);
    });
    this.intercept = () => released;
    return release;
  }

  private address(): Partial<Settings> {
    return this.protocol === "ollama"
      ? { ollama_base_url: this.url }
      : { openai_base_url: this.url, openai_api_key: API_KEY };
  }

  private async serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const body = (await json(request).catch(() => ({}))) as RequestBody;
    const path = request.url ?? "";
    const prompts = body.messages?.filter(({ role }) => role === "user").map(({ content }) => content);
    const received = {
      path,
      model: body.model ?? decodeURIComponent(path.split("/").at(-1) ?? ""),
      texts: prompts ?? [body.input ?? []].flat(),
      authorization: request.headers.authorization,
    };
    this.received.push(received);
    const reply =
      (await this.intercept(received)) ?? (this.protocol === "ollama" ? this.ollama(received) : this.openAi(received));
    response.writeHead(reply.status, { "content-type": "application/json", ...reply.headers });
    response.end(typeof reply.body === "string" ? reply.body : JSON.stringify(reply.body));
  }

  private ollama({ path, model, texts }: Received): Reply {
    if (!/^\/api\/(show|chat|embed)$/.test(path)) return { status: 404, body: "404 page not found" };
    const isChat = model === CHAT_MODEL;
    if (/\s/.test(model)) return this.error(400, "invalid model name");
    if (!isChat && !this.models[model]) {
      const missing = `model "${model}" not found, try pulling it first`;
      return this.error(404, path === "/api/embed" ? missing : `model '${model}' not found`);
    }
    if (path === "/api/show") return ok({ capabilities: [isChat ? "completion" : "embedding"] });
    if (path === "/api/embed") {
      // Ollama cuts a long text, but one with characters that the model lacks is still too long after the cut.
      if (this.overflows(texts.filter((text) => /\P{ASCII}/u.test(text))))
        return this.error(400, "the input length exceeds the context length");
      const embeddings = texts.map((text) => this.vectorOf(text.slice(0, this.contextCharacters), model));
      return ok({ model, embeddings });
    }
    if (!isChat) return this.error(400, `"${model}" does not support chat`);
    return ok({ model, message: { role: "assistant", content: this.summaryOf(texts.join()) }, done: true });
  }

  private openAi({ path, model, texts, authorization }: Received): Reply {
    const route = /^\/gateway\/v1\/(models|embeddings|chat\/completions)/.exec(path)?.[1];
    if (!route) return this.error(404, `Invalid URL (${path})`);
    if (authorization !== `Bearer ${API_KEY}`) return this.error(401, `Incorrect API key provided: ${authorization}`);
    if (model !== CHAT_MODEL && !this.models[model]) return this.error(404, `The model \`${model}\` does not exist`);
    if (route === "models") return ok({ id: model, object: "model" });
    if (this.overflows(texts)) return this.error(400, "This model's maximum context length is 8192 tokens");
    if (texts.includes("") || texts.length > 2048) return this.error(400, "'$.input' is invalid");
    if (route === "embeddings") {
      const data = texts.map((text, index) => ({ object: "embedding", index, embedding: this.vectorOf(text, model) }));
      // The order is given by `index`, not by the list.
      return ok({ object: "list", model, data: data.reverse() });
    }
    return ok({ choices: [{ index: 0, message: { role: "assistant", content: this.summaryOf(texts.join()) } }] });
  }

  private overflows(texts: string[]): boolean {
    return texts.some((text) => text.length > this.contextCharacters);
  }

  /** A sum of one pseudo-random vector for each word. No two models agree on those. */
  private vectorOf(text: string, model: string): number[] {
    const outputLength = this.models[model] ?? 0;
    const words = new Set(text.toLowerCase().match(/[a-z]+/g));
    const rows = [...words].map((word) =>
      createHash("shake128", { outputLength })
        .update(`${model} ${Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : word}`)
        .digest(),
    );
    return Array.from({ length: outputLength }, (_, axis) => rows.reduce((sum, row) => sum + row.readInt8(axis), 0));
  }
}

/** A service that is stopped when the running test ends. */
export async function createModelService(protocol: Protocol): Promise<FakeModelService> {
  const service = new FakeModelService(protocol);
  await service.start();
  onTestFinished(() => service.stop());
  return service;
}

function ok(body: object): Reply {
  return { status: 200, body };
}
