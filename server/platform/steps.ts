/** Work that may take long. It yields wherever other work may come between. */
export type Steps<Result> = Generator<void, Result>;

/** Runs them with no pause. */
export function atOnce<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export function* inOneStep<Result>(work: () => Result): Steps<Result> {
  yield;
  return work();
}

export function* flatMapInSteps<Item, Mapped>(items: Item[], map: (item: Item) => Steps<Mapped[]>): Steps<Mapped[]> {
  const lists: Mapped[][] = [];
  for (const item of items) lists.push(yield* map(item));
  return lists.flat();
}
