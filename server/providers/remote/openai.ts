import { z } from "zod";
import { JsonClient } from "./json-client.ts";
import {
  type Call,
  CHECK,
  type ChatMessage,
  isFault,
  type ModelChoice,
  type ModelService,
  neverAnswers,
  ServiceError,
  withoutReasoning,
} from "./service.ts";

const OPENAI_HOST = "api.openai.com";
const SET_KEY = "Set OPENAI_API_KEY, or openai_api_key in your own config.json, and restart Brain.";

const embedReply = z.object({
  data: z.array(z.object({ index: z.number().default(0), embedding: z.array(z.number()) })),
});
const chatReply = z.object({
  choices: z.array(
    z.object({ message: z.object({ content: z.string().nullish() }), finish_reason: z.string().nullish() }),
  ),
});

/** OpenAI, or any server that speaks its protocol. Only the fields that all of them accept are sent. */
export class OpenAiService implements ModelService {
  readonly id: string;
  readonly model: string;
  private readonly http: JsonClient;

  constructor({ model, use, connections }: ModelChoice, baseUrl: string, key: string | null) {
    const { host } = new URL(baseUrl);
    const isOpenAi = host === OPENAI_HOST;
    if (isOpenAi && !key) throw new ServiceError("setup", `${use}_provider is openai, but there is no key. ${SET_KEY}`);
    // Another server may mean another model by the same name.
    this.id = isOpenAi ? `openai:${model}` : `openai:${model}@${host}`;
    this.model = model;
    this.http = new JsonClient({
      name: isOpenAi ? "OpenAI" : "OpenAI-compatible API",
      baseUrl,
      connections,
      key,
      whenUnreachable: "Check the network, and OPENAI_BASE_URL, which usually ends in /v1.",
      fixFor(status, detail) {
        // A restricted key may embed, and yet lack the scope to read about models.
        if (status === 401 && !detail.includes("api.model.read")) return SET_KEY;
        const isAboutModel = detail.includes(model) && /not (exist|found)|invalid model|access/i.test(detail);
        return isAboutModel && status < 429 ? `Set ${use}_model to a model that the service offers.` : null;
      },
    });
  }

  async embed(input: string[], call: Call): Promise<number[][]> {
    const text = await this.http.send("/embeddings", JSON.stringify({ model: this.model, input }), call);
    const { data } = this.http.read(embedReply, text);
    return data.sort((a, b) => a.index - b.index).map(({ embedding }) => embedding);
  }

  async chat(messages: ChatMessage[], call: Call): Promise<string> {
    const text = await this.http.send("/chat/completions", JSON.stringify({ model: this.model, messages }), call);
    const [choice] = this.http.read(chatReply, text).choices;
    const answer = withoutReasoning(choice?.message.content ?? "");
    if (!answer && choice?.finish_reason === "length") throw neverAnswers(this.model);
    return answer;
  }

  /** Many gateways lack this route, so only a clear verdict on the key or the model counts, or no connection at all. */
  async check(): Promise<string | null> {
    try {
      await this.http.send(`/models/${encodeURIComponent(this.model)}`, null, CHECK);
      return null;
    } catch (error) {
      if (isFault(error, "setup")) throw error;
      return isFault(error, "failure") && error.cause ? error.message : null;
    }
  }
}
