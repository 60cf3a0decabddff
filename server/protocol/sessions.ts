export const SESSION_HEADER = "x-session-id";

export interface SessionInfo {
  session_id: string;
  project: string;
  created_at: string;
  last_active: string;
  history_count: number;
}

export interface HistoryEntry {
  timestamp: string;
  method: string;
  /** Without `/api/v1` and the query string. */
  path: string;
  response_preview: string;
}
