import { importFaults } from "./import-rules.ts";

const faults = importFaults(process.argv[2] ?? ".");
console.log(faults.join("\n") || "Imports point one way, with no cycle.");
process.exitCode = faults.length ? 1 : 0;
