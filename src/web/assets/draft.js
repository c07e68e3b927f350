// The scenario being edited. Its text is the truth; the server makes the form's changes in it.

import { Refusal, pause, post, problemOf } from "./api.js";
import { dotted } from "./outline.js";

/** @typedef {import("./outline.js").Path} Path */
/** @typedef {import("./api.js").Problem} Problem */
/** @typedef {{path: Path, action: "remove" | {set: string} | {rename: string} | {copy: string}}} Change */
/** @typedef {{text: string, files: Record<string, string>}} Snapshot */

const MOST_UNDONE = 200;

/** Fires `checked` when the server has read it, and `replaced` when another scenario takes its place. */
class Draft extends EventTarget {
  text = "";
  /** Each file's name in the scenario, and its id on the server. @type {Record<string, string>} */
  files = {};
  /** Null while the text cannot be parsed. @type {import("./outline.js").Outline | null} */
  outline = null;
  /** @type {Problem | null} */
  problem = null;
  /** Whether keys have come or gone since the form was drawn. */
  isReshaped = true;
  /** @type {Change[]} */
  #changes = [];
  #isChecked = true;
  #isAsking = false;
  /** @type {Promise<void> | null} */
  #checking = null;
  /** Counts the times that the text was replaced, so that a late answer cannot undo one. */
  #version = 0;
  /** @type {Snapshot[]} */
  #history = [];
  #lastEdited = "";

  get isSettled() {
    return this.#isChecked && !this.#isAsking;
  }

  async settled() {
    await this.#checking;
  }

  /** @returns {Snapshot} */
  snapshot() {
    return { text: this.text, files: { ...this.files } };
  }

  /** One field's new value; an empty one leaves the key out. @param {Path} path @param {string} typed */
  setValue(path, typed) {
    this.#remember(dotted(path));
    this.#changes = this.#changes.filter((change) => dotted(change.path) !== dotted(path));
    this.#changes.push({ path, action: typed === "" ? "remove" : { set: typed } });
    this.#check();
  }

  /** Changes after which the form must be drawn again. @param {...Change} changes */
  async reshape(...changes) {
    this.#remember("");
    this.isReshaped = true;
    this.#changes.push(...changes);
    this.#check();
    await this.settled();
  }

  /** @param {string} text */
  type(text) {
    this.#remember("the text");
    this.#restore({ text, files: this.files });
  }

  /** @param {Snapshot} snapshot */
  load(snapshot) {
    this.#remember("");
    this.#restore(snapshot);
    this.dispatchEvent(new Event("replaced"));
  }

  /** Returns whether there was anything to undo. */
  undo() {
    const earlier = this.#history.pop();
    this.#lastEdited = "";
    if (earlier) this.#restore(earlier);
    return Boolean(earlier);
  }

  /** A run of edits in one place is undone as one. @param {string} place */
  #remember(place) {
    if (this.text && (place === "" || place !== this.#lastEdited)) {
      this.#history = [...this.#history.slice(-MOST_UNDONE), this.snapshot()];
    }
    this.#lastEdited = place;
  }

  /** @param {Snapshot} snapshot */
  #restore({ text, files }) {
    [this.text, this.files, this.#changes] = [text, files, []];
    this.#version += 1;
    this.isReshaped = true;
    this.#check();
  }

  #check() {
    this.#isChecked = false;
    this.#checking ??= this.#catchUp();
  }

  async #catchUp() {
    while (!this.isSettled) {
      const [version, changes] = [this.#version, this.#changes.splice(0)];
      this.#isChecked = this.#isAsking = true;
      try {
        const edit = { scenario: this.text, files: this.files, changes };
        const answer = await post("app/edit", edit).finally(() => (this.#isAsking = false));
        if (version !== this.#version) continue;
        [this.text, this.outline, this.problem] = [answer.scenario, answer.outline, answer.error];
      } catch (failure) {
        if (version !== this.#version) continue;
        this.problem = problemOf(failure);
        if (failure instanceof Refusal && [0, 503].includes(failure.status)) {
          this.#changes.unshift(...changes);
          this.#isChecked = false;
          this.dispatchEvent(new Event("checked"));
          await pause(1000);
          continue;
        }
      }
      this.dispatchEvent(new Event("checked"));
    }
    this.#checking = null;
  }
}

export const draft = new Draft();
