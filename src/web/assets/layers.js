// Renaming, replacing and removing a layer, with all that names it.

import { notify, problemBox, prose } from "./dom.js";
import { draft } from "./draft.js";
import { below, freshName, keysOfEntry, namesIn, schema } from "./outline.js";

/** @typedef {import("./draft.js").Change} Change */
/** @typedef {import("./outline.js").Path} Path */
/**
 * @typedef {object} Mention
 * @property {Path} path Of a closure's `layer`, or of the key that holds the layer's name.
 * @property {"closure" | "by_layer" | "change"} kind
 * @property {string[]} keys The layer's own keys that it sets.
 */

/** What says how a layer is used, and not who meets in it. */
const CARRIED = ["weekdays", "recall", "lockdown_effect", "while_confined"];

/** @param {...string} path */
const at = (...path) => below(draft.outline, ...path);
/** @param {Path} path @param {string} text @returns {Change} */
const setText = (path, text) => ({ path, action: { set: JSON.stringify(text) } });
/** @param {string} layer */
const kindOf = (layer) => at("contacts", layer, "kind")?.text?.trim().toLowerCase() ?? "";
/** @param {string} layer */
const hasPlaces = (layer) => ["fixed-groups", "places"].includes(kindOf(layer));
/** @param {string} layer */
export const otherLayers = (layer) => namesIn(at("contacts")).filter((name) => name !== layer);

/** A change may write its keys as dotted text. @param {string} layer @param {Path} path @returns {Mention[]} */
function mentions(layer, path = []) {
  const flat = path.flatMap((key, index) =>
    path.slice(0, index).includes("set") ? key.split(".") : [key],
  );
  const [node, above] = [at(...path), flat.slice(2)];
  if (above.slice(-2).join() === "closure,layer")
    return node?.text === layer ? [{ path, kind: "closure", keys: [] }] : [];
  const index = above.findIndex(
    (key, place) => key === layer && ["by_layer", "contacts"].includes(above[place - 1]),
  );
  if (index >= 0) {
    const kind = above[index - 1] === "by_layer" ? "by_layer" : "change";
    return [{ path, kind, keys: above[index + 1] ? [above[index + 1]] : namesIn(node) }];
  }
  const inside = path.length ? namesIn(node) : ["policies", "changes"];
  return inside.flatMap((key) => mentions(layer, [...path, key]));
}

/** Where the new name is there already, it stands. @param {Mention} mention @param {string} old @param {string} name @returns {Change} */
function redirect({ path, kind }, old, name) {
  if (kind === "closure") return setText(path, name);
  const key = path[path.length - 1];
  const parts = key === old ? [key] : key.split(".");
  const rename = parts.map((part) => (part === old ? name : part)).join(".");
  return { path, action: at(...path.slice(0, -1), rename) ? "remove" : { rename } };
}

/** What must follow a layer's new name. @param {string} old @param {string} name */
export function renamings(old, name) {
  return mentions(old).map((mention) => redirect(mention, old, name));
}

/** As it would be typed. @param {import("./outline.js").Outline} value @returns {string} */
function inline({ text, entries }) {
  const quoted = (/** @type {string} */ typed) =>
    Number.isNaN(Number(typed)) ? JSON.stringify(typed) : typed;
  return (
    text ??
    `{ ${(entries ?? []).map(([key, own]) => `${key} = ${quoted(inline(own))}`).join(", ")} }`
  );
}

/** @param {Mention[]} found */
function owners(found) {
  const names = found.map(({ path }) => `“${at(path[0], path[1], "title")?.text ?? path[1]}”`);
  return new Intl.ListFormat("en").format(new Set(names));
}

/** What `report.illustrative` should say once a file has replaced this layer. @param {string} layer @returns {Change[]} */
function noLongerExamples(layer) {
  const [path, some] = [["report", "illustrative"], "the contacts that are not in your file"];
  const old = at(...path)?.text ?? "";
  const general = old.replace(some, "the contacts");
  const areAllFiles = otherLayers(layer).every((other) => kindOf(other) === "file");
  const text = areAllFiles
    ? general.replace(/, the contacts(?= and )|^the contacts, /, "")
    : general.replace(/\bthe contacts(?=,| and |$)/, some);
  return text === old ? [] : [setText(path, text)];
}

