interface HttpRequest {
  method: string;
  headers?: Record<string, string>;
  /** Sent as JSON. */
  body?: unknown;
  token?: string;
  /** For the whole exchange. */
  timeoutMs?: number;
  maxReplyBytes?: number;
}

export interface HttpReply {
  status: number;
  /** By lower-case name. */
  headers: Record<string, string | string[] | undefined>;
  text: string;
}

/** One exchange with any server. Rejects only if no whole reply came. */
export function send(url: URL, options: HttpRequest): Promise<HttpReply> {
  const { method, timeoutMs, maxReplyBytes = Infinity } = options;
  const { headers, body } = messageOf(options);
  const { request } = process.getBuiltinModule(url.protocol === "https:" ? "node:https" : "node:http");
  return new Promise((resolve, reject) => {
    // Not the global agent, which newer Node versions can route through a proxy.
    const outgoing = request(url, { method, headers, agent: false });
    const giveUp = (reason: string): void => {
      reject(new Error(reason));
      outgoing.destroy();
    };
    // Giving up on a finished exchange does nothing.
    if (timeoutMs) setTimeout(() => giveUp(`no reply within ${timeoutMs / 1000} s`), timeoutMs).unref();
    outgoing.on("error", reject).on("response", (incoming) => {
      const { statusCode: status = 0, headers } = incoming;
      const chunks: Buffer[] = [];
      let size = 0;
      incoming.on("error", reject).on("data", (chunk: Buffer) => {
        chunks.push(chunk);
        size += chunk.length;
        if (size > maxReplyBytes) giveUp("the reply is too large");
      });
      incoming.on("end", () => resolve({ status, headers, text: Buffer.concat(chunks).toString() }));
    });
    outgoing.end(body);
  });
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
