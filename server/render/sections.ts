import { fitLines, tokensInLine, tokensInLines } from "./budget.ts";

export interface Section {
  /** Shown only with the entries. */
  heading?: string;
  /** The most important first. An entry may hold several lines, which stay together. */
  entries: string[];
  /** Says what is missing and how to get it. */
  leftOut(count: number): string;
  /** Fewer entries, for when there is `room` only for some and the last are not the ones to lose. */
  abridged?(room: number): string[];
  /** Its claim on the budget beside the others'. 1 by default. */
  share?: number;
  /** The most entries that are shown, however much room there is. */
  most?: number | undefined;
}

/** Joins `preamble` and the sections within `budget` tokens. What a short section does not need goes to the longer ones. */
export function fitSections(preamble: string[], sections: Section[], budget: number): string {
  const plans = sections
    .filter(({ entries }) => entries.length > 0)
    .map(shortened)
    .map(({ heading, entries, leftOut, abridged, share = 1 }) => {
      const head = heading === undefined ? [] : ["", heading];
      return { head, entries, leftOut, abridged, share, need: tokensInLines(entries), text: "" };
    });
  const least = ({ need, leftOut, entries }: (typeof plans)[number]): number =>
    Math.min(need, tokensInLine(leftOut(entries.length)));
  let spare =
    budget - tokensInLines(preamble) - plans.reduce((sum, plan) => sum + tokensInLines(plan.head) + least(plan), 0);
  let shares = plans.reduce((sum, { share }) => sum + share, 0);
  for (const plan of plans.toSorted((a, b) => a.need / a.share - b.need / b.share)) {
    // The margin makes up for rounding, by which a section could miss the very room that was kept for it.
    const room = least(plan) + Math.max(0, (spare * plan.share) / shares) + 1e-6;
    plan.text = fitLines((plan.need > room && plan.abridged?.(room)) || plan.entries, room, plan.leftOut);
    spare -= tokensInLine(plan.text) - least(plan);
    shares -= plan.share;
  }
  const lines = [...preamble, ...plans.flatMap(({ head, text }) => [...head, ...text.split("\n")])];
  return fitLines(lines, budget, () => "… cut: raise the budget");
}

function shortened(section: Section): Section {
  const { entries, leftOut, most = Infinity } = section;
  const withheld = entries.length - most;
  if (withheld <= 1) return section;
  return {
    ...section,
    entries: [...entries.slice(0, most), leftOut(withheld)],
    leftOut: (count) => leftOut(count - 1 + withheld),
  };
}

export function raiseBudget(count: number): string {
  return `… ${count} more: raise the budget`;
}