/**
 * Takes a layer away. If its measures can go nowhere, it stays, and the notice says all that must change.
 * @param {string} layer
 * @param {{name: string, hasPlaces: boolean, coversAWeek: boolean}} [heir]
 */
export async function removeLayer(layer, heir) {
  const found = mentions(layer);
  const closures = found.filter(({ kind }) => kind === "closure");
  const withPlaces = heir?.hasPlaces ? heir.name : otherLayers(layer).find(hasPlaces);
  const contacts = schema.keys.find(({ name }) => name === "contacts");
  const known = contacts && heir ? keysOfEntry(contacts, at("contacts", heir.name)) : [];
  const isLacking = (/** @type {string} */ key) => known.every(({ name }) => name !== key);
  const stuck = found.filter(({ kind, keys }) => heir && kind === "change" && keys.some(isLacking));
  const remedies = [
    closures.length > 0 &&
      !withPlaces &&
      `under ${owners(closures)}, put Tracing in place of Closure, since no other layer has classes or places`,
    stuck.length > 0 &&
      `under ${owners(stuck)}, change the layer by \`daily_chance\`, since a file has no \`${stuck[0].keys.find(isLacking)}\``,
  ].filter(Boolean);
  if (remedies.length) {
    const message = `\`${layer}\` is still needed, so it stays`;
    return notify(
      problemBox({ message, remedy: `keep it as well; or ${remedies.join("; and ")}` }),
    );
  }
  const others = found.filter(({ kind }) => kind !== "closure");
  const carried = CARRIED.filter((key) => key !== "weekdays" || !heir?.coversAWeek).flatMap(
    (key) => {
      const value = at("contacts", layer, key);
      const text = value && inline(value);
      const isOpen = heir && text && !at("contacts", heir.name, key);
      return isOpen ? [{ path: ["contacts", heir.name, key], action: { set: text } }] : [];
    },
  );
  const told = [
    heir ? `\`${heir.name}\` has taken the place of \`${layer}\`.` : `Removed \`${layer}\`.`,
    closures.length > 0 && `The closures of ${owners(closures)} now use \`${withPlaces}\`.`,
    others.length > 0 &&
      `What ${owners(others)} set for it ${heir ? "was carried over" : "is gone too"}.`,
  ];
  notify(...prose(told.filter(Boolean).join(" ")));
  return draft.reshape(
    ...closures.map((mention) => redirect(mention, layer, withPlaces ?? "")),
    ...others.map((mention) =>
      heir
        ? redirect(mention, layer, heir.name)
        : /** @type {Change} */ ({ path: mention.path, action: "remove" }),
    ),
    ...carried,
    ...(heir ? noLongerExamples(layer) : []),
    { path: ["contacts", layer], action: "remove" },
  );
}

/** The layer whose classes a file's own would replace: one that is shut, if any is. */
export function dealtClasses() {
  const dealt = namesIn(at("contacts")).filter(
    (layer) => kindOf(layer) === "fixed-groups" && !at("contacts", layer, "attribute"),
  );
  return dealt.find((layer) => mentions(layer).length > 0) ?? dealt[0];
}

/** Puts people in the classes of a column. The layer keeps its name, and so its measures. @param {string} attribute @param {...Change} first */
export function useClasses(attribute, ...first) {
  const dealt = dealtClasses();
  const path = ["contacts", dealt ?? freshName(at("contacts"), "class")];
  const kept = dealt ? ", and keeps its measures" : "";
  notify(...prose(`The layer \`${path[1]}\` now has the file's own classes${kept}.`));
  return draft.reshape(
    ...first,
    ...(dealt ? [] : [{ path, action: { set: "{}" } }]),
    setText([...path, "kind"], "fixed-groups"),
    setText([...path, "attribute"], attribute),
    { path: [...path, "groups"], action: "remove" },
  );
}

/** Lets a file say how many people there are. Groups keep their shares. @returns {Change[]} */
export function sizeFromFile() {
  const groups = namesIn(at("groups")).map((name) => ["groups", name, "size"]);
  const counts = groups.map((path) => Number(at(...path)?.text));
  const total =
    Number(at("population", "size")?.text) || counts.reduce((sum, count) => sum + count, 0);
  const shares = groups.flatMap((path, index) => {
    const share = (100 * counts[index]) / total;
    return Number.isFinite(share) ? [setText(path, `${Number(share.toFixed(2))}%`)] : [];
  });
  return [...shares, { path: ["population", "size"], action: "remove" }];
}
