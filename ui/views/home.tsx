import type { JSX } from "preact";
import type { DiffReply, PageState } from "../../server/protocol/page.ts";
import type { ImpactReply, MapReply } from "../../server/protocol/relations.ts";
import { useAnswer } from "../brain.ts";
import { fileLink, linkTo } from "../links.ts";
import { Answered, Section, Tag } from "../parts.tsx";
import { SymbolName } from "../rows.tsx";
import { NewTask } from "../task.tsx";
import { Folder } from "./file.tsx";
import { Notes } from "./notes.tsx";
import { TONES, Verdict } from "./review.tsx";
import { Tasks } from "./tasks.tsx";

const MAX_CHANGED_FILES = 30;
const MAX_NAMES = 6;

export function HomeView({ project }: { project: PageState }): JSX.Element {
  const { name, root, branch, base } = project;
  return (
    <>
      <h1>
        {name} {branch && <Tag tone="plain">{branch}</Tag>} <span class="place">{root}</span>
      </h1>
      <div class="cards">
        <div>
          <div class="card">
            <Changes base={base} />
          </div>
          <div class="card">
            <Tasks title="Open tasks" status="open" first={5} />
            <NewTask />
          </div>
          <div class="card">
            <Notes title="Outdated notes" filter={{ state: "outdated" }} first={5} />
          </div>
        </div>
        <div>
          <div class="card">
            <ProjectMap />
          </div>
          <div class="card">
            <Folder first={15} />
          </div>
        </div>
      </div>
    </>
  );
}

function Changes({ base }: { base: string | null }): JSX.Element {
  const since = base ?? undefined;
  const diff = useAnswer<DiffReply>("page diff", { base: since, limit: MAX_CHANGED_FILES });
  const impact = useAnswer<ImpactReply>("impact", diff.reply?.total_files ? { base: since } : null).reply;
  if (diff.error?.includes("not a git repository"))
    return <p class="faint">Without git, there are no changes to review.</p>;
  return (
    <Answered answer={diff} isQuiet>
      {({ files, total_files }) => {
        if (total_files === 0)
          return <p class="faint">{base ? `Nothing has changed since ${base}.` : "Nothing is uncommitted."}</p>;
        const items = files.map(({ file, change, parts }) => (
          <>
            {file} {change !== "edited" && <Tag tone={TONES[change]}>{change}</Tag>}
            <div class="place">{listed(parts.flatMap(({ name }) => name ?? []))}</div>
          </>
        ));
        const title = base ? "Changed on this branch" : "Uncommitted changes";
        return (
          <>
            <Section title={title} items={items} isCut={total_files > files.length} first={6} />
            <p class="actions">
              <a href={linkTo("review")}>Review them</a> {impact && <Verdict impact={impact} />}
            </p>
          </>
        );
      }}
    </Answered>
  );
}

function listed(names: string[]): string {
  return (
    names.slice(0, MAX_NAMES).join(", ") + (names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : "")
  );
}

function ProjectMap(): JSX.Element {
  return (
    <Answered answer={useAnswer<MapReply>("map", {})}>
      {({ files }) => {
        const items = files.map(({ file, symbols }) => (
          <>
            <a href={fileLink(file)}>{file}</a>
            <div class="names">
              {symbols.slice(0, MAX_NAMES).map((symbol) => (
                <SymbolName symbol={symbol} />
              ))}
            </div>
          </>
        ));
        return items.length > 0 ? (
          <Section title="The most central files" items={items} first={8} />
        ) : (
          <p class="faint">No code is indexed.</p>
        );
      }}
    </Answered>
  );
}
