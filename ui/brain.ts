// The page runs the same operations as the command line, and is given their replies as JSON.

import { useEffect, useState } from "preact/hooks";
import type { Conflict } from "../server/protocol/conflict.ts";
import type { PageState } from "../server/protocol/page.ts";

export type Input = Record<string, unknown>;

/** Longer than any question takes, with its wait for the index. */
const PATIENCE_MS = 45_000;
const STATE_PATIENCE_MS = 8000;
const STATE_INTERVAL_MS = 1000;
const ANSWERS_KEPT = 100;

/** A token arrives after the `#`, which a browser sends nowhere, and leaves the address at once. */
export function takeToken(): void {
  const token = /^#token=(.+)/.exec(location.hash)?.[1];
  if (!token) return;
  sessionStorage.setItem("token", decodeURIComponent(token));
  history.replaceState(null, "", location.pathname + location.search);
}

export class ConflictError extends Error {
  constructor(readonly conflict: Conflict) {
    super("Someone else has changed this since you read it, so nothing was stored.");
  }
}

/** No reply came, or none will until the user acts. */
class ConnectionError extends Error {}

class NotFound extends Error {}

async function run<Reply>(operation: string, input: Input, left?: AbortSignal, ms = PATIENCE_MS): Promise<Reply> {
  const token = sessionStorage.getItem("token");
  const timeout = AbortSignal.timeout(ms);
  // The page's own query string names the project, if the daemon serves several.
  const { status, body } = await fetch(`/commands/${encodeURIComponent(operation)}${location.search}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ input, terminal: null }),
    signal: left ? AbortSignal.any([left, timeout]) : timeout,
  })
    .then(async (response) => ({ status: response.status, body: await response.json() }))
    .catch(() => {
      throw new ConnectionError(
        timeout.aborted
          ? "Brain does not answer. If that lasts, run `brain stop` and then `brain ui` in the project."
          : "Brain is not running here. Run `brain ui` in the project. This page then goes on, unless that prints another address.",
      );
    });
  if (status === 401)
    throw new ConnectionError("This page lacks Brain's token. Open the address that `brain ui` prints.");
  const { reply, error, detail, conflict } = body;
  if (status < 300) return reply;
  if (status === 404) throw new NotFound(error ?? detail);
  if (conflict) throw new ConflictError(conflict);
  const problem: string | { msg: string }[] = error ?? detail;
  throw new Error(typeof problem === "string" ? problem : problem.map(({ msg }) => msg).join("; "));
}

/** Has every view ask again. */
export function refresh(): void {
  dispatchEvent(new Event("changed"));
}

/** Runs an operation that writes. */
export async function change<Reply>(operation: string, input: Input): Promise<Reply> {
  const reply = await run<Reply>(operation, input);
  refresh();
  return reply;
}

export interface Answer<Reply> {
  reply?: Reply;
  error?: string;
  /** The reply is an earlier one, and a fresh one is on its way. */
  isStale?: boolean;
}

/** So that Back shows a view at once, as it was. The latest is last. */
const kept = new Map<string, unknown>();

/**
 * Asks now, and again whenever the project changes. With no input, it asks nothing. `isLocated` says that another answer gave
 * the symbol's place: when an edit moves it, "not found" lasts only until that answer is fresh, and is not shown.
 */
export function useAnswer<Reply>(operation: string, input: Input | null, { isLocated = false } = {}): Answer<Reply> {
  const key = JSON.stringify([operation, input]);
  const [latest, setLatest] = useState<Answer<Reply> & { key?: string }>({});
  useEffect(() => {
    if (!input) return;
    const left = new AbortController();
    let isAsking = false;
    let isDue = false;
    const ask = async (): Promise<void> => {
      isDue = true;
      if (isAsking) return;
      isAsking = true;
      while (isDue && !left.signal.aborted) {
        isDue = false;
        setLatest((earlier) => ({ ...earlier, isStale: true }));
        const answer = await answerOf<Reply>(key, run(operation, input, left.signal), isLocated);
        if (!left.signal.aborted) setLatest({ ...answer, key });
      }
      isAsking = false;
    };
    addEventListener("changed", ask, { signal: left.signal });
    void ask();
    return () => left.abort();
  }, [key]);
  // While a longer list is on its way, the shorter one stays.
  return latest.key === key ? latest : { reply: (kept.get(key) as Reply | undefined) ?? latest.reply, isStale: true };
}

async function answerOf<Reply>(key: string, asked: Promise<Reply>, isLocated: boolean): Promise<Answer<Reply>> {
  try {
    const reply = await asked;
    kept.delete(key);
    kept.set(key, reply);
    for (const oldest of [...kept.keys()].slice(0, -ANSWERS_KEPT)) kept.delete(oldest);
    return { reply };
  } catch (error) {
    // What is on the page stays, and so does what was typed into it.
    const isPassing = error instanceof ConnectionError || (isLocated && error instanceof NotFound);
    const reply = isPassing ? (kept.get(key) as Reply | undefined) : undefined;
    return reply ? { reply, isStale: true } : { error: (error as Error).message };
  }
}

/** Follows the project for as long as the page is in view, and has every view ask again when it changes. */
export function useProject(): Answer<PageState> {
  const [answer, setAnswer] = useState<Answer<PageState>>({});
  useEffect(() => {
    let stamp: string | undefined;
    const follow = async (): Promise<void> => {
      try {
        const reply = await run<PageState>("page state", {}, undefined, STATE_PATIENCE_MS);
        if (reply.stamp !== stamp) setAnswer({ reply });
        if (reply.stamp !== stamp && stamp !== undefined) refresh();
        stamp = reply.stamp;
      } catch (error) {
        stamp = "";
        setAnswer(({ reply }) => ({ reply, error: (error as Error).message }));
      }
      const whenVisible = (): void =>
        document.hidden ? document.addEventListener("visibilitychange", follow, { once: true }) : void follow();
      setTimeout(whenVisible, STATE_INTERVAL_MS);
    };
    void follow();
  }, []);
  return answer;
}
