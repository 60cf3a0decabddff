export interface BufferInfo {
  name: string;
  description: string | null;
  /** In UTF-8 bytes. */
  size: number;
  lines: number;
  created_at: string;
}

export interface BufferContent extends Pick<BufferInfo, "name" | "description" | "created_at"> {
  content: string;
}

export interface BufferCreated {
  ok: true;
  buffer: string;
  size: number;
}

export interface VariableInfo {
  name: string;
  /** `null`, `bool`, `number`, `string`, `array[N]` or `object{N}`. */
  value_type: string;
}

/** What a sub-agent found out about one piece of the code. */
export interface SubcallResult {
  chunk_id: string;
  query: string;
  findings: string[];
  suggested_queries: string[];
  answer_if_complete: string | null;
  depth: number;
}
