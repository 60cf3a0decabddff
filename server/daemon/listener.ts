import { once } from "node:events";
import { createServer, type IncomingMessage, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Settings } from "../config/settings.ts";
import { BrainError, codeOf, messageOf } from "../platform/errors.ts";
import { httpUrl, isLoopback } from "../platform/urls.ts";
import { hashText } from "../text/hash.ts";

const DRAIN_MS = 3000;
/** A daemon first tries the same one of these each time, so that addresses outlast it. No service is registered there. */
const USUAL_PORTS = { first: 61_000, count: 4500 };
const DEFAULT_RANGE_SIZE = 100;
/** A query string counts as a header, and a Chinese character takes nine bytes there. Node allows 16 KB. */
const MAX_HEADER_BYTES = 256 * 1024;
const LOOPBACK_OF_WILDCARD: Record<string, string> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

/** The daemon's sockets, and whether anyone is using them. */
export class Listener {
  port = 0;
  /** Always loopback, since clients trust no other address in runtime.json. */
  baseUrl = "";
  private readonly servers: Server[] = [];
  private openRequests = 0;
  private lastUsedAt = Date.now();

  constructor(private readonly handle: RequestListener) {}

  /** `identity` stays the same from one start of a daemon to the next. */
  async bind(settings: Settings, identity: string): Promise<void> {
    const host = settings.bind_host;
    const { address, port } = await this.listenOnFirstFree(host, candidatePorts(settings, identity));
    const loopback = isLoopback(address) ? address : LOOPBACK_OF_WILDCARD[address];
    this.port = port;
    this.baseUrl = loopback
      ? httpUrl(loopback, port)
      : httpUrl("127.0.0.1", (await this.listenOnFirstFree("127.0.0.1", [port, 0])).port);
  }

  idleMs(): number {
    return this.openRequests > 0 ? 0 : Date.now() - this.lastUsedAt;
  }

  /** Counts background work as use. */
  touch(): void {
    this.lastUsedAt = Date.now();
  }

  /** Takes no new connection, and gives running requests a moment to finish. */
  async close(): Promise<void> {
    for (const server of this.servers) server.close();
    const deadline = Date.now() + DRAIN_MS;
    while (this.openRequests > 0 && Date.now() < deadline) await sleep(10);
    for (const server of this.servers) server.closeAllConnections();
  }

  private async listenOnFirstFree(host: string, ports: number[]): Promise<AddressInfo> {
    for (const port of ports) {
      const server = this.createServer().listen(port, host);
      try {
        await once(server, "listening");
        this.servers.push(server);
        return addressOf(server);
      } catch (error) {
        if (codeOf(error) === "EADDRINUSE") continue;
        const advice = "Choose an address of this machine, and a port above 1023.";
        throw new BrainError("unavailable", `Cannot listen on ${host}:${port} (${messageOf(error)}). ${advice}`);
      }
    }
    const cause =
      ports.length === 1 ? `Port ${ports[0]} is in use` : `No available port in range ${ports[0]}-${ports.at(-1)}`;
    throw new BrainError("conflict", `${cause} on ${host}. Choose another with --port, or 0 for any free one.`);
  }

  private createServer(): Server {
    return createServer({ maxHeaderSize: MAX_HEADER_BYTES }, (request, response) => {
      if (countsAsUse(request)) {
        this.openRequests++;
        response.once("close", () => {
          this.openRequests--;
          this.touch();
        });
      }
      this.handle(request, response);
    });
  }
}

/** A monitor, `brain list`, or an MCP client that only holds a stream open must not keep a daemon alive. */
function countsAsUse({ url = "", headers }: IncomingMessage): boolean {
  return !/^\/(?:health|sse)\/?(?:\?|$)/.test(url) && headers["mcp-method"] !== "subscriptions/listen";
}

function addressOf(server: Server): AddressInfo {
  const address = server.address();
  if (address && typeof address === "object") return address;
  throw new Error("the socket has no port");
}

function candidatePorts({ port, auto_port, port_range_start, port_range_end }: Settings, identity: string): number[] {
  const preferred = port === null ? [] : [port];
  if (!auto_port && port !== null) return preferred;
  if (port_range_start === null)
    return [...preferred, USUAL_PORTS.first + ((hashText(identity) >>> 0) % USUAL_PORTS.count), 0];
  const last = port_range_end ?? Math.min(port_range_start + DEFAULT_RANGE_SIZE, 65_535);
  if (last < port_range_start) {
    throw new BrainError("invalid", "port_range_end is below port_range_start. Correct them with `brain config set`.");
  }
  return [...preferred, ...Array.from({ length: last - port_range_start + 1 }, (_, step) => port_range_start + step)];
}
