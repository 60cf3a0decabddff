// The page runs the same operations as the command line, and is given their replies as JSON.

import { useEffect, useState } from "preact/hooks";
import type { Conflict } from "../server/protocol/conflict.ts";

type Input = Record<string, unknown>;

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

async function run<Reply>(operation: string, input: Input): Promise<Reply> {
  const token = sessionStorage.getItem("token");
  // The page's own query string names the project, if the daemon serves several.
  const response = await fetch(`/commands/${encodeURIComponent(operation)}${location.search}`, {
    method: "POST",
    headers: { "content-type": "application/json", ...(token && { authorization: `Bearer ${token}` }) },
    body: JSON.stringify({ input, terminal: null }),
  }).catch(() => null);
  if (!response || response.status === 401) throw new Error("Brain has stopped or restarted. Run `brain ui` again.");
  const { reply, error, detail, conflict } = await response.json();
  if (response.ok) return reply;
  if (conflict) throw new ConflictError(conflict);
  const problem: string | { msg: string }[] = error ?? detail;
  throw new Error(typeof problem === "string" ? problem : problem.map(({ msg }) => msg).join("; "));
}

export interface Answer<Reply> {
  reply?: Reply;
  error?: string;
}

/** Runs an operation that writes, after which every view asks again. */
export async function change<Reply>(operation: string, input: Input): Promise<Reply> {
  const reply = await run<Reply>(operation, input);
  dispatchEvent(new Event("changed"));
  return reply;
}

export function useAnswer<Reply>(operation: string, input: Input): Answer<Reply> {
  const [answer, setAnswer] = useState<Answer<Reply>>({});
  useEffect(() => {
    const left = new AbortController();
    const ask = async (): Promise<void> => {
      const outcome = await run<Reply>(operation, input).then(
        (reply) => ({ reply }),
        (error: Error) => ({ error: error.message }),
      );
      if (!left.signal.aborted) setAnswer(outcome);
    };
    addEventListener("changed", ask, { signal: left.signal });
    void ask();
    return () => left.abort();
  }, [operation, JSON.stringify(input)]);
  return answer;
}
