import { unescape as unescapeUrl } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { Agent, type Dispatcher, EnvHttpProxyAgent, RetryAgent, request } from "undici";
import { z } from "zod";
import { codeOf, messageOf } from "../../platform/errors.ts";
import { jsonOrText } from "../../platform/json.ts";
import { isLoopback } from "../../platform/urls.ts";
import { type Call, ServiceError } from "./service.ts";

interface JsonClientOptions {
  name: string;
  baseUrl: string;
  connections: number;
  key: string | null;
  /** What to do when nothing answers, or something other than this service does. */
  whenUnreachable: string;
  /** The next step, if this reply means that the set-up is wrong. */
  fixFor(status: number, detail: string): string | null;
}

/** A model on a laptop's processor can take minutes to load and answer. */
const DEFAULT_LIMIT_MS = 300_000;
const BUSY_STATUSES = [429, 503];
const NO_CREDIT = /insufficient_quota|current quota/i;
/** Without credit, the service is left alone for this long. */
const NO_CREDIT_PAUSE_MS = 300_000;
const RETRIES = 3;
const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 60_000;
const DETAIL_CHARACTERS = 300;

const errorBody = z.object({ error: z.union([z.string(), z.object({ message: z.string() })]) });

/** JSON over pooled connections, with retries. Every failure becomes a `ServiceError`. */
export class JsonClient {
  /** Without credentials or a query, so it may be shown. */
  readonly address: string;
  private readonly base: URL;
  private readonly dispatcher: Dispatcher;
  private noCredit: { error: ServiceError; until: number } | undefined;

  constructor(private readonly options: JsonClientOptions) {
    this.base = new URL(options.baseUrl);
    this.address = `${this.base.protocol}//${this.base.host}${this.base.pathname.replace(/\/+$/, "")}`;
    const pool = { connections: options.connections };
    const agent = isLoopback(this.base.hostname) ? new Agent(pool) : new EnvHttpProxyAgent(pool);
    // Waits as long as Retry-After says, or else 0.25, 0.5 and 1 s.
    this.dispatcher = new RetryAgent(agent, {
      methods: ["POST"],
      statusCodes: [408, 502, 503, 504],
      errorCodes: ["ECONNRESET", "EPIPE", "UND_ERR_SOCKET"],
      maxRetries: RETRIES,
      minTimeout: FIRST_WAIT_MS,
      maxTimeout: LONGEST_WAIT_MS,
      throwOnError: false,
    });
  }

  /** Posts `body`, or without one gets `path`, and returns the text of a successful reply. */
  async send(path: string, body: string | null, call: Call): Promise<string> {
    if (this.noCredit && Date.now() < this.noCredit.until) throw this.noCredit.error;
    const { status, text } = await this.exchange(path, body, call);
    if (status >= 200 && status < 300) return text;
    const detail = this.detailOf(text);
    const answered = `${this.options.name} at ${this.address} answered ${status}${detail && ` (${detail})`}.`;
    if (status === 429 && NO_CREDIT.test(text)) {
      const advice = "Check the account's credit and limits. Brain asks again in five minutes, or after `brain stop`.";
      this.noCredit = {
        error: new ServiceError("setup", `${answered} ${advice}`),
        until: Date.now() + NO_CREDIT_PAUSE_MS,
      };
      throw this.noCredit.error;
    }
    const fix = this.options.fixFor(status, detail);
    if (fix) throw new ServiceError("setup", `${answered} ${fix}`);
    const fault = BUSY_STATUSES.includes(status) ? "busy" : "failure";
    throw new ServiceError(fault, `${answered} ${this.adviceFor(status)}`);
  }

  /** Checks the shape of a reply, given as text or already parsed. */
  read<Reply>(schema: z.ZodType<Reply>, reply: unknown): Reply {
    const parsed = schema.safeParse(typeof reply === "string" ? jsonOrText(reply) : reply);
    if (parsed.success) return parsed.data;
    const { name, whenUnreachable } = this.options;
    throw new ServiceError("failure", `${name} at ${this.address} gave a malformed reply. ${whenUnreachable}`);
  }

  private async exchange(path: string, body: string | null, call: Call): Promise<{ status: number; text: string }> {
    const limitMs = call.limitMs ?? DEFAULT_LIMIT_MS;
    const timeout = AbortSignal.timeout(limitMs);
    const signal = call.signal ? AbortSignal.any([call.signal, timeout]) : timeout;
    try {
      for (let retry = 0; ; retry++) {
        const reply = await request(`${this.address}${path}${this.base.search}`, {
          method: body === null ? "GET" : "POST",
          headers: { "content-type": "application/json", ...this.authorisation() },
          body,
          signal,
          dispatcher: this.dispatcher,
        });
        const text = await reply.body.text();
        // Only the body, which the agent does not see, tells a rate limit from an empty account.
        if (reply.statusCode !== 429 || retry === RETRIES || NO_CREDIT.test(text))
          return { status: reply.statusCode, text };
        const waitMs = waitAskedBy(String(reply.headers["retry-after"])) || FIRST_WAIT_MS * 2 ** retry;
        await sleep(Math.min(waitMs, LONGEST_WAIT_MS), undefined, { signal });
      }
    } catch (cause) {
      call.signal?.throwIfAborted();
      const reason = timeout.aborted ? `no answer in ${limitMs / 1000} s` : (codeOf(cause) ?? messageOf(cause));
      const { name, whenUnreachable } = this.options;
      const message = `Cannot connect to ${name} at ${this.address} (${reason}). ${whenUnreachable}`;
      throw new ServiceError("failure", message, { cause });
    }
  }

  private adviceFor(status: number): string {
    if ([400, 413, 422].includes(status)) return "Check that the model suits the task.";
    return status >= 500 || status === 429 || status === 408 ? "Brain will try again." : this.options.whenUnreachable;
  }

  private authorisation(): { authorization?: string } {
    const { username, password } = this.base;
    if (this.options.key) return { authorization: `Bearer ${this.options.key}` };
    if (!username) return {};
    return { authorization: `Basic ${Buffer.from(unescapeUrl(`${username}:${password}`)).toString("base64")}` };
  }

  /** The service's own words, on one line, and without the key, which some gateways repeat. */
  private detailOf(text: string): string {
    const error = errorBody.safeParse(jsonOrText(text)).data?.error ?? text;
    const detail = typeof error === "string" ? error : error.message;
    const safe = this.options.key ? detail.replaceAll(this.options.key, "[key]") : detail;
    return safe
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim()
      .slice(0, DETAIL_CHARACTERS);
  }
}

/** In milliseconds, from seconds or a date. NaN for anything else. */
function waitAskedBy(retryAfter: string): number {
  return Math.max(0, /^[\d.]+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now());
}
