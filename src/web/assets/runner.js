// Decides when a study runs, is previewed or is only repriced, and sees each job through.

import { Refusal, get, post, problemOf, send } from "./api.js";
import { draft } from "./draft.js";
import { below } from "./outline.js";
import { goToProblem, showProblemOfRun } from "./views.js";

/** A study that takes no longer than this keeps up with a slider; a slower one is previewed. */
const QUICK_SECONDS = 0.5;
const LONGEST_UNASKED_SECONDS = 20;
const FEWEST_PREVIEW_RUNS = 5;
const USUAL_AUTOMATIC_RUNS = 250;

/**
 * @typedef {object} Study
 * @property {() => {command: string, set?: object}} order The job, but for its scenario.
 * @property {() => number} runs Of each policy; NaN if the study chooses.
 * @property {() => boolean} isLive Whether it follows edits unasked.
 * @property {(problem: import("./api.js").Problem | null) => void} [showProblem]
 */
/** @typedef {{inputs: string, prices: string}} Version What some results are the results of. */
/** @typedef {{kind: "run" | "preview" | "reprice", runs: number, isAsked?: boolean}} Step */

/** @param {string} id */
function discard(id) {
  // The server also stops a job that nobody asks about, so a failure here loses nothing.
  send("DELETE", `api/v1/jobs/${id}`).catch(() => {});
}

export class Runner {
  /** @type {(Version & {id: string, isPreview: boolean, summary: string}) | null} */
  #shown = null;
  /** @type {(Version & Step & {id?: string, start: number, isDropped?: boolean}) | null} */
  #active = null;
  /** The version that failed or was cancelled, which is not tried again unasked. */
  #givenUp = { version: "", status: "" };
  #secondsPerRun = Infinity;
  /** What the last study that chose its own number came to. */
  #automaticRuns = USUAL_AUTOMATIC_RUNS;
  /** Whether a slider has moved, which asks for results even before the first run. */
  #hasSlid = false;
  #panel;
  #study;

