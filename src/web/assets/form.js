// The form's tables, drawn from the schema. What the scenario states is shown; the rest is on offer.

import { button, element, menu, notify, problemBox, prose, textBox } from "./dom.js";
import { draft } from "./draft.js";
import { field, labelled } from "./fields.js";
import { countsAsRead, peopleAsRead, readingOf, uploadToDraft } from "./files.js";
import { fold, openFolds } from "./folds.js";
import { removeLayer, renamings, sizeFromFile } from "./layers.js";
import {
  below,
  dotted,
  freshName,
  idOf,
  isTable,
  keysOfEntry,
  namesIn,
  schema,
} from "./outline.js";

/** @typedef {import("./dom.js").Child} Child */
/** @typedef {import("./draft.js").Change} Change */
/** @typedef {import("./outline.js").Key} Key */
/** @typedef {import("./outline.js").Path} Path */

/** @param {Path} path */
const at = (path) => below(draft.outline, ...path);

/** Makes changes, then moves the focus to what took the place of the button pressed. @param {string} id @param {...Change} changes */
async function reshapeAndFocus(id, ...changes) {
  await draft.reshape(...changes);
  document.getElementById(id)?.focus();
}

/** @param {Key[]} keys @param {Path} path @returns {Change[]} */
function newTable(keys, path) {
  // The library's disease has what a new table would need.
  const isSupplied = path[0] === "disease" && at(["disease", "like"]);
  const required = (isSupplied ? [] : keys).flatMap(({ name, example, shape }) =>
    example && shape !== "path" ? [{ path: [...path, name], action: { set: example } }] : [],
  );
  return [{ path, action: { set: "{}" } }, ...required];
}

/** @param {Path} path @param {string} name */
function removeButton(path, name) {
  const remove = async () => {
    const isLayer = path.length === 2 && path[0] === "contacts";
    await (isLayer ? removeLayer(name) : draft.reshape({ path, action: "remove" }));
    if (!at(path)) document.getElementById(idOf(path.slice(0, -1), "fold"))?.focus();
  };
  return button("Remove", remove, { class: "quiet", "aria-label": `Remove ${name}` });
}

/** A value that the schema does not describe, with any below it. @param {Path} path @param {number} depth @returns {Child[]} */
function freeValues(path, depth) {
  const node = at(path);
  if (node?.entries?.length)
    return namesIn(node).flatMap((name) => freeValues([...path, name], depth));
  const label = path.slice(depth).join(".");
  const row = field(
    { name: label, label, shape: path[1] === "sources" ? "text" : "free" },
    node,
    path,
  );
  row.append(removeButton(path, label));
  return [row];
}

/** The fields of a table's own keys, its inner tables, and what can be added to it. @param {Key[]} keys @param {Path} path @returns {Child[]} */
function table(keys, path) {
  const isReplaced = ["viral_load", "symptomatic_days", "like"].some((name) => at([...path, name]));
  const isShown = (/** @type {Key} */ key) =>
    Boolean(at([...path, key.name]) || key.example || (key.usual && !isReplaced)) ||
    dotted([...path, key.name]) === "disease.like";
  const draw = (/** @type {Key} */ key) => field(key, at([...path, key.name]), [...path, key.name]);
  const [values, tables] = [
    keys.filter((key) => !isTable(key) && key.name !== "kind"),
    keys.filter(isTable),
  ];
  const [stated, others] = [values.filter(isShown), values.filter((key) => !isShown(key))];
  const unknown = namesIn(at(path)).filter((name) => keys.every((key) => key.name !== name));
  const inner = path.length ? tables : [];
  // With nothing stated there would be nothing to see, so the table shows all its keys.
  const isBare =
    stated.length === 0 &&
    !tables.some(isShown) &&
    (path.length < 2 || others.length <= 8) &&
    !at([...path, "kind"]);
  const more = () =>
    fold({ id: idOf(path, "more"), class: "more" }, [`More settings (${others.length})`], () =>
      others.map(draw),
    );
  return [
    ...(isBare ? others : stated).map(draw),
    ...unknown.flatMap((name) => freeValues([...path, name], path.length)),
    !isBare && others.length > 0 && more(),
    ...inner.filter(isShown).map((key) => innerTable(key, [...path, key.name])),
    offers(
      inner.filter((key) => !isShown(key)),
      path,
    ),
  ];
}

/** @param {Key[]} keys @param {Path} path */
function offers(keys, path) {
  const offer = (/** @type {Key} */ key) => {
    const own = [...path, key.name];
    const add = () => {
      openFolds.add(idOf(own, "fold"));
      if (key.shape === "named") return addEntry(key, own);
      return reshapeAndFocus(idOf(own, "fold"), ...newTable(key.keys ?? [], own));
    };
    return button(`+ ${key.label}`, add, {
      class: "chip",
      title: key.help,
      "aria-label": `Add ${key.label}`,
    });
  };
  return keys.length > 0 && element("div", { class: "row offers" }, ...keys.map(offer));
}

