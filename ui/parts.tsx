import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Noted, SymbolRow } from "../server/protocol/navigation.ts";
import type { Answer } from "./brain.ts";
import { linkTo, type Parameters, symbolLink } from "./links.ts";

interface AnsweredProps<Reply> {
  answer: Answer<Reply>;
  children(reply: Reply): ComponentChildren;
}

/** A reply with whatever keeps it from being complete, or why there is none. */
export function Answered<Reply extends { warnings?: string[]; partial?: boolean }>({
  answer: { reply, error },
  children,
}: AnsweredProps<Reply>): JSX.Element {
  if (error) return <Problem text={error} />;
  if (!reply) return <p role="status">Asking Brain…</p>;
  return (
    <>
      {reply.partial && <p class="warning">Indexing is under way, so this covers only part of the project.</p>}
      {reply.warnings?.map((warning) => (
        <p class="warning">{warning}</p>
      ))}
      {children(reply)}
    </>
  );
}

export function Problem({ text }: { text: string }): JSX.Element {
  return (
    <p class="warning" role="alert">
      {text}
    </p>
  );
}

interface FormProps {
  /** What it throws is shown, and what was typed stays. */
  onSubmit(fields: Record<string, string>): unknown;
  children: ComponentChildren;
}

export function Form({ onSubmit, children }: FormProps): JSX.Element {
  const [problem, setProblem] = useState("");
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    const data = new FormData(event.target as HTMLFormElement, event.submitter);
    try {
      await onSubmit(Object.fromEntries([...data].map(([name, value]) => [name, String(value)])));
      setProblem("");
    } catch (error) {
      setProblem((error as Error).message);
    }
  };
  return (
    <form onSubmit={submit}>
      {children}
      {problem && <Problem text={problem} />}
    </form>
  );
}

/** A form that leads to a view. `labels` has one entry for each of its parameters. */
export function Question({
  view,
  labels,
  given,
}: {
  view: string;
  labels: Parameters;
  given: Parameters;
}): JSX.Element {
  return (
    <Form onSubmit={(fields) => location.assign(linkTo(view, fields))}>
      {Object.entries(labels).map(([name, label]) => (
        <label>
          {label} <input name={name} defaultValue={given[name]} />
        </label>
      ))}
      <button type="submit">Show</button>
    </Form>
  );
}

export function SymbolName({ symbol }: { symbol: SymbolRow }): JSX.Element {
  return <a href={symbolLink(symbol)}>{qualified(symbol)}</a>;
}

export function qualified({ parent, name }: SymbolRow): string {
  return parent ? `${parent}.${name}` : name;
}

export function Note({ of: { definition, definition_outdated } }: { of: Noted }): JSX.Element | null {
  if (!definition) return null;
  return (
    <p class="note">
      {definition_outdated && <span class="tag">possibly outdated</span>} {definition}
    </p>
  );
}

/** Nothing if there are no items. `isCut` says that there are more. */
export function Section({
  title,
  items,
  isCut,
}: {
  title: string;
  items: JSX.Element[];
  isCut?: boolean;
}): JSX.Element | null {
  if (items.length === 0) return null;
  return (
    <section>
      <h2>
        {title} ({isCut ? `the first ${items.length}` : items.length})
      </h2>
      <ul>
        {items.map((item) => (
          <li>{item}</li>
        ))}
      </ul>
    </section>
  );
}
