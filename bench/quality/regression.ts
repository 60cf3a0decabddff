import { blended } from "../../server/search/query/query.ts";
import type { Example } from "./examples.ts";
import { meets } from "./score.ts";

/** For each signal, its weight in each kind of query. */
export type Weights = number[][];

/** The least and the most that a signal's weights may be. Equal bounds fix them. */
export type Bounds = [least: number, most: number];

interface Fitting {
  /** How much an example counts. */
  importanceOf(example: Example): number;
  /** For each signal. */
  bounds: Bounds[];
}

/** Any one of `rows` is right. */
interface Answer {
  rows: number[];
  share: number;
}

export const KINDS = 4;
const EPOCHS = 30;
const BATCHES = 20;
const ADAM = { rate: 0.12, momentum: 0.9, variance: 0.99 };
/** Draws a signal's mean weight to 0, and its weight in each kind of query to that mean. */
const SHRINKAGE = { mean: 0.0003, kind: 0.0007 };
/** Where functions are labelled, finding their file is worth this much of finding them. */
const FILE_SHARE = 0.2;
const NEGLIGIBLE_ERROR = 1e-5;

/** Every fold asks for them again. */
const answersByExample = new WeakMap<Example, Answer[]>();

export function sumsOf({ values, blend, candidates }: Example, weights: Weights): Float64Array {
  const own = Float64Array.from(weights, (byKind) => blended(byKind, blend));
  const sums = new Float64Array(candidates.length);
  const columns = own.length;
  for (let row = 0, cell = 0; row < sums.length; row++) {
    let sum = 0;
    for (let at = 0; at < columns; at++) sum += (values[cell++] ?? 0) * (own[at] ?? 0);
    sums[row] = sum;
  }
  return sums;
}

/**
 * The weights under which a softmax over each query's candidates is likeliest to pick its labels. Found by Adam.
 * The sum stays linear, since boosted trees on top of it rank issues no better.
 */
export function fitWeights(examples: Example[], { importanceOf, bounds }: Fitting): Weights {
  const training = examples.map((example) => ({ example, answers: knownAnswers(example, importanceOf(example)) }));
  const total = training.flatMap(({ answers }) => answers).reduce((sum, { share }) => sum + share, 0);
  const signals = bounds.map(([least, most]) => ({
    clamp: (weight: number): number => Math.min(most, Math.max(least, weight)),
    kinds: Array.from({ length: KINDS }, () => ({ weight: 0, momentum: 0, variance: 0 })),
  }));
  const current = (): Weights => signals.map(({ kinds, clamp }) => kinds.map(({ weight }) => clamp(weight)));

  for (let step = 1; step <= EPOCHS * BATCHES; step++) {
    const weights = current();
    const gradient = new Float64Array(KINDS * bounds.length);
    for (const [position, { example, answers }] of training.entries()) {
      if (position % BATCHES === step % BATCHES) addGradient(gradient, example, answers, weights);
    }
    const rate = ADAM.rate * (1 - (step - 1) / (EPOCHS * BATCHES));
    signals.forEach(({ kinds, clamp }, column) => {
      const mean = kinds.reduce((sum, { weight }) => sum + weight, 0) / KINDS;
      kinds.forEach((own, kind) => {
        const shrinkage = SHRINKAGE.mean * mean + SHRINKAGE.kind * (own.weight - mean);
        const slope = ((gradient[column * KINDS + kind] ?? 0) * BATCHES) / total + shrinkage;
        own.momentum = ADAM.momentum * own.momentum + (1 - ADAM.momentum) * slope;
        own.variance = ADAM.variance * own.variance + (1 - ADAM.variance) * slope ** 2;
        const deviation = Math.sqrt(own.variance / (1 - ADAM.variance ** step)) + Number.EPSILON;
        own.weight = clamp(own.weight - (rate * own.momentum) / deviation);
      });
    });
  }
  return current().map((kinds) => kinds.map((weight) => Math.round(weight * 100) / 100));
}

function knownAnswers(example: Example, importance: number): Answer[] {
  const answers = answersByExample.get(example) ?? answersOf(example);
  answersByExample.set(example, answers);
  return answers.map(({ rows, share }) => ({ rows, share: share * importance }));
}

/** Each file and each function is an answer of its own, but any of a commit's lines will do. */
function answersOf({ labelled: { set, files, spans }, candidates }: Example): Answer[] {
  const groups = set === "issues" ? spans.map((span) => [span]) : [spans].filter(({ length }) => length > 0);
  const fileShare = groups.length === 0 ? 1 : set === "issues" ? FILE_SHARE : 0;
  return [
    ...groups.map((labels) => ({ labels, share: (1 - fileShare) / groups.length })),
    ...files.map((file) => ({ labels: [file], share: fileShare / files.length })),
  ]
    .map(({ labels, share }) => ({
      rows: candidates.flatMap((place, row) =>
        place.endLine > 0 && labels.some((label) => meets(label, place)) ? row : [],
      ),
      share,
    }))
    .filter(({ rows, share }) => rows.length > 0 && share > 0);
}

function addGradient(gradient: Float64Array, example: Example, answers: Answer[], weights: Weights): void {
  if (answers.length === 0) return;
  const odds = sumsOf(example, weights).map(Math.exp);
  const expected = answers.reduce((sum, { share }) => sum + share, 0) / odds.reduce((sum, value) => sum + value, 0);
  const errors = odds.map((value) => value * expected);
  for (const { rows, share } of answers) {
    const rightOdds = rows.reduce((sum, row) => sum + (odds[row] ?? 0), 0);
    for (const row of rows) errors[row] = (errors[row] ?? 0) - (share * (odds[row] ?? 0)) / rightOdds;
  }
  const { values, blend } = example;
  const columns = weights.length;
  const slopes = new Float64Array(columns);
  for (let row = 0; row < errors.length; row++) {
    const error = errors[row] ?? 0;
    // Most candidates are too unlikely to move any weight.
    if (Math.abs(error) < NEGLIGIBLE_ERROR) continue;
    for (let at = 0; at < columns; at++) slopes[at] = (slopes[at] ?? 0) + error * (values[row * columns + at] ?? 0);
  }
  slopes.forEach((slope, column) => {
    for (const [kind, share] of blend.entries()) {
      gradient[column * KINDS + kind] = (gradient[column * KINDS + kind] ?? 0) + share * slope;
    }
  });
}
