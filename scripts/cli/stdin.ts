import { BrainError } from "../../server/platform/errors.ts";
import { decodeText } from "../../server/text/decode.ts";

const MAX_MEGABYTES = 16;

/** An argument as it is, or for `-` what is piped in, in whatever encoding the shell chose. */
export async function textOrStdin(argument: string): Promise<string> {
  if (argument !== "-") return argument;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    size += chunk.length;
    if (size > MAX_MEGABYTES * 1024 * 1024)
      throw new BrainError("too_large", `The input is over ${MAX_MEGABYTES} MB. Send less.`);
    chunks.push(chunk);
  }
  const decoded = decodeText(Buffer.concat(chunks));
  if (!decoded) throw new BrainError("invalid", "The input is not text.");
  return decoded.text;
}