/** @param {Key} key @param {Path} path @returns {Child[]} */
function contentOf(key, path) {
  const help = element(
    "p",
    { class: "help" },
    ...prose((key.help ?? "").replace(" Off unless present.", "")),
  );
  if (at(path)?.text !== undefined) return [help, ...freeValues(path, path.length - 1)];
  if (key.shape === "overrides") return [help, ...overrides(path)];
  if (key.shape === "labels") return [help, ...labels(path)];
  return [
    help,
    ...(["named", "layers"].includes(key.shape) ? entries(key, path) : table(key.keys ?? [], path)),
    key.name === "observed" && countsAsRead(),
    key.name === "population" && peopleAsRead(),
  ];
}

/** @param {Key} key @param {Path} path */
function innerTable(key, path) {
  const heading = element("h3", { id: idOf(path, "fold"), tabindex: -1 }, key.label);
  return element(
    "div",
    { class: "inner", role: "group", "aria-labelledby": heading.id, "data-key": dotted(path) },
    element("div", { class: "row heading" }, heading, removeButton(path, key.label)),
    element("div", { class: "body" }, ...contentOf(key, path)),
  );
}

/** @param {Path} path */
function overrides(path) {
  const boxes = { "Key to change": "lockdown.level", "New value": "50%" };
  return freeTable(path, boxes, (key) => key.split("."));
}

/** @param {Path} path */
function labels(path) {
  /** @type {Record<string, string>} */
  const boxes =
    path[0] === "report"
      ? { Key: "disease.r0", Source: "our records" }
      : { Column: "area", Value: "Liverpool" };
  return freeTable(path, boxes, (column) => [column]);
}

/**
 * A table whose keys are the user's, with two boxes that add one.
 * @param {Path} path
 * @param {Record<string, string>} boxes Each one's label and example.
 * @param {(typed: string) => Path} pathBelow
 */
function freeTable(path, boxes, pathBelow) {
  const [key, value] = Object.entries(boxes).map(([label, placeholder]) =>
    textBox("", () => {}, { placeholder, "aria-label": label }),
  );
  const add = () => {
    const own = [...path, ...pathBelow(key.value.trim())];
    const empty = [key, value].find((box) => !box.value.trim());
    return empty
      ? empty.focus()
      : reshapeAndFocus(idOf(own), { path: own, action: { set: value.value } });
  };
  return [
    ...namesIn(at(path)).flatMap((name) => freeValues([...path, name], path.length)),
    element("div", { class: "row" }, key, value, button("Add", add)),
  ];
}

/** @param {Key} key */
function nounOf(key) {
  if (key.name === "observed") return "series";
  return key.shape === "layers"
    ? "layer"
    : key.name.replace(/ies$/, "y").replace(/s$/, "").replaceAll("_", " ");
}

/** @param {Key} key @param {Path} path */
function addEntry(key, path) {
  const own = [...path, freshName(at(path), `new-${nounOf(key).replaceAll(" ", "-")}`)];
  const changes = newTable(key.keys ?? schema.layers[0].keys, own);
  // An empty list brings up the box for typing counts, and is never mistaken for data.
  if (key.name === "observed") changes.push({ path: [...own, "counts"], action: { set: "[]" } });
  openFolds.add(idOf(own, "fold"));
  return reshapeAndFocus(idOf(own, "name"), ...changes);
}

/** @param {Path} path */
function addContactFile(path) {
  uploadToDraft(async (name) => {
    const own = [...path, freshName(at(path), "recorded")];
    const hadSize = at(["population", "size"]);
    openFolds.add(idOf(own, "fold"));
    if (hadSize)
      notify(
        element("strong", {}, "The file now sets the number of people."),
        " Under “How the file was read”, say which other layers it replaces.",
      );
    await reshapeAndFocus(
      idOf(own, "fold"),
      { path: own, action: { set: "{}" } },
      { path: [...own, "kind"], action: { set: '"file"' } },
      { path: [...own, "path"], action: { set: JSON.stringify(name) } },
      ...sizeFromFile(),
    );
    document.getElementById(idOf(own, "fold"))?.scrollIntoView();
  });
}

/** @param {Path} path */
function addCountFile(path) {
  uploadToDraft(async (name) => {
    const own = [...path, freshName(at(path), "cases")];
    openFolds.add(idOf(own, "fold"));
    await reshapeAndFocus(
      idOf(own, "fold"),
      { path: own, action: { set: '{ series = "new_onsets" }' } },
      { path: [...own, "path"], action: { set: JSON.stringify(name) } },
    );
  });
}

/** The policies, layers or other named tables under a key. @param {Key} key @param {Path} path */
function entries(key, path) {
  return [
    ...namesIn(at(path)).map((name) => entry(key, [...path, name])),
    element(
      "div",
      { class: "row offers" },
      button(`+ Add ${nounOf(key)}`, () => addEntry(key, path), { class: "chip" }),
      key.shape === "layers" &&
        button("Upload a contact file", () => addContactFile(path), { class: "chip" }),
      key.name === "observed" &&
        button("Upload a file of counts", () => addCountFile(path), { class: "chip" }),
    ),
  ];
}

