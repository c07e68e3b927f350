// The comparison page.

import { element, find } from "./dom.js";
import { draft } from "./draft.js";
import { below, schema } from "./outline.js";
import { Panel, welcome } from "./results.js";
import { Runner } from "./runner.js";

const live = element("input", { type: "checkbox", checked: true });

const panel = new Panel(
  find("compare-results", HTMLElement),
  welcome("Which policy holds the outbreak at the least cost, and how sure is that?", [
    [
      "Describe the outbreak",
      "Start from an example or your own file, and change the people, the disease and who meets whom.",
    ],
    [
      "List the choices",
      "Each policy is a set of measures: testing, tracing, isolation, lockdown. Prices let them be weighed.",
    ],
    [
      "Press Run",
      "Every policy meets the same simulated outbreaks. You get a ranking, its uncertainty and a report to share.",
    ],
  ]),
  element("label", { class: "live" }, live, "Update as I edit"),
);

export const comparison = new Runner(panel, {
  order: () => ({ command: "run" }),
  runs: () =>
    Number(
      below(draft.outline, "runs")?.text ?? schema.keys.find((key) => key.name === "runs")?.default,
    ),
  isLive: () => live.checked,
});

live.addEventListener("change", () => comparison.update());
find("form", HTMLElement).addEventListener("input", ({ target }) => {
  if (target instanceof HTMLInputElement && target.type === "range") comparison.followSlider();
});
