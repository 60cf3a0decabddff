// What the page remembers while its tab is open: drafts, how far lists were opened, and where each view was left.

import { useState } from "preact/hooks";

/** State that outlasts leaving the view and reloading. Null forgets it. */
export function useKept<Value>(key: string): [Value | null, (value: Value | null) => void] {
  const [, redraw] = useState({});
  const keep = (value: Value | null): void => {
    if (value === null) sessionStorage.removeItem(key);
    else sessionStorage.setItem(key, JSON.stringify(value));
    redraw({});
  };
  return [JSON.parse(sessionStorage.getItem(key) ?? "null"), keep];
}

/** How many of a list in this view are shown, and a way to show twice as many. */
export function useShown(list: string, first: number): [number, () => void] {
  const [shown, keep] = useKept<number>(`shown ${list} ${location.hash}`);
  return [shown ?? first, () => keep(2 * (shown ?? first))];
}

interface Position {
  top: number;
  /** Among the links of the view. */
  focused: number;
}

/** By entry of the browser's history. */
const positions = new Map<number, Position>();
let current = 0;

/** To be called before the next view is drawn. */
export function leaveView(): void {
  const links: unknown[] = [...document.querySelectorAll("main a")];
  positions.set(current, { top: scrollY, focused: links.indexOf(document.activeElement) });
  current = history.state ?? Math.random();
  history.replaceState(current, "");
}

export function isReturn(): boolean {
  return positions.has(current);
}

/** To be called once it is. Tab then goes on from the link that was followed, or else from the top of the view. */
export function enterView(): void {
  const { top = 0, focused = -1 } = positions.get(current) ?? {};
  const target = document.querySelectorAll<HTMLElement>("main a")[focused] ?? document.querySelector("main");
  target?.focus({ preventScroll: true });
  scrollTo({ top });
}
