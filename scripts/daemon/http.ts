import { connect } from "node:net";
import { isLoopback } from "../../server/platform/urls.ts";

interface HttpRequest {
  method: string;
  headers?: Record<string, string>;
  /** Sent as JSON. */
  body?: unknown;
  token?: string;
  /** For the whole exchange. */
  timeoutMs?: number;
  maxReplyBytes?: number;
  /** Closes the connection, which ends the work on the server. */
  signal?: AbortSignal;
}

export interface HttpReply {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

interface ReplyHead extends Omit<HttpReply, "text"> {
  bodyStart: number;
  /** NaN if the reply ends with the connection. */
  bodyEnd: number;
}

/** One exchange with any server. Rejects only if no whole reply came. */
export function send(url: URL, options: HttpRequest): Promise<HttpReply> {
  const { headers, body } = messageOf(options);
  const { request } = process.getBuiltinModule(url.protocol === "https:" ? "node:https" : "node:http");
  return new Promise((resolve, reject) => {
    // Not the global agent, which newer Node versions can route through a proxy.
    const outgoing = request(url, { method: options.method, headers, agent: false });
    const received = new Received(options, (error) => {
      reject(error);
      outgoing.destroy();
    });
    outgoing.on("error", reject).on("response", (incoming) => {
      const { statusCode: status = 0, headers } = incoming;
      incoming.on("error", reject).on("data", (chunk: Buffer) => received.add(chunk));
      incoming.on("end", () => resolve({ status, headers, text: received.bytes().toString() }));
    });
    outgoing.end(body);
  });
}

/**
 * The same, for a daemon on this machine. Setting up node:http and its streams takes as long as the rest of a warm
 * command, and HTTP/1.0 needs neither: a reply is never chunked.
 */
export function sendToDaemon(url: URL, options: HttpRequest): Promise<HttpReply> {
  const { headers, body } = messageOf(options);
  const lines = Object.entries({ host: url.host, ...headers }).map(([name, value]) => `${name}: ${value}`);
  if (!isLoopback(url.hostname) || lines.some((line) => /[^ -~]/.test(line))) return send(url, options);

  return new Promise((resolve, reject) => {
    const received = new Received(options, (error) => socket.destroy(error));
    let head: ReplyHead | null = null;
    const finish = (): void => {
      if (!head || received.size < head.bodyEnd) return void socket.destroy(new Error("no whole reply came"));
      resolve({ status: head.status, headers: head.headers, text: received.bytes().toString("utf8", head.bodyStart) });
      // Closing a socket is slow too, and a command is about to exit anyway.
      socket.unref();
      setTimeout(() => socket.destroy(), 100).unref();
    };
    const take = (length: number, chunk: Uint8Array): boolean => {
      if (!received.add(Buffer.from(chunk.subarray(0, length)))) return false;
      head ??= parseHead(received.bytes());
      const isWhole = head !== null && received.size >= head.bodyEnd;
      if (isWhole) finish();
      return !isWhole;
    };
    const socket = connect({
      host: url.hostname.replace(/^\[|\]$/g, ""),
      port: Number(url.port || 80),
      onread: { buffer: Buffer.allocUnsafe(64 * 1024), callback: take },
    });
    socket.on("error", reject).on("end", finish);
    socket.write([`${options.method} ${url.pathname}${url.search} HTTP/1.0`, ...lines, "", body].join("\r\n"));
  });
}

/** The bytes of a reply so far. Calls `giveUp` when the request's limit on time or size is passed, or it is cancelled. */
class Received {
  size = 0;
  private readonly chunks: Buffer[] = [];

  constructor(
    private readonly limits: HttpRequest,
    private readonly giveUp: (error: Error) => void,
  ) {
    const { timeoutMs, signal } = limits;
    // Giving up on a finished exchange does nothing.
    if (timeoutMs) setTimeout(() => giveUp(new Error(`no reply within ${timeoutMs / 1000} s`)), timeoutMs).unref();
    signal?.addEventListener("abort", () => giveUp(new Error("cancelled")));
  }

  /** False if that was too much. */
  add(chunk: Buffer): boolean {
    this.chunks.push(chunk);
    this.size += chunk.length;
    const fits = this.size <= (this.limits.maxReplyBytes ?? this.size);
    if (!fits) this.giveUp(new Error("the reply is too large"));
    return fits;
  }

  bytes(): Buffer {
    return Buffer.concat(this.chunks);
  }
}

function messageOf({ body: value, token, headers }: HttpRequest): { headers: Record<string, string>; body: string } {
  const body = value === undefined ? "" : JSON.stringify(value);
  return {
    body,
    headers: {
      "content-length": String(Buffer.byteLength(body)),
      ...(body && { "content-type": "application/json" }),
      ...(token && { authorization: `Bearer ${token}` }),
      ...headers,
    },
  };
}

/** Null until the bytes hold the whole head of an HTTP reply. */
function parseHead(bytes: Buffer): ReplyHead | null {
  const headEnd = bytes.indexOf("\r\n\r\n");
  const [statusLine = "", ...lines] = bytes.toString("latin1", 0, Math.max(0, headEnd)).split("\r\n");
  if (!statusLine.startsWith("HTTP/1.")) return null;
  const headers: Record<string, string> = {};
  for (const line of lines) {
    const colon = line.indexOf(":");
    headers[line.slice(0, colon).toLowerCase()] = line.slice(colon + 1).trim();
  }
  const bodyStart = headEnd + 4;
  const bodyEnd = bodyStart + Number(headers["content-length"]);
  return { status: Number(statusLine.split(" ")[1]), headers, bodyStart, bodyEnd };
}
