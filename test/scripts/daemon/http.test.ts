import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { send, sendToDaemon } from "../../../scripts/daemon/http.ts";
import { createStrangerServer } from "../../support/strangers.ts";

describe.each(Object.entries({ send, sendToDaemon }))("%s", (_, exchange) => {
  const ask = async (answer, options = {}) =>
    exchange(new URL("/a b?q=é", (await createStrangerServer(answer)).url), { method: "POST", ...options });

  test("carries a large body both ways, in pieces, with the token", async () => {
    const body = { text: "中文\r\n\r\n".repeat(100_000) };
    const echo = async (request, reply) => {
      const received = await text(request);
      reply.writeHead(201, { "X-Seen": `${request.url} ${request.headers.authorization}` }).write(received);
      reply.end();
    };
    expect(await ask(echo, { body, token: "t" })).toMatchObject({
      status: 201,
      headers: { "x-seen": "/a%20b?q=%C3%A9 Bearer t" },
      text: JSON.stringify(body),
    });
  });

  test.each([
    ["never comes", () => {}, { timeoutMs: 50 }],
    ["is not HTTP", ({ socket }) => socket.end("SSH-2.0\r\n\r\n"), {}],
    ["is empty", ({ socket }) => socket.end(), {}],
    ["is cut short", ({ socket }) => socket.end("HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\n{}"), {}],
    ["is too large", (_, reply) => reply.end("x".repeat(2000)), { maxReplyBytes: 1000 }],
  ])("rejects a reply that %s", async (_, answer, options) => {
    await expect(ask(answer, options)).rejects.toThrow();
  });

  test("lets no header value start another header", async () => {
    await expect(ask((_, reply) => reply.end(), { token: "t\r\nx-other: 1" })).rejects.toThrow("Invalid character");
  });
});
