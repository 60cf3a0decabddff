import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Answer } from "./brain.ts";
import { goTo, linkTo, type Parameters } from "./links.ts";
import { useShown } from "./memory.ts";

interface AnsweredProps<Reply> {
  answer: Answer<Reply>;
  /** Another answer in the view gives the same warnings. */
  isQuiet?: boolean;
  children(reply: Reply): ComponentChildren;
}

const FIRST_SHOWN = 12;

/** A reply with whatever keeps it from being complete, or why there is none. */
export function Answered<Reply extends { warnings?: string[]; partial?: boolean }>({
  answer: { reply, error, isStale },
  isQuiet,
  children,
}: AnsweredProps<Reply>): JSX.Element {
  if (error) return <Problem text={error} />;
  if (!reply) return <p class="faint waiting">Asking Brain…</p>;
  const partial = reply.partial ? ["Indexing is under way, so this covers only part of the project."] : [];
  const warnings = isQuiet ? [] : [...new Set([...partial, ...(reply.warnings ?? [])])];
  return (
    <div aria-busy={isStale === true}>
      {warnings.length > 0 && <p class="warning">{withCode(warnings.join("\n"))}</p>}
      {children(reply)}
    </div>
  );
}

export function Problem({ text }: { text: string }): JSX.Element {
  return (
    <p class="warning" role="alert">
      {withCode(text)}
    </p>
  );
}

function withCode(text: string): ComponentChildren {
  return text.split(/`([^`]+)`/).map((piece, position) => (position % 2 === 1 ? <code>{piece}</code> : piece));
}

interface FormProps {
  /** What it throws is shown, and what was typed stays. */
  onSubmit(fields: Record<string, string>): unknown;
  children: ComponentChildren;
}

export function Form({ onSubmit, children }: FormProps): JSX.Element {
  const [problem, setProblem] = useState("");
  const [isSending, setSending] = useState(false);
  const submit = async (event: SubmitEvent): Promise<void> => {
    event.preventDefault();
    if (isSending) return;
    const data = new FormData(event.target as HTMLFormElement, event.submitter);
    setSending(true);
    try {
      await onSubmit(Object.fromEntries([...data].map(([name, value]) => [name, String(value)])));
      setProblem("");
    } catch (error) {
      setProblem((error as Error).message);
    }
    setSending(false);
  };
  return (
    <form onSubmit={submit}>
      {children}
      {problem && <Problem text={problem} />}
    </form>
  );
}

interface QuestionProps {
  view: string;
  /** One for each of the view's parameters that is typed. */
  labels: Parameters;
  given: Parameters;
  /** Those that stay as they are. */
  fixed?: Parameters;
}

/** A form that leads to a view. If nothing was changed, it asks about exactly the same again. */
export function Question({ view, labels, given, fixed }: QuestionProps): JSX.Element {
  const submit = (fields: Parameters): void => {
    const isSame = Object.entries(fields).every(([name, value]) => value === (given[name] ?? ""));
    goTo(isSame ? location.hash : linkTo(view, { ...fixed, ...fields }));
  };
  return (
    <Form onSubmit={submit}>
      {Object.entries(labels).map(([name, label]) => (
        <label>
          {label} <input name={name} defaultValue={given[name]} />
        </label>
      ))}
      <button type="submit">Show</button>
    </Form>
  );
}

/** Links that choose among some values of one parameter. */
export function Choices({ label, links }: { label: string; links: [string, string, boolean][] }): JSX.Element {
  return (
    <nav class="choices" aria-label={label}>
      {links.map(([text, link, isChosen]) => (
        <a href={link} aria-current={isChosen}>
          {text}
        </a>
      ))}
    </nav>
  );
}

interface SectionProps {
  title: string;
  items: JSX.Element[];
  /** There are more than these. */
  isCut?: boolean | undefined;
  first?: number;
  /** Tells it from others of its title in the view. */
  within?: string;
}

/** Nothing if there are no items. */
export function Section({ title, items, isCut, first = FIRST_SHOWN, within }: SectionProps): JSX.Element | null {
  const [shown, showMore] = useShown(`${title} ${within}`, first);
  if (items.length === 0) return null;
  return (
    <section>
      <h2>
        {title} <span class="faint">({isCut ? `at least ${items.length}` : items.length})</span>
      </h2>
      <ul>
        {items.slice(0, shown).map((item, position) => (
          <li key={item.key ?? position}>{item}</li>
        ))}
      </ul>
      <More left={items.length - shown} onClick={showMore} />
    </section>
  );
}

export function More({ left, onClick }: { left: number; onClick(): void }): JSX.Element | null {
  if (left <= 0) return null;
  return (
    <button type="button" class="quiet" onClick={onClick}>
      Show more ({left} left)
    </button>
  );
}

export function Tag({ children, tone }: { children: ComponentChildren; tone?: "good" | "bad" | "plain" }): JSX.Element {
  return <span class={`tag ${tone ?? ""}`}>{children}</span>;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
