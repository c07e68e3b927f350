// The keys of a scenario that can be varied, and a first range for each.

import {
  below,
  dotted,
  isNumeric,
  isTable,
  keysOfEntry,
  namesIn,
  numberIn,
  schema,
} from "./outline.js";

/** @typedef {import("./outline.js").Key} Key */
/** @typedef {import("./outline.js").Outline} Outline */
/** @typedef {import("./outline.js").Path} Path */
/** @typedef {{path: Path, labels: string[], key: Key, now: string | undefined, isStated: boolean}} Found */
/** @typedef {Found & import("./dom.js").Choice} Variable */
/** @typedef {{key: string, from: string, to: string, steps: string, list: string, isListed: boolean}} Range */

const STEPS = 5;

/** @param {Key[]} keys @param {Outline | undefined} table @param {Path} above @param {string[]} labelsAbove @returns {Found[]} */
function within(keys, table, above, labelsAbove) {
  return keys.flatMap((key) => {
    const [node, path, labels] = [
      below(table, key.name),
      [...above, key.name],
      [...labelsAbove, key.label],
    ];
    if (["named", "layers"].includes(key.shape)) {
      return namesIn(node).flatMap((name) =>
        within(
          keysOfEntry(key, below(node, name)),
          below(node, name),
          [...path, name],
          [...labels, name],
        ),
      );
    }
    if (isTable(key))
      return node || (key.shape === "section" && !above.length)
        ? within(key.keys ?? [], node, path, labels)
        : [];
    if (!above.length || !(isNumeric(key) || ["choice", "flag"].includes(key.shape))) return [];
    const mean = below(node, "mean");
    if (mean)
      return [
        {
          path: [...path, "mean"],
          labels: [...labels, "mean"],
          key,
          now: mean.text,
          isStated: true,
        },
      ];
    return [{ path, labels, key, now: node?.text ?? key.default, isStated: Boolean(node) }];
  });
}

/** @param {Outline | null} outline @returns {Variable[]} */
export function variablesOf(outline) {
  const found = within(schema.keys, outline ?? undefined, [], []);
  const variable = (
    /** @type {Found} */ one,
    /** @type {string} */ group,
    /** @type {string[]} */ labels,
  ) => ({
    ...one,
    value: dotted(one.path),
    label: labels.join(" › "),
    group,
  });
  const ofPolicies = found.filter(({ path }) => path[0] === "policies");
  /** @type {Map<string, Variable>} */
  const shared = new Map();
  for (const one of ofPolicies) {
    const path = ["policies", "*", ...one.path.slice(2)];
    if (!shared.get(dotted(path))?.isStated)
      shared.set(
        dotted(path),
        variable({ ...one, path }, "Every policy with the measure", one.labels.slice(2)),
      );
  }
  return [
    ...found
      .filter(({ path }) => path[0] !== "policies")
      .map((one) => variable(one, one.labels[0], one.labels)),
    ...shared.values(),
    ...ofPolicies.map((one) => variable(one, `Only in ${one.path[1]}`, one.labels.slice(1))),
  ];
}

/** Values around the present one, for the user to change. @param {Variable} variable @returns {Range} */
export function rangeAround({ value: name, key, now }) {
  const range = { key: name, from: "", to: "", steps: String(STEPS), list: "", isListed: false };
  if (!isNumeric(key))
    return { ...range, isListed: true, list: (key.choices ?? ["true", "false"]).join(", ") };
  const { value, isPercent } = numberIn(now);
  if (key.shape === "chance" && !(value > 0 && value < (isPercent ? 10 : 0.1)))
    return { ...range, from: "0%", to: "100%" };
  const isWhole =
    ["whole", "duration"].includes(key.shape) || (key.shape === "amount" && !isPercent);
  const rough = value > 0 ? Number((value / 4).toPrecision(1)) : 1;
  const step = isWhole ? Math.max(1, Math.round(rough)) : rough;
  const from = Math.max(key.least ?? 0, (value || 0) - 2 * step);
  const written = (/** @type {number} */ end) =>
    `${Number(end.toPrecision(6))}${isPercent ? "%" : ""}`;
  return { ...range, from: written(from), to: written(from + (STEPS - 1) * step) };
}

/** How fast the disease spreads, against a share in the policies. @param {Variable[]} variables */
export function firstRanges(variables) {
  const stated = variables.filter(({ isStated, key }) => isStated && isNumeric(key));
  const ofPolicies = stated.filter(({ path }) => path[1] === "*");
  const picks = [
    stated.find(({ path }) => path[0] === "disease"),
    ofPolicies.findLast(({ key }) => key.name === "recall") ?? ofPolicies[0],
  ];
  return picks.flatMap((pick) => (pick ? [rangeAround(pick)] : []));
}
