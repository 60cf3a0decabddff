import { readFileSync } from "node:fs";
import loadWabt from "wabt";

const SOURCE_PATH = new URL("../server/simd/kernel.wat", import.meta.url);
export const COMPILED_KERNEL_PATH = new URL("../server/simd/kernel.json", import.meta.url);

/** The content of kernel.json. It is committed, so that users need no assembler. */
export async function compileKernel(): Promise<string> {
  const { buffer } = (await loadWabt()).parseWat("kernel.wat", readFileSync(SOURCE_PATH, "utf8")).toBinary({});
  return `${JSON.stringify({ base64: Buffer.from(buffer).toString("base64") }, null, 2)}\n`;
}
