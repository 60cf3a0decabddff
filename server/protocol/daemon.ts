import type { IndexStatus, ProjectHealth } from "./indexing.ts";

/** On a refusal, so that a client can recognise the daemon before it shows the token. */
export const INSTANCE_HEADER = "x-brain-instance";

/** Sent by automatic commands: index the project's root first, unless that was done before. */
export const INDEX_ROOT_HEADER = "x-brain-index-root";

/** The reply of `GET /health`. */
export interface Health extends ProjectHealth {
  timestamp: string;
  version: string;
  mode: "project" | "shared";
  instance_id: string;
  project_id: string | null;
  active_projects: number;
  uptime_seconds: number;
}

/** The reply of `POST /index` and `DELETE /index`. */
export interface JobReply {
  job_id: string;
  status: "started" | "completed";
  message: string;
}

/** The reply of `GET /projects/{project_id}/status`. */
export interface ProjectStatus extends Pick<IndexStatus, "total_chunks" | "last_indexed_at"> {
  project_id: string;
  project_root: string | null;
}
