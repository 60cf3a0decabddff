import type { Settings } from "../config/settings.ts";
import { BrainError } from "../platform/errors.ts";
import type { Embedder, Summariser } from "./provider.ts";
import { RemoteEmbedder, RemoteSummariser } from "./remote/remote-models.ts";
import type { ModelService, ModelUse } from "./remote/service.ts";

type ServiceName = NonNullable<Settings["summary_provider"]>;

const DEFAULT_EMBEDDING_MODELS = { ollama: "nomic-embed-text", openai: "text-embedding-3-small" };

/** Ten in all, should both go to one service. */
const CONNECTIONS: Record<ModelUse, number> = { embedding: 6, summary: 4 };

/** Null when the settings choose the built-in embedder. Sends nothing. */
export async function remoteEmbedder(settings: Settings): Promise<Embedder | null> {
  const service = await embeddingService(settings);
  return service && new RemoteEmbedder(service);
}

/** Null when the settings name no chat model. Sends nothing. */
export async function summariser(settings: Settings): Promise<Summariser | null> {
  const service = await summaryService(settings);
  return service && new RemoteSummariser(service);
}

/**
 * Rejects, naming the fix, if a key or a model is missing. Only the models' names are sent.
 * A service that is down may come back and keyword search needs none, so that is only returned as a warning.
 */
export async function checkProviders(settings: Settings): Promise<string[]> {
  const services = await Promise.all([embeddingService(settings), summaryService(settings)]);
  const warnings = await Promise.all(services.map((service) => service?.check()));
  return [...new Set(warnings.flatMap((warning) => warning ?? []))];
}

async function embeddingService(settings: Settings): Promise<ModelService | null> {
  const { embedding_provider: name, embedding_model: model } = settings;
  return name === "builtin" ? null : connect(name, model ?? DEFAULT_EMBEDDING_MODELS[name], "embedding", settings);
}

async function summaryService(settings: Settings): Promise<ModelService | null> {
  const { summary_provider: name, summary_model: model } = settings;
  if (!name) return null;
  if (model) return connect(name, model, "summary", settings);
  throw new BrainError(
    "invalid",
    `summary_provider is ${name}, but no chat model is named. Set summary_model in your own config.json, or BRAIN_SUMMARY_MODEL.`,
  );
}

/** The clients are imported here, so that a daemon with the built-in embedder never pays for loading them. */
async function connect(name: ServiceName, model: string, use: ModelUse, settings: Settings): Promise<ModelService> {
  const choice = { model, use, connections: CONNECTIONS[use] };
  if (name === "ollama") {
    const { OllamaService } = await import("./remote/ollama.ts");
    return new OllamaService(choice, settings.ollama_base_url);
  }
  const { OpenAiService } = await import("./remote/openai.ts");
  return new OpenAiService(choice, settings.openai_base_url, settings.openai_api_key);
}
