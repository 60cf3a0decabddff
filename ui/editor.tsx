// Editing notes and tasks, which an agent may be writing at the same time.

import type { ComponentChildren, JSX, TextareaHTMLAttributes } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Conflict } from "../server/protocol/conflict.ts";
import { ConflictError } from "./brain.ts";
import { useKept } from "./memory.ts";
import { Form, Problem } from "./parts.tsx";

type Values = Record<string, string>;
type Field = TextareaHTMLAttributes<HTMLTextAreaElement>;

/** `changes` has the fields that were edited, and the name and value of the button that was pressed. */
export type Write = (changes: Values, version: string) => Promise<void>;

interface EditorProps {
  /** Names its draft, which is kept until it is saved or cancelled. */
  id: string;
  values: Values;
  version: string;
  write: Write;
  /** What is shown while nothing is being edited, and the buttons that go with it. */
  shown?: ComponentChildren;
  buttons?: ComponentChildren;
  /** The text of the button that starts editing. Without it, nothing can be edited. */
  opener?: string | undefined;
  children?(field: (name: string) => Field): ComponentChildren;
}

/** What the user has seen stays as it is while they edit, even if the page reads a later version. */
interface Draft {
  seen: Values;
  version: string;
  typed: Values;
  conflict?: Conflict;
}

/** Sends only what was edited, and names the version that was shown. After a conflict, a second press goes through. */
export function Editor({ id, values, version, write, shown, buttons, opener, children }: EditorProps): JSX.Element {
  const [started, setDraft] = useKept<Draft>(`draft ${id}`);
  const draft = started ?? { seen: values, version, typed: {} };
  const element = useRef<HTMLDivElement>(null);
  const takesFocus = useRef(false);
  useLayoutEffect(() => {
    if (takesFocus.current) element.current?.querySelector<HTMLElement>("textarea, .opener")?.focus();
    takesFocus.current = false;
  });
  const switchTo = (next: Draft | null): void => {
    takesFocus.current = true;
    setDraft(next);
  };

  const send = async (changes: Values, ifVersion: string): Promise<void> => {
    try {
      await write(changes, ifVersion);
      if (started) switchTo(null);
    } catch (error) {
      if (!(error instanceof ConflictError)) throw error;
      const fields = error.conflict.fields.filter(({ name, current }) => current !== draft.seen[name]);
      // Only fields that this write leaves alone have changed.
      if (fields.length === 0) return send(changes, error.conflict.version);
      const conflict = { ...error.conflict, fields };
      if (!started) throw new Error(describe(conflict, "Look at it again before you go on."));
      const seen = { ...draft.seen, ...Object.fromEntries(fields.map(({ name, current }) => [name, current])) };
      setDraft({ ...draft, seen, version: conflict.version, conflict });
    }
  };
  // The fields have no names, so the form reports only the button: a browser would change their line endings.
  const field = (name: string): Field => ({
    value: draft.typed[name] ?? draft.seen[name] ?? "",
    onInput: ({ currentTarget }) => setDraft({ ...draft, typed: { ...draft.typed, [name]: currentTarget.value } }),
    onKeyDown({ key, ctrlKey, metaKey, currentTarget }) {
      if (key === "Enter" && (ctrlKey || metaKey)) currentTarget.form?.requestSubmit();
    },
  });
  return (
    <div class="editor" ref={element}>
      <Form key={Boolean(started)} onSubmit={(button) => send({ ...draft.typed, ...button }, draft.version)}>
        {started ? (
          <>
            {children?.(field)}
            <button type="submit" class="main">
              Save
            </button>
            <button type="button" onClick={() => switchTo(null)}>
              Cancel
            </button>
            {draft.conflict && <Problem text={describe(draft.conflict, "Press Save again to replace theirs.")} />}
          </>
        ) : (
          <>
            {shown && <div class="shown">{shown}</div>}
            {opener && (
              <button type="button" class="opener quiet" onClick={() => switchTo(draft)}>
                {opener}
              </button>
            )}
            {buttons}
          </>
        )}
      </Form>
    </div>
  );
}

function describe({ fields }: Conflict, advice: string): string {
  return [
    "Someone else has changed this, so nothing was stored.",
    ...fields.map(({ name, current, yours }) => `Their ${name}: ${current || "(none)"}\nYours: ${yours || "(none)"}`),
    advice,
  ].join("\n");
}

/** Its name becomes a property of the form, and so must not be that of a method such as `remove`. */
export function Action({ name, value, text }: Record<"name" | "value" | "text", string>): JSX.Element {
  return (
    <button type="submit" class="quiet" name={name} value={value}>
      {text}
    </button>
  );
}

const FOLDED_LINES = 6;
const FOLDED_LENGTH = 500;

/** Someone's text. A long one is folded, so that it pushes nothing out of view. */
export function Prose({ text }: { text: string }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const start = text.split("\n", FOLDED_LINES).join("\n").slice(0, FOLDED_LENGTH);
  return (
    <p class="prose">
      {isOpen || start === text ? text : `${start}…`}{" "}
      {start !== text && (
        <button type="button" class="quiet" onClick={() => setOpen(!isOpen)}>
          {isOpen ? "Less" : "All of it"}
        </button>
      )}
    </p>
  );
}

interface Done {
  text: string;
  undo?: (() => Promise<unknown>) | undefined;
}

const SHOWN_MS = 4000;

export function announce(text: string, undo?: Done["undo"]): void {
  dispatchEvent(new CustomEvent<Done>("done", { detail: { text, undo } }));
}

/** Says what was just stored, and offers to take it back. It floats, so that it moves nothing under the pointer. */
export function Announcement(): JSX.Element {
  const [done, setDone] = useState<Done | null>(null);
  useEffect(() => addEventListener("done", (event) => setDone((event as CustomEvent<Done>).detail)), []);
  useEffect(() => {
    const timer = done && !done.undo ? setTimeout(() => setDone(null), SHOWN_MS) : undefined;
    return () => clearTimeout(timer);
  }, [done]);
  const submit = async ({ undo }: Values): Promise<void> => {
    if (undo) await done?.undo?.();
    setDone(null);
  };
  return (
    <div class="announcement" role="status">
      {done && (
        <Form key={done.text} onSubmit={submit}>
          {done.text}
          {done.undo && <Action name="undo" value="yes" text="Undo" />}
          {done.undo && <Action name="dismiss" value="yes" text="Dismiss" />}
        </Form>
      )}
    </div>
  );
}
