// The sweep and search page.

import { find } from "./dom.js";
import { Panel, welcome } from "./results.js";
import { Runner } from "./runner.js";
import {
  orderOfVariation,
  showProblemOfVariation,
  variation,
  variationEvents,
} from "./variation.js";

export function startExploration() {
  const panel = new Panel(
    find("explore-results", HTMLElement),
    welcome("Does the best policy stay the best when things are different?", [
      [
        "Choose what to vary",
        "A sweep tries a grid of values. A search looks for the settings that cost least within your limits.",
      ],
      ["Press Run", "You get maps of which policy wins where, the cost map, and the best result."],
      ["Try other prices", "After a sweep, a new price ranks the same runs again at once."],
    ]),
  );
  const runner = new Runner(panel, {
    order: orderOfVariation,
    runs: () => Number(variation.runs),
    isLive: () => false,
    showProblem: showProblemOfVariation,
  });
  variationEvents.addEventListener("change", () => runner.update());
}
