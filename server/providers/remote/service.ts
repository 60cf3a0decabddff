import { BrainError } from "../../platform/errors.ts";

export type ModelUse = "embedding" | "summary";

export interface ModelChoice {
  model: string;
  use: ModelUse;
  connections: number;
}

export interface Call {
  signal?: AbortSignal | undefined;
  /** For the whole call, retries included. */
  limitMs?: number;
}

/** A check holds up the start of the daemon. */
export const CHECK: Call = { limitMs: 3000 };

export interface ChatMessage {
  role: "system" | "user";
  content: string;
}

/** One model at one service. */
export interface ModelService {
  readonly id: string;
  readonly model: string;
  embed(texts: string[], call: Call): Promise<number[][]>;
  chat(messages: ChatMessage[], call: Call): Promise<string>;
  /** Rejects if the key or the model is wrong. Resolves with a warning if the service could not say. */
  check(): Promise<string | null>;
}

/** `setup`: the user must change something. `busy`: the service asks for a pause. `failure`: it or the text is to blame. */
type Fault = "setup" | "busy" | "failure";

export class ServiceError extends BrainError {
  constructor(
    readonly fault: Fault,
    message: string,
    options?: ErrorOptions,
  ) {
    super(fault === "setup" ? "invalid" : "unavailable", message, options);
  }
}

export function isFault(error: unknown, fault: Fault): error is ServiceError {
  return error instanceof ServiceError && error.fault === fault;
}

/** The start of a text, without the half of a surrogate pair that a cut may leave: strict JSON parsers refuse it. */
export function truncated(text: string, characters: number): string {
  return text.slice(0, characters).replace(/\p{Cs}/gu, "");
}

/** Some servers leave a model's reasoning in its reply. */
export function withoutReasoning(reply: string): string {
  return reply.replace(/<think>[\s\S]*?(?:<\/think>|$)/, "").trim();
}

export function neverAnswers(model: string): ServiceError {
  const advice = "Set summary_model to one that does not think first.";
  return new ServiceError("setup", `${model} used up its tokens before it gave a summary. ${advice}`);
}
