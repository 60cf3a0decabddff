import { writeFileSync } from "node:fs";
import { COMPILED_KERNEL_PATH, compileKernel } from "./compile-kernel.ts";

writeFileSync(COMPILED_KERNEL_PATH, await compileKernel());
