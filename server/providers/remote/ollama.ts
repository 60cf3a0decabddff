import { Ollama } from "ollama/browser";
import { z } from "zod";
import { JsonClient } from "./json-client.ts";
import {
  type Call,
  CHECK,
  type ChatMessage,
  type ModelChoice,
  type ModelService,
  neverAnswers,
  ServiceError,
  withoutReasoning,
} from "./service.ts";

const embedReply = z.object({ embeddings: z.array(z.array(z.number())) });
const chatReply = z.object({ message: z.object({ content: z.string() }), done_reason: z.string().optional() });
/** Older servers list no capabilities. */
const showReply = z.object({ capabilities: z.array(z.string()).optional() });

const CAPABILITIES = { embedding: "embedding", summary: "completion" };
/** Some models think though they are told not to, and get a second try with room for that. */
const SUMMARY_BUDGETS = [200, 4000];

export class OllamaService implements ModelService {
  readonly id: string;
  readonly model: string;
  private readonly http: JsonClient;

  constructor(
    private readonly choice: ModelChoice,
    baseUrl: string,
  ) {
    const { model, use, connections } = choice;
    this.id = `ollama:${model.replace(/:latest$/, "")}`;
    this.model = model;
    this.http = new JsonClient({
      name: "Ollama",
      baseUrl,
      connections,
      key: null,
      whenUnreachable: "Start it with `ollama serve`, or correct OLLAMA_BASE_URL.",
      fixFor(status, detail) {
        if (status === 404 && /model/i.test(detail)) return `Run \`ollama pull ${model}\`, or change ${use}_model.`;
        return /does not support|invalid model/i.test(detail) ? `Change ${use}_model.` : null;
      },
    });
  }

  async embed(input: string[], call: Call): Promise<number[][]> {
    const reply = await this.client(call).embed({ model: this.model, input, truncate: true });
    return this.http.read(embedReply, reply).embeddings;
  }

  async chat(messages: ChatMessage[], call: Call): Promise<string> {
    for (const tokens of SUMMARY_BUDGETS) {
      const options = { temperature: 0, num_predict: tokens };
      const reply = await this.client(call).chat({ model: this.model, messages, think: false, options });
      const { message, done_reason } = this.http.read(chatReply, reply);
      const answer = withoutReasoning(message.content);
      if (answer || done_reason !== "length") return answer;
    }
    throw neverAnswers(this.model);
  }

  async check(): Promise<string | null> {
    const { model, use } = this.choice;
    try {
      const { capabilities } = this.http.read(showReply, await this.client(CHECK).show({ model }));
      if (!capabilities || capabilities.includes(CAPABILITIES[use])) return null;
    } catch (error) {
      if (error instanceof ServiceError && error.fault !== "setup") return error.message;
      throw error;
    }
    const kind = use === "embedding" ? "an embedding model, such as nomic-embed-text" : "a chat model";
    throw new ServiceError("setup", `Ollama's ${model} cannot be used for this. Set ${use}_model to ${kind}.`);
  }

  /** The package takes no signal for a call, so each call gets a client whose `fetch` carries it. */
  private client(call: Call): Ollama {
    const { http } = this;
    return new Ollama({
      fetch: async (url, init) => {
        const text = await http.send(new URL(String(url)).pathname, String(init?.body), call);
        return Response.json(http.read(z.looseObject({}), text));
      },
    });
  }
}
