import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { glob } from "zx";
import { tokenise } from "../../server/text/tokens.ts";
import type { Corpus } from "./dataset.ts";
import { unpacked } from "./download.ts";
import { commentPairs } from "./pairs/comments.ts";
import { iconTagPairs, serviceModelPairs, wordNetPairs } from "./pairs/glossaries.ts";
import { manualPairs } from "./pairs/manuals.ts";
import { DOCUMENT_CHARACTERS, type Pair } from "./pairs/pair.ts";
import { DICTIONARY, LEFT_OUT, type Source } from "./sources.ts";

const QUERY_CHARACTERS = 200;

/** A source's pairs in file order, no two with the same query (in software), thinned evenly to its limit. */
export async function readCorpus(source: Source, scratch: string): Promise<Corpus> {
  const pairs = new Map<string, Pair>();
  for (const name of source.packages) {
    const cwd = await unpacked(source.registry, name, scratch);
    const paths = await glob(source.files, { cwd, ignore: LEFT_OUT, followSymbolicLinks: false });
    for (const path of paths.sort()) {
      for (const pair of pairsOfFile(join(cwd, path))) {
        const query = withoutNoise(pair.query).slice(0, QUERY_CHARACTERS);
        const document = withoutNoise(pair.document).slice(0, DOCUMENT_CHARACTERS);
        const terms = tokenise(query);
        // A word or two has many right answers; a sentence that recurs is boilerplate.
        const key = terms.length > 2 ? terms.join(" ") : query + document;
        if (terms.length > 0 && !pairs.has(key)) pairs.set(key, { query, document });
      }
    }
  }
  const share = Math.min(1, source.limit / pairs.size);
  const kept = [...pairs.values()].filter((_, i) => Math.floor((i + 1) * share) > Math.floor(i * share));
  return { isSoftware: source !== DICTIONARY, pairs: kept };
}

function pairsOfFile(path: string): Pair[] {
  const text = readFileSync(path, "utf8");
  const name = basename(path);
  if (/^index\.(noun|verb|adj)$/.test(name)) {
    return wordNetPairs(text, readFileSync(path.replace(/index(?=\.\w+$)/, "data"), "latin1"));
  }
  if (name === "service-2.json") return serviceModelPairs(text);
  if (name === "tags.json") return iconTagPairs(text);
  return /\.(html|md)$/.test(name) ? manualPairs(text, path) : commentPairs(text, path);
}

function withoutNoise(text: string): string {
  return text.replace(/https?:\/\/\S+/g, " ").replace(/\s+/g, " ");
}
