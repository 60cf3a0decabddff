import type { Runtime } from "../../server/config/runtime.ts";
import { BrainError, codeOf, type ErrorKind, HTTP_STATUS_OF, messageOf } from "../../server/platform/errors.ts";
import { isJsonObject, parseJsonObject } from "../../server/platform/json.ts";
import { type HttpReply, send, sendToDaemon } from "./http.ts";

export interface ApiRequest {
  /** POST if there is a body, else GET. */
  method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  path: string;
  /** Undefined values are left out. */
  query?: Record<string, string | number | boolean | undefined>;
  body?: unknown;
  headers?: Record<string, string>;
  /** Safe to send again if the daemon died before it answered. A GET always is. */
  repeatable?: boolean;
  timeoutMs?: number;
  signal?: AbortSignal;
}

/** No reply came. */
export class ConnectionError extends BrainError {
  /** True if the request certainly had no effect. */
  readonly refused: boolean;

  constructor(url: string, cause: unknown) {
    const reason = codeOf(cause) ?? messageOf(cause);
    super(
      "unavailable",
      `Unable to reach the server at ${url} (${reason}). Check the address, or run \`brain start\`.`,
    );
    this.refused = reason === "ECONNREFUSED";
  }
}

/** A server's address, with the token and the project that requests to it carry. */
export class Connection {
  constructor(
    readonly baseUrl: string,
    private readonly token: string | undefined,
    /** Null for a server that was named by its URL. */
    readonly runtime: Runtime | null = null,
  ) {}

  static to(runtime: Runtime): Connection {
    return new Connection(runtime.base_url, runtime.token, runtime);
  }

  /** `Reply` is the caller's word for what the route returns. An error reply becomes a `BrainError`. */
  async request<Reply>(request: ApiRequest): Promise<Reply> {
    const reply = await this.exchange(request);
    if (reply.status >= 300) throw errorOf(reply);
    try {
      return JSON.parse(reply.text);
    } catch {
      throw new BrainError("unavailable", `${this.baseUrl} did not answer with JSON. Check that it is a Brain server.`);
    }
  }

  /** For a reply that is not JSON, or whose status the caller reads itself. */
  async exchange({
    path,
    query,
    body,
    method = body ? "POST" : "GET",
    headers,
    timeoutMs,
    signal,
  }: ApiRequest): Promise<HttpReply> {
    const url = new URL(this.baseUrl.replace(/\/+$/, "") + path);
    const projectId = this.runtime?.mode === "shared" ? this.runtime.project_id : null;
    for (const [name, value] of Object.entries({ project_id: projectId ?? undefined, ...query })) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    try {
      return await (this.runtime ? sendToDaemon : send)(url, {
        method,
        body,
        headers,
        timeoutMs,
        signal,
        token: this.token,
      });
    } catch (error) {
      throw new ConnectionError(this.baseUrl, error);
    }
  }
}

function errorOf({ status, text }: HttpReply): BrainError {
  const known = Object.keys(HTTP_STATUS_OF)
    .filter(isErrorKind)
    .find((kind) => HTTP_STATUS_OF[kind] === status);
  const kind = known ?? (status < 500 ? "invalid" : "unavailable");
  const { detail, error = detail, status: _, ...details } = parseJsonObject(text) ?? {};
  if (Array.isArray(error)) return new BrainError(kind, error.filter(isJsonObject).map(describeViolation).join("; "));
  const fallback = `The server answered with status ${status}. Check that it is a Brain server.`;
  return new BrainError(kind, typeof error === "string" ? error : fallback, { details });
}

function isErrorKind(name: string): name is ErrorKind {
  return name in HTTP_STATUS_OF;
}

function describeViolation({ loc, msg }: Record<string, unknown>): string {
  return `${Array.isArray(loc) ? (loc[1] ?? loc[0]) : "request"}: ${msg}`;
}
