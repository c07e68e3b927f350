// The form's field for one value, chosen by the key's shape.

import { element, menu, notify, prose, textBox, withUnit, wrappingBox } from "./dom.js";
import { draft } from "./draft.js";
import { filePicker } from "./files.js";
import { below, dotted, idOf, isNumeric, namesIn, numberIn, schema } from "./outline.js";
import { sliderFor } from "./slider.js";

/** @typedef {import("./outline.js").Key} Key */
/** @typedef {import("./outline.js").Outline} Outline */
/** @typedef {import("./outline.js").Path} Path */

const LAW_GROUPS = new Map([
  ["dist", "Varies between people"],
  ["uncertain", "Not known; drawn for each run"],
]);
const PARAMETERS = new Map([
  ["mean", "Mean"],
  ["sd", "Standard deviation"],
  ["min", "Least"],
  ["mode", "Likeliest"],
  ["max", "Most"],
]);

/** Each field's parameters so far, so that passing through the menu of laws loses none. @type {Map<string, Map<string, string>>} */
const parametersSeen = new Map();
draft.addEventListener("replaced", () => parametersSeen.clear());

/** @param {Key} key @param {Path} path @param {HTMLElement} control @param {...import("./dom.js").Child} more */
export function labelled(key, path, control, ...more) {
  const help =
    key.help && element("p", { class: "help", id: idOf(path, "help") }, ...prose(key.help));
  const isWide =
    ["text", "list", "path"].includes(key.shape) ||
    key.choices?.some((choice) => choice.length > 14) ||
    control.matches(".parameters");
  return element(
    "div",
    { class: `field${isWide ? " stacked" : ""}`, "data-key": dotted(path) },
    element("label", { for: idOf(path) }, key.label),
    control,
    ...more,
    help,
  );
}

/** What a key is copied from, if it is left out. @param {Path} path */
function originalOf(path) {
  if (path.at(-1) === "like") return undefined;
  const isOfLibrary =
    path[0] === "disease" ||
    (["test_types", "treatments"].includes(path[0]) && path[1].startsWith("usual-")) ||
    /^policies,[^,]*,(isolation|quarantine),days$/.test(path.join());
  const policy = path[0] === "policies" && below(draft.outline, ...path.slice(0, 2), "like")?.text;
  return (
    policy || (isOfLibrary && below(draft.outline, "disease", "like") ? "the library" : undefined)
  );
}

/** @param {Key} stated @param {Outline | undefined} node @param {Path} path @returns {HTMLElement} */
export function field(stated, node, path) {
  // A key that a copy leaves out has the original's value, and not the default.
  const original = originalOf(path);
  const key = original ? { ...stated, default: undefined, original } : stated;
  if (key.shape === "path") return labelled(key, path, filePicker(path, node?.text, key.label));
  if (key.shape === "choice" || key.shape === "flag")
    return labelled(key, path, chooser(key, node, path));
  // The top level sets the study's size, which is neither drawn nor worth sliding.
  const isInput = isNumeric(key) && path.length > 1;
  const laws = isInput && lawMenu(key, node, path);
  if (node?.entries) return labelled(key, path, parameters(key, node, path), laws);
  const box = valueBox(key, node, path);
  return labelled(
    key,
    path,
    withUnit(box, key.unit),
    isInput && node && box instanceof HTMLInputElement && sliderFor(box, key),
    laws,
  );
}

/** What a box's content is in TOML. @param {Key} key @param {string} text */
function typed(key, text) {
  if (text.trim() === "") return "";
  if (key.shape === "list" && !text.trim().startsWith("[")) return `[${text}]`;
  if (key.name === "until" && /^ *[0-9]+ *$/.test(text)) return text;
  return key.shape === "text" ? JSON.stringify(text) : text;
}

