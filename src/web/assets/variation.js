// What a sweep or a search varies and aims for: its state, and its form.

import { button, element, find, markProblem, menu, refill, textBox } from "./dom.js";
import { draft } from "./draft.js";
import { below, namesIn, schema } from "./outline.js";
import { firstRanges, rangeAround, variablesOf } from "./variables.js";

/** @typedef {import("./variables.js").Range} Range */
/** @typedef {{outcome: string, statistic: string, limit: string}} Limit */

const STATISTICS = [
  { value: "mean", label: "on average" },
  { value: "q95", label: "in 19 runs of 20" },
];
const OUTCOMES = schema.outcomes.map(({ name, label }) => ({ value: name, label }));

const area = find("variation-fields", HTMLElement);

/** Null ranges are still to be suggested from the scenario. */
export const variation = {
  command: "sweep",
  ranges: /** @type {Range[] | null} */ (null),
  limits: /** @type {Limit[]} */ ([]),
  goal: "",
  policy: "",
  runs: "20",
};
const BLANK = structuredClone(variation);

/** Fires `change`. */
export const variationEvents = new EventTarget();

const isSearch = () => variation.command === "optimize";
const goal = () =>
  variation.goal || (namesIn(below(draft.outline, "costs")).length ? "cost" : "infected");

/** @param {Range} range */
function varyOption({ key, from, to, steps, list, isListed }) {
  return `${key}=${isListed ? list : [from, to, ...(isSearch() ? [] : [steps])].join(":")}`;
}

/** @param {Limit} limit */
function limitOption({ outcome, statistic, limit }) {
  return `${outcome}${statistic === "mean" ? "" : `.${statistic}`}<${limit}`;
}

export function orderOfVariation() {
  const aim = { minimize: goal(), subject_to: variation.limits.map(limitOption) };
  return {
    command: variation.command,
    vary: (variation.ranges ?? []).map(varyOption),
    set: { runs: variation.runs },
    policies: variation.policy ? [variation.policy] : [],
    ...(isSearch() ? aim : {}),
  };
}

/** Takes only what has the right type, since a link may hold anything. @template {object} T @param {T} model @param {any} given @returns {T} */
function like(model, given) {
  const pick = (/** @type {[string, unknown]} */ [name, value]) => [
    name,
    typeof given?.[name] === typeof value ? given[name] : value,
  ];
  return Object.fromEntries(Object.entries(model).map(pick));
}

/** @param {any} saved */
export function restoreVariation(saved) {
  const range = { key: "", from: "", to: "", steps: "", list: "", isListed: false };
  const limit = { outcome: "", statistic: "", limit: "" };
  Object.assign(variation, like(BLANK, saved), {
    ranges: Array.isArray(saved?.ranges)
      ? saved.ranges.map((/** @type {any} */ one) => like(range, one))
      : null,
    limits: Array.isArray(saved?.limits)
      ? saved.limits.map((/** @type {any} */ one) => like(limit, one))
      : [],
  });
}

/** @param {import("./api.js").Problem | null} problem */
export function showProblemOfVariation(problem) {
  const rows = [...area.querySelectorAll(".range")];
  const options = [
    ...(variation.ranges ?? []).map((range) => `--vary ${varyOption(range)}`),
    ...variation.limits.map((limit) => `--subject-to ${limitOption(limit)}`),
  ];
  const place =
    problem?.place === "runs"
      ? area.querySelector("#runs-field")
      : rows[options.indexOf(problem?.place ?? "")];
  markProblem(area, place ?? null, place ? problem : null);
}

/** @template {object} T @param {T} target @param {Partial<T>} values @param {boolean} [isReshaped] */
function change(target, values, isReshaped = false) {
  Object.assign(target, values);
  if (isReshaped) draw();
  variationEvents.dispatchEvent(new Event("change"));
}

/** @param {string} label @param {HTMLElement} control */
function small(label, control) {
  return element(
    "div",
    { class: "small-field" },
    element("label", { for: control.id }, label),
    control,
  );
}

/** @param {unknown[]} list @param {number} index @param {string} name @param {string} nextFocus */
function removeButton(list, index, name, nextFocus) {
  const remove = () => {
    list.splice(index, 1);
    change(variation, {}, true);
    document.getElementById(nextFocus)?.focus();
  };
  return button("Remove", remove, { class: "quiet", "aria-label": `Remove ${name}` });
}

/** @param {string} name @param {...(HTMLElement | false)[]} rows */
function twoRows(name, ...rows) {
  return element(
    "div",
    { class: "field range", role: "group", "aria-label": name },
    ...rows.map((controls) => element("div", { class: "row" }, ...controls)),
  );
}