  /** @param {import("./results.js").Panel} panel @param {Study} study */
  constructor(panel, study) {
    this.#panel = panel;
    this.#study = study;
    panel.onButtons(
      () => this.run(),
      () => this.#cancel(),
    );
    draft.addEventListener("checked", () => this.update());
    draft.addEventListener("replaced", () => this.#reset());
    addEventListener("pagehide", () => this.#active?.id && discard(this.#active.id));
  }

  /** @returns {Version} */
  #version() {
    const others = draft.outline?.entries?.filter(([name]) => name !== "costs");
    return {
      inputs: JSON.stringify([others, draft.files, this.#study.order()]),
      prices: JSON.stringify(below(draft.outline, "costs") ?? null),
    };
  }

  #runs() {
    return this.#study.runs() || this.#automaticRuns;
  }

  #reset() {
    this.#drop();
    if (this.#shown) discard(this.#shown.id);
    [this.#shown, this.#secondsPerRun] = [null, Infinity];
    this.#hasSlid = false;
    this.#panel.clear();
  }

  #drop() {
    if (this.#active?.id) discard(this.#active.id);
    if (this.#active) this.#active.isDropped = true;
    this.#active = null;
  }

  #cancel() {
    this.#drop();
    this.#givenUp = { version: JSON.stringify(this.#version()), status: "Cancelled." };
    this.update();
  }

  followSlider() {
    this.#hasSlid = true;
  }

  async run() {
    await draft.settled();
    if (draft.problem) return goToProblem();
    this.#drop();
    this.#panel.reveal();
    return this.#perform({ kind: "run", runs: this.#runs(), isAsked: true });
  }

  /** Starts whatever the edits so far call for, or says how the results stand. */
  update() {
    const [now, active, shown] = [this.#version(), this.#active, this.#shown];
    this.#panel.showTitle(below(draft.outline, "title")?.text ?? "Policy comparison");
    if (active) {
      // A quick job is let finish, or a moving slider would never see a result.
      const isSlow =
        performance.now() - active.start > 2000 * QUICK_SECONDS ||
        active.runs * this.#secondsPerRun > 1.5 * QUICK_SECONDS;
      if (active.inputs === now.inputs || !isSlow || active.isAsked || draft.problem) return;
      this.#drop();
    }
    const isGivenUp = this.#givenUp.version === JSON.stringify(now);
    const step = draft.problem || isGivenUp ? null : this.#nextStep(now);
    const isCurrent = shown?.inputs === now.inputs && shown.prices === now.prices && !draft.problem;
    const state = !shown ? "idle" : isCurrent ? "current" : "stale";
    if (!isGivenUp) this.#showProblem(null);
    if (step) this.#perform(step);
    else if (draft.problem)
      this.#panel.showState(`Not ready: ${draft.problem.message.replaceAll("`", "")}`, state);
    else if (isGivenUp) this.#panel.showState(this.#givenUp.status, state);
    else if (!shown) this.#panel.showState("Ready.", state);
    else
      this.#panel.showState(
        isCurrent ? shown.summary : "These results are from before your last change.",
        state,
      );
  }

  /** @param {Version} now @returns {Step | null} */
  #nextStep(now) {
    const [shown, runs] = [this.#shown, this.#runs()];
    if (!shown) {
      const kind = runs > FEWEST_PREVIEW_RUNS ? "preview" : "run";
      return this.#hasSlid && this.#study.isLive()
        ? { kind, runs: Math.min(runs, FEWEST_PREVIEW_RUNS) }
        : null;
    }
    const isSameRuns = shown.inputs === now.inputs;
    if (isSameRuns && shown.prices !== now.prices) {
      return this.#study.order().command === "optimize" ? null : { kind: "reprice", runs: 0 };
    }
    if (!this.#study.isLive()) return null;
    const affordable = Math.max(
      FEWEST_PREVIEW_RUNS,
      Math.floor(QUICK_SECONDS / this.#secondsPerRun),
    );
    const isAffordable = runs * this.#secondsPerRun <= LONGEST_UNASKED_SECONDS;
    if (isSameRuns) return shown.isPreview && isAffordable ? { kind: "run", runs } : null;
    if (affordable >= runs) return isAffordable ? { kind: "run", runs } : null;
    return affordable * this.#secondsPerRun <= 4 * QUICK_SECONDS
      ? { kind: "preview", runs: affordable }
      : null;
  }

  /** @param {import("./api.js").Problem | null} problem */
  #showProblem(problem) {
    this.#panel.showProblem(problem);
    this.#study.showProblem?.(problem);
    if (problem) showProblemOfRun(problem);
  }

  /** @param {Step} step */
  #start({ kind, runs }) {
    if (kind === "reprice")
      return post(`api/v1/jobs/${this.#shown?.id}/reprice`, { scenario: draft.text });
    const order = {
      ...this.#study.order(),
      scenario: draft.text,
      files: draft.files,
      fit_if_same: this.#shown?.id,
    };
    return post(
      "api/v1/jobs",
      kind === "preview" ? { ...order, set: { ...order.set, runs } } : order,
    );
  }

  /** @param {Step} step */
  async #perform(step) {
    const [version, earlier, isSearch] = [
      this.#version(),
      this.#shown,
      this.#study.order().command === "optimize",
    ];
    const active = (this.#active = {
      ...version,
      ...step,
      start: performance.now(),
      id: "",
      isDropped: false,
    });
    const doing = earlier?.isPreview
      ? "Showing a preview while all the runs are done…"
      : "Running…";
    this.#givenUp = { version: "", status: "" };
    this.#showProblem(null);
    this.#panel.showState(step.kind === "reprice" ? "Repricing…" : doing, "busy");
    try {
      let job = await this.#start(step);
      active.id = job.id;
      while (["queued", "running"].includes(job.state) && !active.isDropped) {
        job = await get(`api/v1/jobs/${job.id}`);
        if (active.isDropped) break;
        this.#panel.showState(job.state === "queued" ? "Waiting for other jobs…" : doing, "busy");
        this.#panel.showProgress(job.runs_done, isSearch ? 0 : job.runs_expected);
        if (job.state !== "done") this.update();
      }
      if (job.error) throw new Refusal(job.error);
      const html = active.isDropped ? "" : await (await send("GET", `app/jobs/${job.id}`)).text();
      if (active.isDropped) return discard(job.id);
      const isRepriced = step.kind === "reprice";
      const isPreview = isRepriced ? Boolean(earlier?.isPreview) : step.kind === "preview";
      const done = isRepriced
        ? "Ranked again at the new prices, on the same runs."
        : `Done in ${job.seconds.toFixed(job.seconds < 1 ? 2 : 1)} s.`;
      const isAutomatic = step.kind === "run" && !this.#study.runs();
      if (isAutomatic) this.#automaticRuns = job.runs;
      if (!isRepriced) this.#secondsPerRun = job.seconds / (isAutomatic ? job.runs : step.runs);
      if (earlier) discard(earlier.id);
      this.#shown = {
        ...version,
        id: job.id,
        isPreview,
        summary: isPreview ? "A preview from fewer runs. Press Run for all of them." : done,
      };
      this.#panel.showResults(job.id, job.files, html, isPreview);
      if (step.isAsked && !earlier) this.#panel.reveal();
    } catch (failure) {
      if (active.isDropped) return;
      if (earlier && step.kind === "reprice") {
        // Some prices need new runs, as any other change does.
        earlier.inputs = "";
      } else {
        this.#givenUp = {
          version: JSON.stringify(version),
          status: "The study could not be done.",
        };
        this.#showProblem(problemOf(failure));
      }
    }
    this.#active = null;
    this.update();
  }
}
