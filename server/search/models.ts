import type { Settings } from "../config/settings.ts";
import { remoteEmbedder, summariser } from "../providers/configured.ts";
import type { Embedder, Summariser } from "../providers/provider.ts";
import { WordVectors } from "../providers/word-vectors.ts";
import { builtInQueryEmbedder, type QueryEmbedder, remoteQueryEmbedder } from "./query/query-embedder.ts";

/** The embedder and the summariser that the settings choose. Exactly one of `builtIn` and `remote` is set. */
export interface Models {
  embedderId: string;
  builtIn: WordVectors | null;
  remote: Embedder | null;
  embedQuery: QueryEmbedder;
  summariser: Summariser | null;
}

export async function loadModels(settings: Settings): Promise<Models> {
  const [remote, chat] = await Promise.all([remoteEmbedder(settings), summariser(settings)]);
  if (remote) {
    return { embedderId: remote.id, builtIn: null, remote, embedQuery: remoteQueryEmbedder(remote), summariser: chat };
  }
  const builtIn = WordVectors.load();
  return { embedderId: builtIn.id, builtIn, remote: null, embedQuery: builtInQueryEmbedder(builtIn), summariser: chat };
}
