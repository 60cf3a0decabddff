import type { Embedder, Summariser } from "../provider.ts";
import { calibrate, scaleToLength } from "../provider.ts";
import { Isolation } from "./isolation.ts";
import { type ModelProfile, profileOf } from "./model-profiles.ts";
import { type Call, type ModelService, ServiceError, truncated } from "./service.ts";

/** A text that is refused at this length is not refused for its length. */
const SHORTEST_CUT = 250;
const QUERY_CHARACTERS = 1000;
const QUERY_LIMIT_MS = 60_000;

/** Embeds through a service, and keeps one text that it refuses from costing the others their vectors. */
export class RemoteEmbedder implements Embedder {
  readonly id: string;
  private readonly profile: ModelProfile;
  private readonly isolation = new Isolation((call) => this.embed([`${this.profile.documentPrefix}hello`], call));

  constructor(private readonly service: ModelService) {
    this.id = service.id;
    this.profile = profileOf(service.model);
  }

  embedDocuments(texts: string[], signal?: AbortSignal): Promise<(Float32Array | null)[]> {
    const { documentPrefix, characters } = this.profile;
    // OpenAI refuses an empty text.
    const inputs = texts.map((text) => truncated(documentPrefix + text, characters) || " ");
    const oneByOne = async (): Promise<(Float32Array | null)[]> => {
      const vectors: (Float32Array | null)[] = [];
      for (const input of inputs) vectors.push(await this.embedWhatFits(input, { signal }));
      return vectors;
    };
    return this.isolation.run(() => this.embed(inputs, { signal }), oneByOne);
  }

  async embedQuery(text: string): Promise<Float32Array> {
    const { queryPrefix, characters } = this.profile;
    const input = truncated(queryPrefix + text, Math.min(characters, QUERY_CHARACTERS));
    const vector = await this.embedWhatFits(input, { limitMs: QUERY_LIMIT_MS });
    if (vector) return vector;
    throw new ServiceError("failure", `${this.id} fails on this query, though it answers others. Reword it.`);
  }

  calibrate(cosine: number): number {
    return calibrate(cosine, this.profile.cosines);
  }

  /** Halves the text until the service takes it. Null if it takes not even its start. */
  private async embedWhatFits(input: string, call: Call): Promise<Float32Array | null> {
    const [vector] = (await this.isolation.unlessRefused(() => this.embed([input], call), call)) ?? [];
    if (vector) return vector;
    return input.length > SHORTEST_CUT ? this.embedWhatFits(truncated(input, input.length >> 1), call) : null;
  }

  private async embed(inputs: string[], call: Call): Promise<Float32Array[]> {
    const vectors = await this.service.embed(inputs, call);
    const isWhole = vectors.every(({ length }) => length > 0 && length === vectors[0]?.length);
    if (vectors.length !== inputs.length || !isWhole) {
      throw new ServiceError("failure", `${this.id} did not give one vector for each text. Check embedding_model.`);
    }
    return vectors.map((vector) => scaleToLength(Float32Array.from(vector)));
  }
}

const INSTRUCTION =
  "You write entries for a code search index. Say what the given code does and why someone would look for it, " +
  "in one or two plain sentences. Reply with those sentences only.";
const CODE_CHARACTERS = 6000;
const SUMMARY_CHARACTERS = 600;

export class RemoteSummariser implements Summariser {
  readonly id: string;
  private readonly isolation = new Isolation((call) => this.ask("x = 1", call));

  constructor(private readonly service: ModelService) {
    this.id = `summary:${service.id}`;
  }

  async summarise(code: string, path: string, signal?: AbortSignal): Promise<string | null> {
    const request = (): Promise<string> => this.ask(`${path}\n\n${truncated(code, CODE_CHARACTERS)}`, { signal });
    const reply = await this.isolation.run(request, () => this.isolation.unlessRefused(request, { signal }));
    const line = (reply ?? "").replace(/[\s\p{Cc}]+/gu, " ");
    return truncated(line.trim(), SUMMARY_CHARACTERS) || null;
  }

  private ask(content: string, call: Call): Promise<string> {
    return this.service.chat(
      [
        { role: "system", content: INSTRUCTION },
        { role: "user", content },
      ],
      call,
    );
  }
}
