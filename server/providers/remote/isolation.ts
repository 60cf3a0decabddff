import { type Call, isFault } from "./service.ts";

/** A service may fail once for a reason of its own, as when its model's process is killed. */
const TRIES = 2;

/**
 * Tells a text that a service cannot take from a service that is failing. The reply does not: Ollama answers 400 or 500,
 * depending on its version, both for a text that is too long and for a model that has died.
 */
export class Isolation {
  private readonly underWay = new Set<Promise<unknown>>();
  private lastAlone: Promise<unknown> = Promise.resolve();

  /** `probe` asks about a text that any model takes. */
  constructor(private readonly probe: (call: Call) => Promise<unknown>) {}

  /**
   * Runs `together` beside other requests. If that fails, runs `alone` while none is under way, since a text that
   * crashes the model takes the other requests with it.
   */
  async run<Answer>(together: () => Promise<Answer>, alone: () => Promise<Answer>): Promise<Answer> {
    const earlier = this.lastAlone;
    const request = earlier.then(together);
    this.underWay.add(request);
    try {
      return await request;
    } catch (error) {
      if (!isFault(error, "failure")) throw error;
    } finally {
      this.underWay.delete(request);
    }
    // Whoever waited while the service was found to be down shares that finding, which can take minutes.
    const answer = Promise.all([earlier, this.lastAlone, Promise.allSettled(this.underWay)]).then(alone);
    this.lastAlone = answer;
    return answer.finally(() => {
      if (this.lastAlone === answer) this.lastAlone = Promise.resolve();
    });
  }

  /** Null if the service fails on this request each time, and answers the probe each time. Rejects if the probe fails. */
  async unlessRefused<Answer>(request: () => Promise<Answer>, call: Call): Promise<Answer | null> {
    for (let tried = 0; tried < TRIES; tried++) {
      try {
        return await request();
      } catch (error) {
        if (!isFault(error, "failure")) throw error;
      }
      await this.probe(call);
    }
    return null;
  }
}
