import { z } from "zod";
import { findSymbol } from "../../navigation/find-symbol.ts";
import { impact } from "../../navigation/impact/impact.ts";
import { overview } from "../../navigation/overview.ts";
import { mapProject, navigate } from "../../projects/navigator.ts";
import { renderImpact, renderImpactMermaid } from "../../render/impact.ts";
import { renderMap } from "../../render/map.ts";
import { DEFAULT_NAVIGATION_BUDGET } from "../../render/rows.ts";
import { renderOverview } from "../../render/symbols.ts";
import { capped, readQuery, symbolFields, text, whole } from "./query.ts";
import type { V1Group } from "./router.ts";

const budget = whole(1, 200_000).default(DEFAULT_NAVIGATION_BUDGET);
const format = z.enum(["json", "text"]).default("json");

const overviewSchema = z.object({ ...symbolFields, limit: capped(1000).default(50), budget, format });
const mapSchema = z.object({ topic: text.max(1000).optional(), budget, format });
const impactSchema = z.object({
  ...symbolFields,
  symbol: text.optional(),
  base: text.optional(),
  depth: whole().default(0),
  limit: capped(5000).default(300),
  budget,
  format: z.enum(["json", "text", "mermaid"]).default("json"),
});

/** The answers that join several others. With a `format`, the reply is `{ text }`, within `budget` tokens. */
export const digestRoutes: V1Group = (v1) => {
  v1.route("GET", "/symbols/overview", async (c, project) => {
    const { limit, budget, format, ...name } = readQuery(c, overviewSchema);
    const reply = await navigate(project, (navigation) => overview(navigation, findSymbol(navigation, name), limit));
    return format === "json" ? reply : { text: renderOverview(reply, { budget }) };
  });

  v1.route("GET", "/impact", async (c, project) => {
    const { budget, format, ...request } = readQuery(c, impactSchema);
    const reply = await navigate(project, (navigation) => impact(navigation, request));
    if (format === "json") return reply;
    return { text: (format === "text" ? renderImpact : renderImpactMermaid)(reply, { budget }) };
  });

  v1.route("GET", "/map", async (c, project) => {
    const { topic, budget, format } = readQuery(c, mapSchema);
    const reply = await mapProject(project, budget, topic);
    return format === "json" ? reply : { text: renderMap(reply, { budget }) };
  });
};
