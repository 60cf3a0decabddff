import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import { inScratchFolder } from "../support/brain.ts";
import { seededRandom, shuffled } from "../support/random.ts";
import { tableOf } from "../support/statistics.ts";
import { downloadGo, filesIn, sampleQueries } from "./corpus.ts";
import { compareClients } from "./http-client.ts";
import { comparePostings } from "./postings.ts";

const COMMAND_RUNS = 100;

const program = new Command("bench:parts")
  .description("Measures Brain's own HTTP client beside node:http, and its posting lists beside FTS5")
  .argument("[corpus]", "a folder of Go code (default: download Debian's golang-1.19-src)")
  .option("--files <count>", "index only so many of its Go files", integer(1))
  .option("--copies <count>", "index each file so many times", integer(1), 1)
  .parse();
const flags = program.opts<{ files?: number; copies: number }>();
const random = seededRandom(1);

// Loading extra certificates slows every Node process alike, which would hide a difference.
delete process.env.NODE_EXTRA_CA_CERTS;
await inScratchFolder(async (scratch) => {
  const corpus = program.args[0] ?? (await downloadGo(scratch));
  const sources = filesIn(corpus).filter((file) => file.endsWith(".go"));
  const files = shuffled(sources, random).slice(0, flags.files);
  const queries = sampleQueries(corpus, files, random);
  console.log(`${tableOf(await compareClients(corpus, files.slice(0, COMMAND_RUNS), scratch))}\n`);
  const copies = Array.from({ length: flags.copies }, () => files).flat();
  console.log(tableOf(await comparePostings(corpus, copies, queries, scratch)));
});
