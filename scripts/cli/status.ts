import type { Command } from "commander";
import type { Health } from "../../server/protocol/daemon.ts";
import type { IndexStatus } from "../../server/protocol/indexing.ts";
import { connect } from "../daemon/client.ts";
import { type ServerFlags, serverFlags } from "./options.ts";
import { notify, print, table } from "./output.ts";

type StatusLine = [label: string, value: string | number | null];

export function register(program: Command): void {
  serverFlags(program.command("status").description("show the server's health and what is indexed")).action(
    async (flags: ServerFlags) => {
      const connection = await connect("never", { url: flags.url, notify });
      // In this order, since asking for the status opens a project that was evicted.
      const indexing = await connection.request<IndexStatus>({ path: "/health/status" });
      const health = await connection.request<Health>({ path: "/health" });
      const { baseUrl, runtime } = connection;
      const port = runtime?.port ?? (Number(new URL(baseUrl).port) || null);
      print(flags, { ...health, ...indexing, base_url: baseUrl, port, health, indexing }, (paint) =>
        Object.entries({
          Server: serverRows(health, baseUrl, port),
          Index: indexRows(indexing),
          Graph: graphRows(indexing),
          Problems: problemRows(indexing),
        })
          .filter(([, rows]) => rows.length > 0)
          .map(([title, rows]) => `${paint.bold(title)}\n${table(rows.map(([label, value]) => [`  ${label}`, value]))}`)
          .join("\n\n"),
      );
    },
  );
}

function serverRows(health: Health, baseUrl: string, port: number | null): StatusLine[] {
  return [
    ["Status:", health.status === "degraded" ? `degraded: ${health.message}` : health.status],
    ["Version:", health.version],
    ["Mode:", health.mode],
    ["URL:", baseUrl],
    ["Port:", port],
    ["Instance ID:", health.instance_id],
    ["Project ID:", health.project_id],
  ];
}

function indexRows(status: IndexStatus): StatusLine[] {
  const { embedder, watcher } = status;
  const skipped = Object.entries(status.skipped_files).map(
    ([reason, count]) => `${count} ${reason.replaceAll("_", " ")}`,
  );
  const progress: StatusLine[] = [
    ["Progress:", `${Math.floor(status.progress_percent)}% - ${status.current_stage ?? "indexing"}`],
    ["Job ID:", status.current_job_id],
  ];
  const rows: StatusLine[] = [
    ...(status.indexing_in_progress ? progress : []),
    ["Folders:", status.indexed_folders.join(", ") || "none yet: run `brain index`, or `brain search`"],
    ["Documents:", status.total_documents],
    ["Total Chunks:", `${status.total_chunks} (${status.total_code_chunks} code, ${status.total_doc_chunks} doc)`],
    ["Languages:", status.supported_languages.join(", ") || null],
    ["Skipped:", skipped.join(", ") || null],
    [
      "Embedder:",
      embedder.pending_files ? `${embedder.model} (${embedder.pending_files} files to go)` : embedder.model,
    ],
    ["Watcher:", watcher.reason ? `${watcher.state}: ${watcher.reason}` : watcher.state],
    ["Last indexed:", status.last_indexed_at],
    ["Last error:", status.last_error],
    ["Left out:", status.warnings?.join(" ") || null],
  ];
  return rows.filter(([, value]) => value !== null);
}

function graphRows({ graph_index: graph }: IndexStatus): StatusLine[] {
  if (!graph.enabled) return [];
  return [
    ["Entities:", graph.entity_count],
    ["Relationships:", graph.relationship_count],
  ];
}

function problemRows({ problems, problem_count }: IndexStatus): StatusLine[] {
  const rows = problems.slice(0, 10).map(({ path, message }): StatusLine => [path, message]);
  return problem_count > rows.length ? [...rows, [`and ${problem_count - rows.length} more`, ""]] : rows;
}
