import type { CosineRange } from "../provider.ts";

/** What a family of embedding models expects of its caller. */
export interface ModelProfile {
  queryPrefix: string;
  documentPrefix: string;
  /** The most characters of one text to send. A text that is still too long is halved. */
  characters: number;
  cosines: CosineRange;
}

const SEARCH_INSTRUCTION = "Represent this sentence for searching relevant passages: ";

// The prefixes are those that each model's makers advise. The cosines are estimates, and err towards keeping a hit.
const OTHER_MODELS: ModelProfile = {
  queryPrefix: "",
  documentPrefix: "",
  characters: 6000,
  cosines: { unrelated: 0, relevant: 0.25 },
};

const FAMILIES: [RegExp, Partial<ModelProfile>][] = [
  [
    /nomic-embed-text/i,
    { queryPrefix: "search_query: ", documentPrefix: "search_document: ", cosines: { unrelated: 0.3, relevant: 0.5 } },
  ],
  [
    /mxbai-embed-large|bge-(small|base|large)(?!-zh)/i,
    { queryPrefix: SEARCH_INSTRUCTION, characters: 1500, cosines: { unrelated: 0.3, relevant: 0.5 } },
  ],
  [/arctic-embed(2|.*v2)/i, { queryPrefix: "query: " }],
  [/arctic-embed/i, { queryPrefix: SEARCH_INSTRUCTION, characters: 1500 }],
  [/embeddinggemma/i, { queryPrefix: "task: code retrieval | query: ", documentPrefix: "title: none | text: " }],
  [/qwen3-embedding/i, { queryPrefix: "Instruct: Find the code or documentation that answers the question\nQuery:" }],
  [
    /\be5-(small|base|large)(?!-instruct)/i,
    {
      queryPrefix: "query: ",
      documentPrefix: "passage: ",
      characters: 1500,
      cosines: { unrelated: 0.7, relevant: 0.78 },
    },
  ],
  [/all-minilm/i, { characters: 800 }],
  [/text-embedding-ada/i, { cosines: { unrelated: 0.65, relevant: 0.73 } }],
];

export function profileOf(model: string): ModelProfile {
  return { ...OTHER_MODELS, ...FAMILIES.find(([family]) => family.test(model))?.[1] };
}
