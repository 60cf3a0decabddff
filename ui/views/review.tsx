import { type ComponentChildren, Fragment, type JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { DiffFile, DiffPart, DiffReply, PageState, SourceReply } from "../../server/protocol/page.ts";
import type { Breakage, ImpactReply } from "../../server/protocol/relations.ts";
import { type Input, useAnswer } from "../brain.ts";
import { Code } from "../code.tsx";
import { fileLink, linkTo, type Parameters, placeOf } from "../links.ts";
import { useShown } from "../memory.ts";
import { NoteOn } from "../note.tsx";
import { Answered, Choices, counted, More, Question, Tag } from "../parts.tsx";
import { Broken, Companions, isCertain, Reach, summaryOf } from "../reach.tsx";
import { SymbolName } from "../rows.tsx";

const FIRST_FILES = 30;
const FIRST_ROWS = 60;
const UNCOMMITTED = "HEAD";
export const TONES = { added: "good", edited: "plain", removed: "bad" } as const;

export function ReviewView({ project, given }: { project: PageState; given: Parameters }): JSX.Element {
  const since = given.base ?? project.base ?? UNCOMMITTED;
  const base = since === UNCOMMITTED ? undefined : since;
  const [limit, showMore] = useShown("files", FIRST_FILES);
  const diff = useAnswer<DiffReply>("page diff", { base, limit });
  const impact = useAnswer<ImpactReply>("impact", diff.reply?.total_files ? { base } : null);
  const choices = [...(project.base ? [project.base] : []), UNCOMMITTED];
  return (
    <>
      <h1>{base ? `The changes since ${base}` : "The uncommitted changes"}</h1>
      <div class="actions">
        <Choices
          label="Compared with"
          links={choices.map((each) => [
            each === UNCOMMITTED ? "Uncommitted" : "This branch",
            linkTo("review", { base: each }),
            each === since,
          ])}
        />
        <Question view="review" labels={{ base: "Since a branch or a commit" }} given={given} />
      </div>
      <Answered answer={diff} isQuiet>
        {({ files, total_files }) =>
          total_files === 0 ? (
            <p>Nothing has changed. This page follows edits as they happen.</p>
          ) : (
            <>
              <Answered answer={impact}>{(reply) => <Summary impact={reply} files={total_files} />}</Answered>
              {files.map((file) => (
                <ChangedFile key={file.file} changed={file} impact={impact.reply} base={base} />
              ))}
              <More left={total_files - files.length} onClick={showMore} />
            </>
          )
        }
      </Answered>
    </>
  );
}

export function Verdict({ impact: { broken, partial, truncated } }: { impact: ImpactReply }): JSX.Element {
  const certain = broken.filter(isCertain).length;
  if (certain > 0) return <Tag tone="bad">{`${counted(certain, "change")} broke other code`}</Tag>;
  if (broken.length > 0) return <Tag>{`${counted(broken.length, "change")} may have broken other code`}</Tag>;
  return <Tag tone={partial || truncated ? "plain" : "good"}>no broken use was found</Tag>;
}

function Summary({ impact, files }: { impact: ImpactReply; files: number }): JSX.Element {
  const names = impact.broken.map(({ symbol }) => symbol);
  return (
    <div class="card">
      <p>
        {counted(files, "file")} changed. <Verdict impact={impact} /> <span class="faint">{names.join(", ")}</span>
      </p>
      <details>
        <summary>{summaryOf(impact)} in all</summary>
        <Reach impact={impact} first={8} />
      </details>
      <Companions files={impact.usually_changed ?? []} />
    </div>
  );
}

interface ChangedFileProps {
  changed: DiffFile;
  impact: ImpactReply | undefined;
  base: string | undefined;
}

function ChangedFile({ changed, impact, base }: ChangedFileProps): JSX.Element {
  const { file, change, is_shown, parts } = changed;
  const lines = parts.flatMap(({ rows }) => rows.flatMap((row) => ("line" in row ? row.line : [])));
  const range = {
    first: lines.reduce((a, b) => Math.min(a, b), lines[0] ?? 1),
    last: lines.reduce((a, b) => Math.max(a, b), 0),
  };
  const source = useAnswer<SourceReply>("page source", parts.length > 0 ? { file, ...range } : null).reply;
  const broken = impact?.broken.filter((each) => each.file === file) ?? [];
  const isAbout = ({ symbol, now }: Breakage, { name }: DiffPart): boolean =>
    name === symbol || (!!name && name === now);
  const partOf = (breakage: Breakage): DiffPart | undefined => parts.find((part) => isAbout(breakage, part));
  const breakagesOf = (part: DiffPart | undefined): Breakage[] => broken.filter((each) => partOf(each) === part);
  const companions = impact?.usually_changed?.filter(({ changes_with }) => changes_with === file) ?? [];
  return (
    <section class="card" aria-label={file}>
      <h2>
        {change === "removed" ? file : <a href={fileLink(file)}>{file}</a>} <Tag tone={TONES[change]}>{change}</Tag>{" "}
        {companions.length > 0 && <Tag>{`usually with ${companions.map((each) => each.file).join(", ")}`}</Tag>}
      </h2>
      {parts.length === 0 && change !== "removed" && (
        <p class="faint">
          {is_shown ? "Only blank lines changed, if any." : "It is not indexed as text, so its lines are not shown."}
        </p>
      )}
      {source?.definition && <NoteOn file={file} text={source.definition} />}
      <Effects broken={breakagesOf(undefined)} symbol={null} base={base} />
      {source &&
        parts.map((part, position) => (
          <Part
            key={`${part.name} ${parts.slice(0, position).filter(({ name }) => name === part.name).length}`}
            {...{ part, source }}
          >
            <Effects broken={breakagesOf(part)} symbol={part.symbol} base={base} />
          </Part>
        ))}
    </section>
  );
}

function Part({
  part,
  source,
  children,
}: {
  part: DiffPart;
  source: SourceReply;
  children: ComponentChildren;
}): JSX.Element {
  const { name, symbol, change, rows } = part;
  const [shown, showMore] = useShown(`rows ${source.file} ${name}`, FIRST_ROWS);
  return (
    <article class="item">
      {name && (
        <h3>
          {symbol ? <SymbolName symbol={symbol} /> : name}{" "}
          {change !== "edited" && <Tag tone={TONES[change]}>{change}</Tag>}
        </h3>
      )}
      <Code source={source} rows={rows.slice(0, shown)} />
      <More left={rows.length - shown} onClick={showMore} />
      {children}
      {symbol && <NoteOn file={source.file} symbol={placeOf(symbol)} text={symbol.definition} />}
    </article>
  );
}

interface EffectsProps {
  broken: Breakage[];
  symbol: DiffPart["symbol"];
  base: string | undefined;
}

/** What a change broke and reaches. Where a name is gone, the lines that still use it lead to the rest. */
function Effects({ broken, symbol, base }: EffectsProps): JSX.Element {
  const isGone = ({ change }: Breakage): boolean => change !== "parameters";
  return (
    <>
      {broken.map((each) => (
        <Fragment key={each.symbol}>
          <Broken breakage={each} />
          {isGone(each) && (
            <Reached
              operation="page old name"
              input={{ base, file: each.file, name: each.symbol }}
              name={each.symbol}
            />
          )}
        </Fragment>
      ))}
      {symbol && !broken.some(isGone) && (
        <Reached operation="impact" input={{ ...placeOf(symbol) }} name={symbol.name} />
      )}
    </>
  );
}

function Reached({ operation, input, name }: { operation: string; input: Input; name: string }): JSX.Element {
  // A branch may change hundreds of definitions, and each costs a search.
  const [element, isNear] = useNearView();
  const impact = useAnswer<ImpactReply>(operation, isNear ? input : null, { isLocated: true });
  return (
    <div ref={element}>
      <Answered answer={impact} isQuiet>
        {(reply) =>
          reply.nodes.length + reply.routes.length + reply.test_files.length > 1 || reply.truncated ? (
            <details>
              <summary>{summaryOf(reply)}</summary>
              <Reach impact={reply} first={5} />
            </details>
          ) : (
            <p class="faint">Nothing was found that uses {name}.</p>
          )
        }
      </Answered>
    </div>
  );
}

function useNearView(): [{ current: HTMLDivElement | null }, boolean] {
  const element = useRef<HTMLDivElement>(null);
  const [isNear, setNear] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => setNear(entries.at(-1)?.isIntersecting ?? false), {
      rootMargin: "400px",
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return [element, isNear];
}
