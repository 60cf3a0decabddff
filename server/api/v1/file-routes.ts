import { z } from "zod";
import { chunkIndices, peek } from "../../navigation/excerpts.ts";
import { grep } from "../../navigation/grep/grep.ts";
import { structure } from "../../navigation/structure.ts";
import { GREP_SCOPES } from "../../protocol/navigation.ts";
import { capped, flag, text, whole } from "./query.ts";
import { addRead } from "./reads.ts";
import type { V1Group } from "./router.ts";

const MAX_MATCHES = 10_000;
const MAX_CONTEXT_LINES = 100;

export const fileRoutes: V1Group = (v1) => {
  addRead(v1, "/structure", {
    query: z.object({
      depth: whole().optional(),
      detail: whole(0, 3).default(0),
      path: text.optional(),
      budget: whole(1).optional(),
    }),
    answer: structure,
    preview: ({ file_count }) => `${file_count} files`,
  });

  addRead(v1, "/peek", {
    query: z.object({ file: text, start: whole().default(0), end: whole().optional() }),
    answer: peek,
    preview: ({ file, start_line, end_line }) => `${file}:${start_line - 1}-${end_line}`,
  });

  addRead(v1, "/grep", {
    query: z.object({
      pattern: text,
      max_matches: capped(MAX_MATCHES).default(50),
      context_lines: capped(MAX_CONTEXT_LINES).default(2),
      scope: z.enum(GREP_SCOPES).default("all"),
      file: text.optional(),
      ignore_case: flag,
      fixed: flag,
    }),
    answer: grep,
    preview: ({ total_matches }) => `${total_matches} matches`,
  });

  addRead(v1, "/chunk_indices", {
    query: z.object({ file: text, size: whole(1).default(5000), overlap: whole().default(200) }),
    answer: chunkIndices,
    preview: ({ chunks }) => `${chunks.length} chunks`,
  });
};
