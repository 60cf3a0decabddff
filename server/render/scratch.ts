import type { BufferInfo, SubcallResult, VariableInfo } from "../protocol/scratch.ts";
import { counted } from "./rows.ts";
import { listItem } from "./terminal.ts";

export function renderBuffers(buffers: BufferInfo[]): string {
  const lineOf = ({ name, lines, size, description }: BufferInfo): string =>
    listItem(`${name} (${counted(lines, "line")}, ${counted(size, "byte")})${description ? `: ${description}` : ""}`);
  return buffers.map(lineOf).join("\n") || "No buffers.";
}

export function renderVariables(variables: VariableInfo[]): string {
  return variables.map(({ name, value_type }) => listItem(`${name}: ${value_type}`)).join("\n") || "No variables.";
}

export function renderResults(results: SubcallResult[]): string {
  return results.flatMap(linesOf).join("\n") || "No results.";
}

function linesOf({ chunk_id, depth, query, findings, suggested_queries, answer_if_complete }: SubcallResult): string[] {
  const details = [
    ...findings.map((finding) => `- ${finding}`),
    ...suggested_queries.map((next) => `next: ${next}`),
    ...(answer_if_complete ? [`answer: ${answer_if_complete}`] : []),
  ];
  return [listItem(`${chunk_id} (depth ${depth}): ${query}`), ...details.map((detail) => `  ${listItem(detail)}`)];
}
