import type { JSX } from "preact";
import type { TaskList } from "../../server/protocol/tasks.ts";
import { useAnswer } from "../brain.ts";
import { linkTo, type Parameters } from "../links.ts";
import { Answered, Choices, Question, Section } from "../parts.tsx";
import { NewTask, TaskItem } from "../task.tsx";

/** The most that one request gives. */
const MAX_TASKS = 1000;
const STATUSES = { open: "Open", todo: "To do", "in-progress": "In progress", complete: "Closed" };

export function TasksView(given: Parameters): JSX.Element {
  const { status = "open", words, branch } = given;
  return (
    <div class="narrow">
      <h1>Tasks</h1>
      <Choices
        label="Status"
        links={Object.entries(STATUSES).map(([value, text]) => [
          text,
          linkTo("tasks", { ...given, status: value }),
          value === status,
        ])}
      />
      <Question view="tasks" labels={{ words: "With", branch: "on the branch" }} given={given} fixed={{ status }} />
      <NewTask />
      <Tasks {...{ status, words, branch }} title={`${STATUSES[status as keyof typeof STATUSES]} tasks`} first={50} />
    </div>
  );
}

interface TasksProps {
  title: string;
  status: string;
  words?: string | undefined;
  branch?: string | undefined;
  first: number;
}

export function Tasks({ title, status, words = "", branch, first }: TasksProps): JSX.Element {
  const wanted = words.toLowerCase().split(/\s+/);
  return (
    <Answered answer={useAnswer<TaskList>("tasks list", { status, branch, limit: MAX_TASKS })}>
      {({ tasks, total_count }) => {
        const items = tasks
          .filter(({ id, title, description, notes }) =>
            wanted.every((word) => [id, title, description, notes].join(" ").toLowerCase().includes(word)),
          )
          .map((task) => <TaskItem key={task.id} task={task} />);
        const isCut = total_count > tasks.length;
        return (
          <>
            <Section {...{ title, items, first, isCut }} />
            {items.length === 0 && !isCut && (
              <p class="faint">{words || branch ? "No task fits." : `No ${title.toLowerCase()}.`}</p>
            )}
            {isCut && (
              <p class="faint">{`Only the newest ${tasks.length} of ${total_count} were read. A branch narrows them.`}</p>
            )}
          </>
        );
      }}
    </Answered>
  );
}
