// Preloaded into Node or Bun. Each function starts with `traceCall`, which appends it and its caller's line to TRACE_FILE.
const { openSync, writeSync } = require("node:fs");

const trace = openSync(process.env.TRACE_FILE, "a");
const seen = new Set();

globalThis.traceCall = (callee) => {
  // Only the text of a stack is mapped back to TypeScript's lines. The frames are this one, the callee and the caller.
  const [, , , caller = ""] = new Error("trace").stack.split("\n");
  const row = `${callee}\t${/(\/[^/][^()]*:\d+):\d+\)?$/.exec(caller.replace("file://", ""))?.[1] ?? ""}\n`;
  if (!seen.has(row)) writeSync(trace, row);
  seen.add(row);
};
