import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener } from "node:http";
import { onTestFinished } from "vitest";

/** Someone else's server on loopback, until the test ends. It keeps the requests that it got. */
export async function createStrangerServer(
  answer: RequestListener = (_, reply) => reply.end('{"status":"healthy"}'),
  port = 0,
) {
  const requests: IncomingMessage[] = [];
  const server = createServer((request, reply) => {
    requests.push(request);
    answer(request, reply);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const close = () => void server.close().closeAllConnections();
  onTestFinished(close);
  const bound: number = server.address().port;
  return { port: bound, url: `http://127.0.0.1:${bound}`, requests, close };
}

/** A port that was free a moment ago. */
export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const port: number = probe.address().port;
  await once(probe.close(), "close");
  return port;
}

/** Someone else's process, which any signal would end. */
export function createStrangerProcess() {
  const child = spawn(process.execPath, ["-e", "process.stdin.pipe(process.stdout)"]);
  onTestFinished(() => void child.kill("SIGKILL"));
  const answers = async () => {
    if (child.exitCode !== null || child.signalCode) return false;
    child.stdin.on("error", () => {}).write("?");
    return Promise.race([once(child.stdout, "data").then(() => true), once(child, "exit").then(() => false)]);
  };
  return { pid: child.pid, answers };
}
