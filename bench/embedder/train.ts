import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { Command } from "commander";
import { encodeTable } from "../../server/providers/word-table.ts";
import { tablePath } from "../../server/providers/word-vectors.ts";
import { readCorpus } from "./corpus.ts";
import { buildDataset, type Corpus } from "./dataset.ts";
import { fit, type Recipe } from "./fit.ts";
import { SOURCES } from "./sources.ts";

/** With 256 bytes to a row, this keeps the table under 8 MB. */
const VOCABULARY_SIZE = 28_500;

const RECIPE: Recipe = {
  seed: 1,
  dimensions: 256,
  batchSize: 256,
  passes: 4,
  temperature: 0.06,
  rowRate: 0.6,
  scaleRate: 0.03,
  joinNext: 0.25,
  // More helps the cases, and costs precision on real repositories, where a query mostly shares words with its answer.
  hideShared: 0.15,
  cutShort: 0.2,
  swap: 0.1,
};

const program = new Command("train:embedder")
  .description("Trains the built-in word vectors. Needs Debian 12, for apt-get and dpkg-deb")
  .argument("<scratch>", "a folder for the source packages, which are downloaded once")
  .option("--out <file>", "where to write the table", tablePath())
  .parse();
const scratch = resolve(program.args[0] ?? "");
const { out } = program.opts<{ out: string }>();

mkdirSync(scratch, { recursive: true });
const dataset = buildDataset(await readCorpora(), VOCABULARY_SIZE);
console.log(`${dataset.examples.length} usable pairs`);
const file = encodeTable(await fit(dataset, RECIPE, (loss) => console.log(`Loss ${loss.toFixed(3)}`)));
writeFileSync(out, file);
console.log(`Wrote ${file.length} bytes to ${out}`);

async function readCorpora(): Promise<Corpus[]> {
  const corpora: Corpus[] = [];
  for (const source of SOURCES) {
    const corpus = await readCorpus(source, scratch);
    console.log(`${source.packages.join(", ")}: ${corpus.pairs.length} pairs`);
    corpora.push(corpus);
  }
  return corpora;
}