/** @param {Key} key @param {Outline | undefined} node @param {Path} path */
function valueBox(key, node, path) {
  const shown = (/** @type {Outline | undefined} */ value) =>
    key.shape === "list" ? (value?.text ?? "").replace(/^\[([^[]*)\]$/, "$1") : (value?.text ?? "");
  const isPrice = path.includes("costs") || path.includes("cost");
  const bare = (/** @type {string} */ text) =>
    isPrice ? text.replace(/^\s*\p{Sc}|\p{Sc}\s*$/u, "") : text;
  const make = ["text", "list"].includes(key.shape) ? wrappingBox : textBox;
  const box = make(shown(node), (text) => draft.setValue(path, typed(key, bare(text))), {
    id: idOf(path),
    class: "follows",
    placeholder: key.original ? "copied" : key.default,
    title: key.original && `As in ${key.original}`,
    "aria-describedby": key.help && idOf(path, "help"),
  });
  // Setting a key takes out its rival, such as `r0` for `transmission`.
  box.addEventListener("refresh", () => {
    if (box.value === "" || below(draft.outline, ...path) || box === document.activeElement) return;
    box.value = "";
    box.dispatchEvent(new Event("refreshed"));
  });
  return box;
}

/** @param {Key} key @param {Outline | undefined} node @param {Path} path */
function chooser(key, node, path) {
  const isFlag = key.shape === "flag";
  const choices = isFlag
    ? [
        { value: "true", label: "yes" },
        { value: "false", label: "no" },
      ]
    : (key.choices ?? []).map((value) => ({ value, label: value }));
  if (key.default === undefined)
    choices.unshift({ value: "", label: key.original ? "copied" : "not set" });
  const choose = (/** @type {string} */ value) =>
    dotted(path) === "disease.like"
      ? takeFromLibrary(value)
      : draft.setValue(path, isFlag || !value ? value : JSON.stringify(value));
  const select = menu(choices, node?.text ?? key.default ?? "", choose, {
    id: idOf(path),
    class: "follows",
    "aria-describedby": idOf(path, "help"),
  });
  select.addEventListener("refresh", () => {
    if (!below(draft.outline, ...path)) select.value = key.default ?? "";
  });
  return select;
}

/** Keys beside `like` would win, and so leave the disease as it was. @param {string} name */
function takeFromLibrary(name) {
  const own = namesIn(below(draft.outline, "disease")).filter((key) => key !== "like");
  const sources = namesIn(below(draft.outline, "report", "sources")).filter((key) =>
    key.startsWith("disease."),
  );
  const dropped = [
    ...own.map((key) => ["disease", key]),
    ...sources.map((key) => ["report", "sources", key]),
  ];
  if (!name) return draft.reshape({ path: ["disease", "like"], action: "remove" });
  if (own.length)
    notify(
      `The library's figures for ${name} replace those that were here. Undo brings them back.`,
    );
  return draft.reshape(
    { path: ["disease", "like"], action: { set: JSON.stringify(name) } },
    ...dropped.map(
      (path) => /** @type {import("./draft.js").Change} */ ({ path, action: "remove" }),
    ),
  );
}

/** @param {Outline | undefined} node */
function lawOf(node) {
  const key = [...LAW_GROUPS.keys()].find((name) => below(node, name));
  return key ? `${key} ${below(node, key)?.text}` : "";
}

/** @param {Key} key @param {Outline} node @param {Path} path */
function parameters(key, node, path) {
  const stated = (node.entries ?? []).map(([name]) => name).filter((name) => !LAW_GROUPS.has(name));
  const expected =
    schema.laws.find((law) => `${law.key} ${law.name}` === lawOf(node))?.parameters ?? [];
  const names = stated.every((name) => expected.includes(name)) ? expected : stated;
  const one = (/** @type {string} */ name) => {
    const [label, shape] = [PARAMETERS.get(name) ?? name, name === "chances" ? "list" : key.shape];
    const [own, value] = [
      { ...key, label, shape, help: "", default: undefined, original: undefined },
      below(node, name),
    ];
    if (value?.entries) return field({ ...own, shape: "number" }, value, [...path, name]);
    const box = valueBox(own, value, [...path, name]);
    const unit = PARAMETERS.has(name) ? key.unit : "";
    return labelled(
      own,
      [...path, name],
      withUnit(box, unit),
      name === "mean" && box instanceof HTMLInputElement && sliderFor(box, own),
    );
  };
  return element(
    "div",
    { class: "parameters", role: "group", "aria-label": key.label },
    ...names.map(one),
  );
}

/** Turns a plain number into a distribution, and back. @param {Key} key @param {Outline | undefined} node @param {Path} path */
function lawMenu(key, node, path) {
  const laws = schema.laws.filter((law) => law.key !== "dist" || key.shape === "duration");
  const choices = laws.map((law) => ({
    value: `${law.key} ${law.name}`,
    label: `${law.key === "dist" ? "varies" : "not known"}: ${law.name}`,
    group: LAW_GROUPS.get(law.key),
  }));
  const choose = (/** @type {string} */ value) => {
    const [now, seen] = [
      below(draft.outline, ...path),
      parametersSeen.get(dotted(path)) ?? new Map(),
    ];
    parametersSeen.set(dotted(path), seen);
    for (const [name, { text }] of now?.entries ?? [["mean", now ?? { text: key.default }]]) {
      if (Number.isFinite(numberIn(text).value)) seen.set(name, text);
    }
    const centre = seen.get("mean") ?? seen.get("mode") ?? seen.get("min");
    const law = laws.find((known) => `${known.key} ${known.name}` === value);
    if (!law) return draft.reshape({ path, action: centre ? { set: centre } : "remove" });
    // A spread or a limit is never guessed: its box stays empty, and the check asks for it.
    const known = law.parameters.flatMap((name) => {
      const text = seen.get(name) ?? (["mean", "mode"].includes(name) ? centre : undefined);
      return text ? [{ path: [...path, name], action: { set: text } }] : [];
    });
    return draft.reshape({ path, action: { set: `{ ${law.key} = "${law.name}" }` } }, ...known);
  };
  return menu([{ value: "", label: "exact" }, ...choices], lawOf(node), choose, {
    id: idOf(path, "law"),
    class: "law",
    "aria-label": `How sure: ${key.label}`,
  });
}
