// Editing notes and tasks, which an agent may be writing at the same time.

import type { ComponentChildren, JSX, TextareaHTMLAttributes } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Conflict } from "../server/protocol/conflict.ts";
import { ConflictError } from "./brain.ts";
import { Form, Problem } from "./parts.tsx";

type Values = Record<string, string>;
type Field = TextareaHTMLAttributes<HTMLTextAreaElement>;

/** `changes` has the fields that were edited, and the name and value of the button that was pressed. */
export type Write = (changes: Values, version: string) => Promise<void>;

interface EditorProps {
  values: Values;
  version: string;
  write: Write;
  children(field: (name: string) => Field): ComponentChildren;
}

/** What the user has seen stays as it is while they edit, even if the page reads a later version. */
interface Draft {
  seen: Values;
  version: string;
  typed: Values;
  conflict?: Conflict;
}

/** Sends only what was edited, and names the version that was shown. After a conflict, a second press goes through. */
export function Editor({ values, version, write, children }: EditorProps): JSX.Element {
  const [started, setDraft] = useState<Draft | null>(null);
  const draft = started ?? { seen: values, version, typed: {} };

  const send = async (changes: Values, ifVersion: string): Promise<void> => {
    try {
      await write(changes, ifVersion);
      setDraft(null);
    } catch (error) {
      if (!(error instanceof ConflictError)) throw error;
      const fields = error.conflict.fields.filter(({ name, current }) => current !== draft.seen[name]);
      // Only fields that this write leaves alone have changed.
      if (fields.length === 0) return send(changes, error.conflict.version);
      const seen = { ...draft.seen, ...Object.fromEntries(fields.map(({ name, current }) => [name, current])) };
      setDraft({ ...draft, seen, version: error.conflict.version, conflict: { ...error.conflict, fields } });
    }
  };
  // The fields have no names, so the form reports only the button: a browser would change their line endings.
  const field = (name: string): Field => ({
    value: draft.typed[name] ?? draft.seen[name] ?? "",
    onInput: ({ currentTarget }) => setDraft({ ...draft, typed: { ...draft.typed, [name]: currentTarget.value } }),
  });
  return (
    <Form onSubmit={(button) => send({ ...draft.typed, ...button }, draft.version)}>
      {children(field)}
      {draft.conflict && <Problem text={describe(draft.conflict)} />}
    </Form>
  );
}

function describe({ fields }: Conflict): string {
  return [
    "Someone else has changed this, so nothing was stored.",
    ...fields.map(({ name, current, yours }) => `Their ${name}: ${current || "(none)"}\nYours: ${yours || "(none)"}`),
    "Press the button again to replace theirs.",
  ].join("\n");
}

interface UndoOffer {
  done: string;
  undo(): Promise<unknown>;
}

export function offerUndo(done: string, undo: UndoOffer["undo"]): void {
  dispatchEvent(new CustomEvent<UndoOffer>("undoable", { detail: { done, undo } }));
}

/** Offers to take back the last removal. It floats, so that it moves nothing under the pointer. */
export function Undo(): JSX.Element | null {
  const [offer, setOffer] = useState<UndoOffer | null>(null);
  useEffect(() => addEventListener("undoable", (event) => setOffer((event as CustomEvent<UndoOffer>).detail)), []);
  if (!offer) return null;
  const submit = async ({ undo }: Values): Promise<void> => {
    if (undo) await offer.undo();
    setOffer(null);
  };
  return (
    <div class="undo" role="status">
      <Form key={offer.done} onSubmit={submit}>
        {offer.done}
        <button type="submit" name="undo" value="yes">
          Undo
        </button>
        <button type="submit">Dismiss</button>
      </Form>
    </div>
  );
}
