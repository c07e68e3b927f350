// Uploading a file, and showing how contacts and counts were read.

import { post, problemOf } from "./api.js";
import { button, element, fill, notify, problemBox, prose } from "./dom.js";
import { draft } from "./draft.js";
import { dealtClasses, otherLayers, removeLayer, sizeFromFile, useClasses } from "./layers.js";
import { below, dotted, idOf, namesIn, pathOf } from "./outline.js";
import { upload } from "./uploads.js";

/** @typedef {import("./outline.js").Path} Path */

/**
 * Asks for a file, sends it, and passes on the name by which the scenario may use it.
 * @param {(name: string) => unknown} use
 */
export function uploadToDraft(use) {
  upload(
    (name, id) => {
      const stillNamed = Object.entries(draft.files).filter(([other]) =>
        pathOf(draft.outline, other),
      );
      draft.files = { ...Object.fromEntries(stillNamed), [name]: id };
      notify();
      return use(name);
    },
    (problem) => notify(problemBox(problem)),
    (name) => notify(element("strong", {}, `Uploading ${name}…`)),
  );
}

/** @param {Path} path @param {string | undefined} name @param {string} label */
export function filePicker(path, name, label) {
  const listsPeople = () =>
    dotted(path) === "population.people" ||
    below(draft.outline, ...path.slice(0, -1), "kind")?.text === "file";
  const choose = () =>
    uploadToDraft((chosen) =>
      draft.reshape(
        { path, action: { set: JSON.stringify(chosen) } },
        ...(listsPeople() ? sizeFromFile() : []),
      ),
    );
  const remove = () => draft.reshape({ path, action: "remove" });
  return element(
    "div",
    { class: "row file" },
    element("span", {}, name ?? "No file"),
    button("Upload", choose, { id: idOf(path), "aria-label": `Upload: ${label}` }),
    name && button("Remove", remove, { class: "quiet", "aria-label": `Remove ${name}` }),
  );
}

/** @param {string} name @param {number | string} value */
function tile(name, value) {
  const shown = typeof value === "number" ? value.toLocaleString("en") : value;
  return element("div", {}, element("dt", {}, name), element("dd", {}, shown));
}

/** @param {any} reading What `/api/v1/inspect` gives. */
function described(reading) {
  const { mean, q05, q95 } = reading.spread.partners;
  const [usual, few, many] = [mean, q05, q95].map((count) => Number(count.toPrecision(3)));
  const lines = [
    `read as ${reading.layout}`,
    ...reading.notes,
    ...(reading.unused.length ? [`columns not used: ${reading.unused.join(", ")}`] : []),
    `a person has ${usual} partners on average; nine in ten have ${few} to ${many}`,
    ...Object.entries(reading.dropped).map(([reason, rows]) => `rows dropped, ${reason}: ${rows}`),
    ...reading.warnings.map((/** @type {string} */ warning) => `check: the file ${warning}`),
  ];
  return [
    element(
      "dl",
      { class: "tiles" },
      tile("people", reading.people),
      tile("pairs", reading.pairs),
      tile("days", reading.days ?? "static"),
    ),
    element("ul", {}, ...lines.map((line) => element("li", {}, ...prose(line)))),
  ];
}

/** @param {string} examples @param {() => unknown} use */
function offerOfClasses(examples, use) {
  return element(
    "div",
    { class: "offer" },
    element("p", {}, `It seems to name classes or wards: ${examples}`),
    button("Use its classes", use, { class: "chip" }),
  );
}

/** What else a contact file can stand for. @param {Path} path @param {any} reading */
function offers(path, { classes, has_places, days }) {
  const [name, areOffered] = [path[1], classes && !classes.used];
  const columns = {
    path: [...path, "class_columns"],
    action: { set: JSON.stringify(classes?.columns) },
  };
  const use = () => useClasses("class", columns);
  // That layer is replaced by using the file's classes.
  const others = otherLayers(name).filter((layer) => !areOffered || layer !== dealtClasses());
  const replace = (/** @type {string} */ layer) =>
    removeLayer(layer, { name, hasPlaces: has_places, coversAWeek: days >= 7 });
  const isMadeUp = (/** @type {string} */ layer) =>
    !["path", "attribute"].some((key) => below(draft.outline, "contacts", layer, key));
  const buttons = others
    .filter(isMadeUp)
    .map((layer) => button(`Replace ${layer}`, () => replace(layer), { class: "chip" }));
  return [
    areOffered && offerOfClasses(classes.examples, use),
    buttons.length > 0 &&
      element(
        "div",
        { class: "offer" },
        element("p", {}, "Its contacts add to those of the other layers, unless it replaces them."),
        element("div", { class: "row offers" }, ...buttons),
      ),
  ];
}

