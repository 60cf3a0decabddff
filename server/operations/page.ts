// What the page of `brain ui` needs and no command gives. These have no command, route or tool.

import { folderEntries, linkedSource } from "../navigation/files/linked-source.ts";
import { diffByDefinition } from "../navigation/impact/diff-parts.ts";
import { impact } from "../navigation/impact/impact.ts";
import { locate } from "../navigation/symbols/locate.ts";
import { navigate } from "../projects/navigator.ts";
import { pageStateOf } from "../projects/page-state.ts";
import { type Operation, operation } from "./operation.ts";
import { text, whole } from "./parameters.ts";
import { search } from "./search.ts";
import { SYMBOL_LIMITS } from "./symbols.ts";

export const PAGE_STATE = "page state";

export const PAGE_OPERATIONS: Operation[] = [
  operation({
    name: PAGE_STATE,
    summary: "the project, and a stamp that changes with it",
    input: {},
    run: (_, { project }) => pageStateOf(project),
  }),

  operation({
    name: "page locate",
    summary: "what an address or a typed name stands for",
    input: { name: text, file: text.optional(), line: whole().optional() },
    run: (place, { project }) => navigate(project, (navigation) => locate(navigation, place)),
  }),

  operation({
    name: "page source",
    summary: "a file's text, and where the names in some of its lines lead",
    input: { file: text, first: whole(1), last: whole() },
    run: ({ file, first, last }, { project }) =>
      navigate(project, (navigation) => linkedSource(navigation, file, first, last)),
  }),

  operation({
    name: "page folder",
    summary: "what lies directly in a folder",
    input: { folder: text.optional() },
    run: ({ folder = "" }, { project }) => navigate(project, (navigation) => folderEntries(navigation, folder)),
  }),

  operation({
    name: "page diff",
    summary: "the git diff, by definition",
    input: { base: text.optional(), limit: whole(1) },
    run: (request, { project }) => navigate(project, (navigation) => diffByDefinition(navigation, request)),
  }),

  operation({
    name: "page old name",
    summary: "what a definition that the git diff removed or renamed reaches",
    input: { base: text.optional(), file: text, name: text },
    run: ({ base, ...gone }, { project, signal }) =>
      navigate(
        project,
        (navigation) => impact(navigation, { base, gone, depth: 0, limit: SYMBOL_LIMITS.dependents }),
        signal,
      ),
  }),

  operation({ ...search, name: "page search", input: { ...search.input, limit: whole(1, 1000).optional() } }),
];
