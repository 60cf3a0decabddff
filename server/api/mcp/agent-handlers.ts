import { annotateTool, impactTool, mapTool, searchTool, symbolTool } from "../../mcp/agent-tools.ts";
import type { ToolDefinition } from "../../mcp/tool.ts";
import { findSymbol } from "../../navigation/find-symbol.ts";
import { impact } from "../../navigation/impact/impact.ts";
import { overview } from "../../navigation/overview.ts";
import { mapProject, navigate } from "../../projects/navigator.ts";
import type { Project } from "../../projects/project.ts";
import type { AnnotatedReply } from "../../protocol/notes.ts";
import { DEFAULT_QUERY } from "../../protocol/search.ts";
import { renderImpact } from "../../render/impact.ts";
import { renderMap } from "../../render/map.ts";
import { renderAnnotated } from "../../render/notes.ts";
import { renderSearch } from "../../render/search.ts";
import { renderOverview } from "../../render/symbols.ts";
import { type Handler, handle } from "./handler.ts";

const MAX_LISTED = 50;
const MAX_DEPENDENTS = 300;

export const AGENT_HANDLERS: Handler[] = [
  onIndex(searchTool, async ({ query, limit, paths, type, mode, full, budget }, project) => {
    const filters = { file_paths: paths ?? null, source_types: type ? [type] : null };
    const reply = await project.query({ ...DEFAULT_QUERY, ...filters, query, mode, top_k: limit });
    return renderSearch(reply, { query, full, budget, forTool: true });
  }),

  onIndex(symbolTool, async ({ name: symbol, file, line, budget }, project) => {
    const reply = await navigate(project, (navigation) =>
      overview(navigation, findSymbol(navigation, { symbol, file, line }), MAX_LISTED),
    );
    return renderOverview(reply, { budget, forTool: true });
  }),

  onIndex(impactTool, async ({ budget, ...request }, project) => {
    const reply = await navigate(project, (navigation) => impact(navigation, { ...request, limit: MAX_DEPENDENTS }));
    return renderImpact(reply, { budget });
  }),

  onIndex(mapTool, async ({ topic, budget }, project) =>
    renderMap(await mapProject(project, budget, topic), { budget }),
  ),

  onIndex(annotateTool, async ({ target, line, note, mark }, { annotator }) => {
    const changes: [done: string, reply: AnnotatedReply][] = [];
    const text = note?.trim();
    // The mark first: it fails on a symbol, and then nothing has changed.
    if (mark) changes.push(["Marked", await annotator.mark(target, mark)]);
    if (text) changes.push(["Noted", await annotator.redefine({ target, line }, text)]);
    if (text === "") changes.push(["Removed the note on", await annotator.undefine({ target, line })]);
    const warnings = new Set(changes.flatMap(([, reply]) => reply.warnings.map((warning) => `Warning: ${warning}`)));
    return [...changes.map(([done, reply]) => renderAnnotated(done, reply)), ...warnings].join("\n");
  }),
];

/** A tool that has the project's root indexed first, if it is not yet. */
function onIndex<Input>(
  tool: ToolDefinition<Input>,
  answer: (input: Input, project: Project) => Promise<string>,
): Handler {
  return handle(tool, async (input, { project }) => {
    await project.ensureRootIndexed();
    return answer(input, project);
  });
}
