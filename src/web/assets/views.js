// Keeps the form and the text up with the draft, and shows a problem where it lies.

import { element, find, markProblem, refill } from "./dom.js";
import { draft } from "./draft.js";
import { openFolds, unfold } from "./folds.js";
import { wholeForm } from "./form.js";
import { dotted, idOf, pathOf } from "./outline.js";
import { drawText, goToLine } from "./text.js";

/** @typedef {import("./api.js").Problem} Problem */

const form = find("form", HTMLElement);
const textView = find("text-view", HTMLElement);
const asText = find("as-text", HTMLInputElement);

/** What a run found wrong, until the next edit. @type {Problem | null} */
let problemOfRun = null;

/** Whether a message is about a key or one below it, and not just using the same word. @param {string} message @param {string} key */
function concerns(message, key) {
  const starts = ["`", ...(key.includes(".") ? [" "] : [])].map((mark) => mark + key);
  const text = `\`${message} `;
  return ["`", " =", ".", ...(key.includes(".") ? [" ", ","] : [])].some((end) =>
    starts.some((start) => text.includes(start + end)),
  );
}

/** The innermost part of the form that a problem names, with the folds around it opened. @param {Problem} problem */
function placeOf(problem) {
  const fileName = /^the file `(.*)` has/.exec(problem.message)?.[1];
  const file = fileName && pathOf(draft.outline, fileName);
  const message = file ? `\`${dotted(file)}\`` : problem.message;
  /** @type {HTMLElement | null} */
  let place = null;
  const isAtTop = !message.includes("`") ? /^\w+ = /.test(message) : /`\w+`/.test(message);
  for (;;) {
    /** @type {HTMLElement[]} */
    const parts = [...(place ?? form).querySelectorAll("[data-key]")].filter(
      (part) => part instanceof HTMLElement,
    );
    /** @type {HTMLElement | undefined} */
    const inner =
      parts.find(({ dataset }) => dataset.key && concerns(message, dataset.key)) ??
      (isAtTop && !place ? parts.find(({ dataset }) => dataset.key === "") : undefined);
    if (!inner) return place;
    for (
      let fold = inner.closest("details");
      fold;
      fold = fold.parentElement?.closest("details") ?? null
    )
      unfold(fold);
    place = inner;
  }
}

function draw() {
  const problem = draft.problem ?? problemOfRun;
  [form.hidden, textView.hidden] = [asText.checked, !asText.checked];
  if (asText.checked) return drawText(problem);
  if (draft.isReshaped && draft.isSettled) {
    draft.isReshaped = false;
    const stuck = element("p", { class: "help" }, "The form returns once the text is mended.");
    refill(form, ...(draft.outline ? wholeForm() : [stuck]));
  }
  if (draft.isSettled)
    form.querySelectorAll(".follows").forEach((part) => part.dispatchEvent(new Event("refresh")));
  const edited = form.contains(document.activeElement)
    ? document.activeElement?.closest(".field")
    : null;
  markProblem(form, (problem && placeOf(problem)) ?? edited ?? null, problem);
}

/** Shows a run's problem in the scenario, if that is where it lies. @param {Problem} problem */
export function showProblemOfRun(problem) {
  if (!problem.line) return;
  problemOfRun = problem;
  draw();
}

export function goToProblem() {
  if (!draft.outline) asText.checked = true;
  draw();
  if (asText.checked) return goToLine((draft.problem ?? problemOfRun)?.line);
  form.querySelector(".problem.placed")?.scrollIntoView({ block: "center" });
  /** @type {HTMLElement | null} */ (form.querySelector("[aria-invalid]"))?.focus();
}

/** Opens one part of the form, and closes the others. @param {string} name */
export function openOnly(name) {
  openFolds.clear();
  openFolds.add(idOf([name], "fold"));
  draft.isReshaped = true;
  if (draft.outline) draw();
}

draft.addEventListener("checked", () => {
  problemOfRun = null;
  if (!draft.outline && draft.isSettled && draft.problem?.line) asText.checked = true;
  draw();
});
for (const id of ["as-form", "as-text"])
  find(id, HTMLInputElement).addEventListener("change", draw);
