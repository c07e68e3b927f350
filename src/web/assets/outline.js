// The scenario's keys and values, as the server describes them.

import { get } from "./api.js";

/** @typedef {string[]} Path */
/** @typedef {{text?: string, entries?: [string, Outline][]}} Outline A value, or a table. */
/**
 * @typedef {object} Key
 * @property {string} name
 * @property {string} label
 * @property {string} shape
 * @property {string} [unit]
 * @property {string} [help]
 * @property {string} [default]
 * @property {string} [example] Only a key that is required has one.
 * @property {string} [usual] The same, for one that another key can replace.
 * @property {string} [original] The policy whose value it has if it is left out.
 * @property {number} [least]
 * @property {number} [most]
 * @property {string[]} [choices]
 * @property {Key[]} [keys]
 */
/**
 * @typedef {object} Schema
 * @property {Key[]} keys
 * @property {{kind: string, keys: Key[]}[]} layers
 * @property {{key: string, name: string, parameters: string[]}[]} laws
 * @property {{name: string, label: string}[]} outcomes
 * @property {{name: string, label: string, r0: number, infectious_days: number}[]} diseases
 * @property {object} guide
 * @property {{name: string, label: string, people: string, usual_size: number, has_staff: boolean}[]} guide.settings
 * @property {{name: string, label: string, notice: string | null, has_vaccine: boolean, illness_immunises: boolean}[]} guide.diseases
 * @property {number} largest_upload
 * @property {number} most_varied_keys
 */

/** @type {Schema} */
export const schema = await get("app/schema");

/** @param {Outline | null | undefined} table @param {...string} path @returns {Outline | undefined} */
export function below(table, ...path) {
  return path.reduce(
    (node, name) => node?.entries?.find(([known]) => known === name)?.[1],
    table ?? undefined,
  );
}

/** @param {Outline | undefined} table */
export function namesIn(table) {
  return (table?.entries ?? []).map(([name]) => name);
}

/** @param {Outline | undefined} table @param {string} stem */
export function freshName(table, stem) {
  let name = stem;
  for (let number = 2; namesIn(table).includes(name); number += 1) name = `${stem}-${number}`;
  return name;
}

/** Where a table first has this value. @param {Outline | null} table @param {string} text @returns {Path | undefined} */
export function pathOf(table, text) {
  for (const [name, node] of table?.entries ?? []) {
    const rest = node.text === text ? [] : pathOf(node, text);
    if (rest) return [name, ...rest];
  }
  return undefined;
}

/** As messages and `--set` write it. @param {Path} path */
export function dotted(path) {
  return path.map((name) => (/^([\w-]+|\*)$/.test(name) ? name : JSON.stringify(name))).join(".");
}

/** @param {Path} path @param {string} [part] */
export function idOf(path, part = "value") {
  return `${part}-${encodeURIComponent(dotted(path))}`;
}

/** @param {Key} key */
export function isTable(key) {
  return ["section", "switch", "named", "layers", "overrides", "labels"].includes(key.shape);
}

/** @param {Key} key */
export function isNumeric(key) {
  return ["whole", "number", "chance", "amount", "duration"].includes(key.shape);
}

/** The keys of one table under a `named` or `layers` key. @param {Key} key @param {Outline | undefined} table */
export function keysOfEntry(key, table) {
  const kind = below(table, "kind")?.text?.trim().toLowerCase();
  return key.keys ?? schema.layers.find((layer) => layer.kind === kind)?.keys ?? [];
}

/** The number in a value's text, with a percentage as its number of percent. @param {string | undefined} text */
export function numberIn(text) {
  const isPercent = text?.trim().endsWith("%") ?? false;
  return {
    value: text?.trim() ? Number(text.replace("%", "").replaceAll("_", "")) : NaN,
    isPercent,
  };
}