/** @param {Key} key @param {Path} path */
function entry(key, path) {
  const [name, keys, parent] = [
    path[path.length - 1],
    keysOfEntry(key, at(path)),
    path.slice(0, -1),
  ];
  const kind = key.shape === "layers" ? (below(at(path), "kind")?.text ?? "") : null;
  const parts = keys
    .filter((own) => isTable(own) && at([...path, own.name]))
    .map((own) => (at([...path, own.name])?.entries ? "" : "no ") + own.label.toLowerCase());
  const series = below(at(path), "series")?.text;
  const original = below(at(path), "like")?.text;
  if (original) parts.unshift(`like ${original}`);
  const gist =
    kind ?? series ?? (parts.join(", ") || (key.name === "policies" ? "no measures" : ""));
  const copy = () => {
    const twin = [...parent, freshName(at(parent), name)];
    openFolds.add(idOf(twin, "fold")).delete(idOf(path, "fold"));
    return reshapeAndFocus(idOf(twin, "name"), { path, action: { copy: twin[twin.length - 1] } });
  };
  return fold(
    { id: idOf(path, "fold"), class: "entry", key: dotted(path) },
    [element("span", {}, name), element("small", {}, gist)],
    () => [
      element(
        "div",
        { class: "row" },
        nameBox(path),
        button("Copy", copy, { class: "quiet", "aria-label": `Copy ${name}` }),
        removeButton(path, name),
      ),
      kind !== null && kindMenu(path, kind),
      kind === "file" && readingOf(path),
      ...table(keys, path),
    ],
  );
}

/** @param {Path} path */
function nameBox(path) {
  const [old, parent] = [path[path.length - 1], path.slice(0, -1)];
  const box = textBox(old, () => {}, { id: idOf(path, "name"), "aria-label": "Name" });
  box.addEventListener("change", async () => {
    const name = box.value.trim();
    if (!name || namesIn(at(parent)).includes(name)) {
      box.value = old;
      if (name !== old)
        notify(
          problemBox({
            message: `\`${old}\` keeps its name`,
            remedy: "choose one that is not empty or in use",
          }),
        );
      return;
    }
    const copies = namesIn(at(parent)).map((other) => [...parent, other, "like"]);
    const mentions = [["baseline"], ["fit", "policy"], ...copies]
      .filter((key) => dotted(parent) === "policies" && at(key)?.text === old)
      .map((key) => ({ path: key, action: { set: JSON.stringify(name) } }));
    openFolds.add(idOf([...parent, name], "fold"));
    const ofLayer = dotted(parent) === "contacts" ? renamings(old, name) : [];
    await draft.reshape({ path, action: { rename: name } }, ...mentions, ...ofLayer);
    if (document.activeElement === document.body)
      document.getElementById(idOf([...parent, name], "name"))?.focus();
  });
  return box;
}

/** A layer keeps the keys that its new kind also has. @param {Path} path @param {string} kind */
function kindMenu(path, kind) {
  const choose = (/** @type {string} */ chosen) => {
    const keys = schema.layers.find((layer) => layer.kind === chosen)?.keys ?? [];
    const stated = namesIn(at(path));
    const dropped = stated.filter((name) => keys.every((key) => key.name !== name));
    return draft.reshape(
      ...dropped.map((name) => /** @type {Change} */ ({ path: [...path, name], action: "remove" })),
      ...newTable(
        keys.filter((key) => !stated.includes(key.name)),
        path,
      ).slice(1),
      { path: [...path, "kind"], action: { set: JSON.stringify(chosen) } },
    );
  };
  const choices = schema.layers.map((layer) => ({ value: layer.kind, label: layer.kind }));
  const own = [...path, "kind"];
  return labelled(
    { name: "kind", label: "Kind", shape: "choice" },
    own,
    menu(choices, kind, choose, { id: idOf(own) }),
  );
}

/** @returns {Child[]} */
export function wholeForm() {
  const isBasic = (/** @type {Key} */ key) =>
    ["section", "layers"].includes(key.shape) || ["observed", "policies"].includes(key.name);
  const isShown = (/** @type {Key} */ key) => isBasic(key) || Boolean(at([key.name]));
  const part = (/** @type {Key} */ key) => {
    const path = [key.name];
    const count =
      ["named", "layers"].includes(key.shape) &&
      element("small", {}, String(namesIn(at(path)).length));
    const content = () => [...contentOf(key, path), !isBasic(key) && removeButton(path, key.label)];
    return fold(
      { id: idOf(path, "fold"), class: "part", key: key.name },
      [element("span", {}, key.label), count],
      content,
    );
  };
  const tables = schema.keys.filter(isTable);
  return [
    ...tables.filter(isShown).map(part),
    fold(
      { id: idOf([], "fold"), class: "part", key: "" },
      [element("span", {}, "Title, days and runs")],
      () => table(schema.keys, []),
    ),
    offers(
      tables.filter((key) => !isShown(key)),
      [],
    ),
  ];
}
