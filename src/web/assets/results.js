// The panel in which a study is run and its results are read.

import { problemOf, send } from "./api.js";
import { showFindings } from "./charts.js";
import { button, download, element, fill, problemBox } from "./dom.js";

const FILE_LABELS = new Map([
  ["report.html", "Report"],
  ["summary.csv", "Summary table"],
  ["runs.csv", "Every run"],
  ["longer_runs.csv", "Longer runs"],
  ["daily.csv", "Daily series"],
  ["groups.csv", "By group"],
  ["best.toml", "Best policy"],
  ["manifest.json", "Manifest"],
  ["fit.json", "Fit"],
]);

export class Panel {
  #run = element("button", { type: "button", class: "primary" }, "Run");
  #cancel = element("button", { type: "button", hidden: true }, "Cancel");
  #status = element("span", { class: "status", role: "status" });
  #count = element("span", { class: "status" });
  #progress = element("progress", { hidden: true, "aria-label": "Runs done" });
  #title = element("h1", { tabindex: -1 });
  #problem = element("div");
  #downloads = element("div", {
    class: "row tools downloads",
    role: "group",
    "aria-label": "Downloads",
  });
  #findings = element("div", { class: "report" });
  #root;
  #welcome;

  /** @param {HTMLElement} root @param {HTMLElement} introduction @param {...HTMLElement} options */
  constructor(root, introduction, ...options) {
    this.#root = root;
    this.#welcome = introduction;
    const state = element("span", { class: "state" }, this.#status, this.#count);
    fill(
      root,
      element(
        "div",
        { class: "run-bar" },
        this.#run,
        this.#cancel,
        state,
        ...options,
        button("Edit", () => document.querySelector(".inputs-column")?.scrollIntoView(), {
          class: "to-form",
          "aria-label": "Go to the form",
        }),
        this.#progress,
      ),
      element("div", { class: "sheet-of-results" }, this.#title, this.#problem, this.#findings),
    );
    this.clear();
  }

  /** @param {() => void} run @param {() => void} cancel */
  onButtons(run, cancel) {
    this.#run.addEventListener("click", run);
    this.#cancel.addEventListener("click", cancel);
  }

  clear() {
    fill(this.#findings, this.#welcome);
    this.#root.classList.remove("has-results");
    this.showProblem(null);
  }

  /** @param {string} title */
  showTitle(title) {
    this.#title.textContent = title;
  }

  /** @param {string} status @param {"idle" | "busy" | "stale" | "current"} state */
  showState(status, state) {
    if (this.#status.textContent !== status) this.#status.textContent = status;
    this.#root.dataset.state = state;
    if (state !== "busy" && document.activeElement === this.#cancel) this.#run.focus();
    this.#progress.hidden = this.#cancel.hidden = state !== "busy";
    if (state !== "busy") this.showProgress(0, 0);
  }

  /** @param {number} done @param {number} expected 0 if it is not known. */
  showProgress(done, expected) {
    const [one, other] = [done, expected].map((runs) => runs.toLocaleString("en"));
    this.#count.textContent = expected
      ? `${one} of ${other} runs`
      : done
        ? `${one} runs so far`
        : "";
    if (expected) Object.assign(this.#progress, { max: expected, value: done });
    else this.#progress.removeAttribute("value");
  }

  /** @param {import("./api.js").Problem | null} problem */
  showProblem(problem) {
    fill(this.#problem, problem && problemBox(problem));
  }

  /** @param {string} job @param {string[]} files @param {string} html @param {boolean} isPreview */
  showResults(job, files, html, isPreview) {
    const save = async (/** @type {string} */ name) => {
      try {
        download(await (await send("GET", `api/v1/jobs/${job}/files/${name}`)).blob(), name);
      } catch (failure) {
        this.showProblem(problemOf(failure));
      }
    };
    const offer = (/** @type {string} */ name) => {
      const label = FILE_LABELS.get(name) ?? name;
      const attributes = {
        id: `${this.#root.id}-${name}`,
        title: name,
        disabled: isPreview,
        "aria-label": `Download ${label}`,
      };
      return button(`↓ ${label}`, () => save(name), attributes);
    };
    const focused = this.#downloads.contains(document.activeElement) && document.activeElement?.id;
    fill(
      this.#downloads,
      ...[...new Set([...FILE_LABELS.keys(), ...files])]
        .filter((name) => files.includes(name))
        .map(offer),
    );
    showFindings(this.#findings, html);
    this.#findings.querySelector(".first-page")?.after(this.#downloads);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    this.#root.classList.add("has-results");
    this.showProblem(null);
  }

  /** On a narrow screen the results and the form share one column. */
  reveal() {
    const { top } = this.#title.getBoundingClientRect();
    if (top > innerHeight / 2 || top < 0) this.#title.scrollIntoView();
  }
}

/** What a panel shows before its first run. @param {string} question @param {[string, string][]} steps */
export function welcome(question, steps) {
  const items = steps.map(([name, text]) => element("li", {}, element("strong", {}, name), text));
  return element(
    "div",
    { class: "welcome" },
    element("p", {}, question),
    element("ol", {}, ...items),
  );
}