/** Offers the classes that the people file names, until some layer uses a column of it. */
export function peopleAsRead() {
  const box = element("div", { class: "reading", "aria-live": "polite" });
  const isUsed = namesIn(below(draft.outline, "contacts")).some((layer) =>
    below(draft.outline, "contacts", layer, "attribute"),
  );
  if (below(draft.outline, "population", "people") && !isUsed) {
    post("app/classes", { scenario: draft.text, files: draft.files }).then(
      ({ column, examples }) =>
        fill(box, column && offerOfClasses(examples, () => useClasses(column))),
      (failure) => draft.problem || fill(box, problemBox(problemOf(failure))),
    );
  }
  return box;
}

/** Reading a file is slow, so a redrawn form uses the answers that it has. @type {Map<string, Promise<any>>} */
const readings = new Map();

/** How the layer's file was read; it follows the layer's settings. @param {Path} layer */
export function readingOf(layer) {
  const box = element("div", { class: "reading follows", "aria-live": "polite" });
  let shown = "";
  const refresh = async () => {
    const table = below(draft.outline, ...layer);
    const name = below(table, "path")?.text ?? "";
    const set = Object.fromEntries(
      (table?.entries ?? []).flatMap(([key, { text }]) =>
        text === undefined ? [] : [[key, text]],
      ),
    );
    const request = { name, id: draft.files[name], set };
    const asked = JSON.stringify(request);
    if (asked === shown) return;
    shown = asked;
    if (!request.id || draft.problem?.message.includes(`${dotted(layer)}.`)) {
      shown = "";
      return fill(box);
    }
    if (!readings.has(asked)) readings.set(asked, post("api/v1/inspect", request));
    const show = (/** @type {any} */ reading) => [...described(reading), ...offers(layer, reading)];
    const content = await readings.get(asked)?.then(show, (failure) => {
      readings.delete(asked);
      return [problemBox(problemOf(failure))];
    });
    if (asked === shown) fill(box, element("h3", {}, "How the file was read"), ...(content ?? []));
  };
  box.addEventListener("refresh", refresh);
  refresh();
  return box;
}

/** @param {any} read What `/api/v1/counts` gives. */
function describedCounts({ today, observed, readings: ofFiles, warnings }) {
  const series = Object.entries(observed).map(([name, { counts }]) => {
    const last = counts.slice(-7).map((/** @type {{count: number}} */ { count }) => count);
    return `${name} has ${counts.length} counts, and ends with ${last.join(", ")}`;
  });
  const checks = warnings.map((/** @type {string} */ warning) => `check: ${warning}`);
  const lines = [`today is day ${today}`, ...series, ...ofFiles, ...checks];
  return [element("ul", {}, ...lines.map((line) => element("li", {}, ...prose(line))))];
}

/** How the scenario's counts were read; it follows all that they depend on. */
export function countsAsRead() {
  const box = element("div", { class: "reading follows", "aria-live": "polite" });
  let shown = "";
  const refresh = async () => {
    const tables = ["observed", "fit", "start_date", "days"].map((key) =>
      below(draft.outline, key),
    );
    const isReady = Boolean(tables[0]?.entries?.length) && !draft.problem;
    const asked = isReady ? JSON.stringify([tables, draft.files]) : "";
    if (asked === shown) return;
    shown = asked;
    if (!isReady) return fill(box);
    const content = await post("api/v1/counts", { scenario: draft.text, files: draft.files }).then(
      describedCounts,
      (failure) => [problemBox(problemOf(failure))],
    );
    if (asked === shown) fill(box, element("h3", {}, "How the counts were read"), ...content);
  };
  box.addEventListener("refresh", refresh);
  refresh();
  return box;
}
