import type { Embedder, Summariser } from "../provider.ts";
import { calibrate, scaleToLength } from "../provider.ts";
import { type ModelProfile, profileOf } from "./model-profiles.ts";
import { type Call, isFault, type ModelService, ServiceError, truncated } from "./service.ts";

/** A text that is refused at this length is not refused for its length. */
const SHORTEST_CUT = 250;
const QUERY_CHARACTERS = 1000;
const QUERY_LIMIT_MS = 60_000;

/** Embeds through a service, and keeps one text that it refuses from costing the others their vectors. */
export class RemoteEmbedder implements Embedder {
  readonly id: string;
  private readonly profile: ModelProfile;

  constructor(private readonly service: ModelService) {
    this.id = service.id;
    this.profile = profileOf(service.model);
  }

  async embedDocuments(texts: string[], signal?: AbortSignal): Promise<(Float32Array | null)[]> {
    const { documentPrefix, characters } = this.profile;
    // OpenAI refuses an empty text.
    const inputs = texts.map((text) => truncated(documentPrefix + text, characters) || " ");
    try {
      return await this.embed(inputs, { signal });
    } catch (error) {
      if (!isFault(error, "input")) throw error;
      // If it refuses this too, the texts are not to blame, and none may be remembered as refused.
      await this.embed([`${documentPrefix}hello`], { signal });
      return this.embedInParts(inputs, { signal });
    }
  }

  async embedQuery(text: string): Promise<Float32Array> {
    const { queryPrefix, characters } = this.profile;
    const input = truncated(queryPrefix + text, Math.min(characters, QUERY_CHARACTERS));
    const [vector = new Float32Array()] = await this.embed([input], { limitMs: QUERY_LIMIT_MS });
    return vector;
  }

  calibrate(cosine: number): number {
    return calibrate(cosine, this.profile.cosines);
  }

  /** After a refusal: halves the batch until the text to blame stands alone, then halves that text. */
  private async embedInParts(inputs: string[], call: Call): Promise<(Float32Array | null)[]> {
    const [first = ""] = inputs;
    if (inputs.length === 1 && first.length <= SHORTEST_CUT) return [null];
    const middle = inputs.length >> 1;
    const parts =
      middle > 0 ? [inputs.slice(0, middle), inputs.slice(middle)] : [[truncated(first, first.length >> 1)]];
    const vectors: (Float32Array | null)[] = [];
    for (const part of parts) {
      const embedded = await this.embed(part, call).catch((error: unknown) => {
        if (isFault(error, "input")) return this.embedInParts(part, call);
        throw error;
      });
      vectors.push(...embedded);
    }
    return vectors;
  }

  private async embed(inputs: string[], call: Call): Promise<Float32Array[]> {
    const vectors = await this.service.embed(inputs, call);
    const isWhole = vectors.every(({ length }) => length > 0 && length === vectors[0]?.length);
    if (vectors.length !== inputs.length || !isWhole) {
      throw new ServiceError("outage", `${this.id} did not give one vector for each text. Check embedding_model.`);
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

  constructor(private readonly service: ModelService) {
    this.id = `summary:${service.id}`;
  }

  async summarise(code: string, path: string, signal?: AbortSignal): Promise<string | null> {
    try {
      const reply = await this.ask(`${path}\n\n${truncated(code, CODE_CHARACTERS)}`, signal);
      const line = reply.replace(/[\s\p{Cc}]+/gu, " ");
      return truncated(line.trim(), SUMMARY_CHARACTERS) || null;
    } catch (error) {
      if (!isFault(error, "input")) throw error;
      // If it refuses this too, the code is not to blame, and may not be remembered as refused.
      await this.ask("x = 1", signal);
      return null;
    }
  }

  private ask(content: string, signal: AbortSignal | undefined): Promise<string> {
    return this.service.chat(
      [
        { role: "system", content: INSTRUCTION },
        { role: "user", content },
      ],
      { signal },
    );
  }
}
