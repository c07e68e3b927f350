// Starts the app, and shows the page that the address names.

import { comparison } from "./compare.js";
import { find } from "./dom.js";
import { loadScenario, openLink, startEditor } from "./editor.js";
import { startExploration } from "./explore.js";
import { startPlanner } from "./planner.js";
import { resumeGuide, startGuide } from "./start.js";
import { openOnly } from "./views.js";

/** Each page, and the part of the form that matters most on it. */
const PAGES = new Map([
  ["start", ""],
  ["compare", "policies"],
  ["explore", "costs"],
  ["plan", ""],
]);

let shown = "";

async function route() {
  const [name, link] = location.hash.slice(1).split("/");
  const page = PAGES.has(name) ? name : "start";
  document.body.dataset.page = page;
  for (const part of document.querySelectorAll("[data-pages]")) {
    part.toggleAttribute("hidden", !part.getAttribute("data-pages")?.includes(page));
  }
  for (const tab of document.querySelectorAll("nav a")) {
    const isCurrent = tab.getAttribute("href") === `#${page}`;
    tab.setAttribute("aria-current", isCurrent ? "page" : "false");
    if (isCurrent) document.title = `${tab.textContent} · Ringfence`;
  }
  const hasAnswers = shown === "start" && document.body.dataset.answers !== "none";
  if (page !== shown && PAGES.get(page)) openOnly(hasAnswers ? "costs" : (PAGES.get(page) ?? ""));
  if (page !== shown)
    for (const column of document.querySelectorAll("main > div")) column.scrollTo(0, 0);
  shown = page;
  // Left in the address, a link would undo later edits at every reload.
  history.replaceState(null, "", `#${page}`);
  if (link) await openLink(link);
}

startExploration();
startEditor();
startGuide();
startPlanner((scenario) => {
  location.hash = "compare";
  loadScenario(scenario, "a check of your plan");
  comparison.run();
});
find("skip", HTMLButtonElement).addEventListener("click", () => {
  /** @type {HTMLElement[]} */ ([...document.querySelectorAll(".run-bar button, h1")])
    .find((part) => part.checkVisibility())
    ?.focus();
});
addEventListener("hashchange", route);
await route();
if (shown === "start") await resumeGuide();