/** @param {Range[]} ranges @param {number} index @param {import("./variables.js").Variable[]} variables */
function rangeRow(ranges, index, variables) {
  const [range, name] = [ranges[index], `setting ${index + 1}`];
  const box = (/** @type {"from" | "to" | "steps" | "list"} */ part) =>
    textBox(range[part], (text) => change(range, { [part]: text }), { id: `${part}-${index}` });
  const choose = (/** @type {string} */ key) => {
    const variable = variables.find(({ value }) => value === key);
    if (variable) change(range, rangeAround(variable), true);
  };
  const toggle = () =>
    change(
      range,
      { isListed: !range.isListed, list: range.list || `${range.from}, ${range.to}` },
      true,
    );
  const values = range.isListed
    ? [small("Values, with commas between", box("list"))]
    : [
        small("From", box("from")),
        small("To", box("to")),
        !isSearch() && small("Steps", box("steps")),
      ];
  return twoRows(
    name,
    [
      menu(variables, range.key, choose, { id: `key-${index}`, "aria-label": "Setting to vary" }),
      removeButton(ranges, index, name, "add-range"),
    ],
    [
      ...values,
      button(range.isListed ? "Use a range" : "Use a list", toggle, {
        class: "quiet",
        id: `listed-${index}`,
      }),
    ],
  );
}

/** @param {Limit} limit @param {number} index */
function limitRow(limit, index) {
  const name = `limit ${index + 1}`;
  const outcomes = menu(OUTCOMES, limit.outcome, (outcome) => change(limit, { outcome }), {
    id: `outcome-${index}`,
  });
  const statistics = menu(
    STATISTICS,
    limit.statistic,
    (statistic) => change(limit, { statistic }),
    { id: `statistic-${index}` },
  );
  const box = textBox(limit.limit, (text) => change(limit, { limit: text }), {
    id: `limit-${index}`,
  });
  return twoRows(
    name,
    [small("Keep", outcomes), removeButton(variation.limits, index, name, "add-limit")],
    [small("Below", box), small("How surely", statistics)],
  );
}

function draw() {
  const variables = variablesOf(draft.outline);
  const ranges = (variation.ranges ??= firstRanges(variables));
  const unused = variables.filter(({ value }) => ranges.every(({ key }) => key !== value));
  const next = unused.find(({ isStated, path }) => isStated && path[1] === "*") ?? unused[0];
  const addRange = () => change(variation, { ranges: [...ranges, rangeAround(next)] }, true);
  const addLimit = () =>
    change(
      variation,
      {
        limits: [...variation.limits, { outcome: "infected_share", statistic: "q95", limit: "5%" }],
      },
      true,
    );
  const policies = namesIn(below(draft.outline, "policies")).map((name) => ({
    value: name,
    label: name,
  }));
  const help = isSearch()
    ? "The search chooses a policy and these settings, so vary only what you control."
    : "Every policy is run at each combination. One setting gives curves; two or more give maps.";
  find(isSearch() ? "optimize" : "sweep", HTMLInputElement).checked = true;
  refill(
    area,
    element("p", { class: "help" }, help),
    ...ranges.map((_, index) => rangeRow(ranges, index, variables)),
    ...(isSearch() ? variation.limits.map(limitRow) : []),
    element(
      "div",
      { class: "row offers" },
      next &&
        ranges.length < schema.most_varied_keys &&
        button("+ Vary another setting", addRange, { class: "chip", id: "add-range" }),
      isSearch() && button("+ Add a limit", addLimit, { class: "chip", id: "add-limit" }),
    ),
    element(
      "div",
      { class: "row" },
      isSearch() &&
        small(
          "Make least",
          menu(OUTCOMES, goal(), (chosen) => change(variation, { goal: chosen }), { id: "goal" }),
        ),
      small(
        "Policies",
        menu(
          [{ value: "", label: "all" }, ...policies],
          variation.policy,
          (policy) => change(variation, { policy }),
          { id: "only-policy" },
        ),
      ),
    ),
    element(
      "div",
      { class: "field", id: "runs-field" },
      element("label", { for: "point-runs" }, "Runs at each point"),
      textBox(variation.runs, (runs) => change(variation, { runs }), { id: "point-runs" }),
    ),
  );
}

/** A search over how fast the disease spreads would only find that slower is better. @param {string} command */
function chooseCommand(command) {
  const suggested = firstRanges(variablesOf(draft.outline));
  const isUntouched = JSON.stringify(variation.ranges) === JSON.stringify(suggested);
  const ranges =
    isUntouched && command === "optimize"
      ? suggested.filter(({ key }) => key.startsWith("policies."))
      : variation.ranges;
  change(variation, { command, ranges }, true);
}

for (const command of ["sweep", "optimize"])
  find(command, HTMLInputElement).addEventListener("change", () => chooseCommand(command));
draft.addEventListener("replaced", () => restoreVariation(null));
draft.addEventListener("checked", () => draft.outline && draft.isSettled && draw());
