// The scenario as text, with a problem's line marked.

import { button, element, fill, find, problemBox } from "./dom.js";
import { draft } from "./draft.js";

const area = find("text", HTMLTextAreaElement);
const gutter = find("lines", HTMLElement);
const alert = find("text-problem", HTMLElement);

/** @param {number | null | undefined} line */
export function goToLine(line) {
  const lines = area.value.split("\n");
  const start = lines.slice(0, (line ?? 1) - 1).reduce((sum, text) => sum + text.length + 1, 0);
  area.focus();
  area.setSelectionRange(start, start + (line ? (lines[line - 1]?.length ?? 0) : 0));
  area.scrollTo(0, (area.scrollHeight * ((line ?? 1) - 1)) / lines.length - area.clientHeight / 2);
}

/** @param {import("./api.js").Problem | null} problem */
export function drawText(problem) {
  if (area.value !== draft.text) area.value = draft.text;
  const line = problem?.line;
  const number = (/** @type {string} */ _, /** @type {number} */ index) =>
    element("div", { class: index + 1 === line ? "wrong" : undefined }, String(index + 1));
  fill(gutter, ...area.value.split("\n").map(number));
  gutter.scrollTop = area.scrollTop;
  area.setAttribute("aria-invalid", String(Boolean(problem)));
  fill(
    alert,
    problem &&
      problemBox(problem, line ? button(`Go to line ${line}`, () => goToLine(line)) : null),
  );
}

area.addEventListener("input", () => draft.type(area.value));
area.addEventListener("scroll", () => (gutter.scrollTop = area.scrollTop));
