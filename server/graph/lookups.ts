import { memo, type Store } from "./memo.ts";

/** How deeply lookups may rest on one another, and how many steps each may take of its own. */
const MAX_DEPTH = 100;
const MAX_STEPS = 5000;

/** Ends a resolution that has gone beyond those. */
class GivenUp extends Error {}
const GIVEN_UP = new GivenUp();

export class Answer<Value> {
  /** Once it is whole. */
  value: Value | undefined;
  /** How deep the lookups went that it rests on. */
  height = 0;
  /** The other answers that it rests on and that rest on it. */
  cycle: Answer<unknown>[] = [];
  /** While it or its cycle is being worked out: its place among the open answers, and what is known so far. */
  position = -1;
  soFar: Value | undefined;
}

/**
 * Remembers lookups that may lead back to themselves, so that none depends on what was asked before.
 * Of a cycle, only the answer at which it was entered is kept, since the others saw a part of it as empty.
 * A kept answer counts as deep as it was, so a limit is met at the same place whether or not it is kept.
 */
export class Lookups {
  /** As in Tarjan's search for cycles. */
  private readonly open: Answer<unknown>[] = [];
  private lowestReached = Infinity;
  private depth = 0;
  private deepest = 0;
  private steps = 0;

  /** Undefined if a lookup in it went too far. Then nothing that was unfinished is kept. */
  attempt<Value>(find: () => Value): Value | undefined {
    try {
      return find();
    } catch (error) {
      if (error instanceof GivenUp) return undefined;
      throw error;
    } finally {
      this.close(0);
      this.depth = 0;
      this.lowestReached = Infinity;
    }
  }

  /** For a recursion that is not remembered. */
  step<Value>(find: () => Value): Value {
    this.reach(this.depth + 1);
    this.depth++;
    const value = find();
    this.depth--;
    return value;
  }

  /** `meanwhile` is the answer to a lookup that this one leads back to. */
  remember<Key, Value extends object | null>(
    table: Store<Key, Answer<Value>>,
    key: Key,
    find: () => Value,
    meanwhile: Value,
  ): Value {
    const answer = memo(table, key, () => new Answer<Value>());
    if (answer.position >= 0) {
      this.reach(this.depth);
      this.lowestReached = Math.min(this.lowestReached, answer.position);
      return answer.soFar ?? meanwhile;
    }
    if (answer.value === undefined || answer.cycle.some(({ position }) => position >= 0))
      return this.workOut(answer, find);
    this.reach(this.depth + answer.height);
    return answer.value;
  }

  private workOut<Value>(answer: Answer<Value>, find: () => Value): Value {
    const { lowestReached, deepest, steps } = this;
    const position = this.open.push(answer) - 1;
    answer.position = position;
    this.lowestReached = Infinity;
    this.deepest = 0;
    this.steps = 0;
    const value = this.step(find);
    answer.soFar = value;
    const reached = this.deepest;
    if (this.lowestReached >= position) {
      answer.value = value;
      answer.height = reached - this.depth;
      answer.cycle = this.close(position).slice(1);
      this.lowestReached = lowestReached;
      this.steps = steps;
    } else {
      this.lowestReached = Math.min(this.lowestReached, lowestReached);
      this.steps += steps;
    }
    this.deepest = deepest;
    this.reach(reached);
    return value;
  }

  private close(position: number): Answer<unknown>[] {
    const closed = this.open.splice(position);
    for (const answer of closed) {
      answer.position = -1;
      answer.soFar = undefined;
    }
    return closed;
  }

  private reach(depth: number): void {
    if (this.depth === 0) this.steps = 0;
    if (depth > MAX_DEPTH || ++this.steps > MAX_STEPS) throw GIVEN_UP;
    this.deepest = Math.max(this.deepest, depth);
  }
}
