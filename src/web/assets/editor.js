// Where a scenario comes from and goes to: examples, files, links and the browser's storage.

import { get, post, problemOf } from "./api.js";
import { chooseFile, download, element, fill, find, notify, problemBox } from "./dom.js";
import { draft } from "./draft.js";
import { pack, unpack } from "./link.js";
import { restoreVariation, variation } from "./variation.js";

const STORAGE_KEY = "ringfence-scenario";

/** @type {{name: string, title: string, scenario: string}[]} */
const examples = (await get("api/v1/examples")).examples;
const exampleMenu = find("example", HTMLSelectElement);

/** @param {string} text @param {string} origin */
export function loadScenario(text, origin) {
  draft.load({ text, files: {} });
  notify(`Loaded ${origin}. Undo brings back the scenario before it.`);
}

function state() {
  return { ...draft.snapshot(), variation };
}

/** @param {any} saved */
function restore(saved) {
  draft.load({ text: saved.text, files: saved.files ?? {} });
  restoreVariation(saved.variation);
}

/** @param {string} packed */
export async function openLink(packed) {
  try {
    restore(await unpack(packed));
    notify("Loaded the scenario in the link. Undo brings back the one before it.");
  } catch (failure) {
    notify(problemBox(problemOf(failure)));
  }
}

async function copyLink() {
  await draft.settled();
  const link = `${location.href.split("#")[0]}${location.hash || "#compare"}/${await pack(state())}`;
  const box = element("input", { type: "text", readonly: true, value: link, "aria-label": "Link" });
  const isCopied = await navigator.clipboard?.writeText(link).then(
    () => true,
    () => false,
  );
  const caveat = Object.keys(draft.files).length
    ? " It names your uploaded files, but does not hold them."
    : "";
  notify(`${isCopied ? "Copied. This" : "Copy this:"} link restores the scenario.${caveat}`, box);
  if (!isCopied) box.select();
}

/** @param {File} file */
async function openFile(file) {
  try {
    const { text, warning } = await post("app/decode", file);
    loadScenario(text, warning ? `${file.name}, which ${warning}` : file.name);
  } catch (failure) {
    notify(problemBox(problemOf(failure)));
  }
}

async function saveFile() {
  await draft.settled();
  download(
    new Blob([draft.text]),
    draft.text.trimStart().startsWith("{") ? "scenario.json" : "scenario.toml",
  );
}

/** Each tab keeps its own scenario, and a new one starts from the last that was edited. */
function keep() {
  try {
    for (const storage of [sessionStorage, localStorage])
      storage.setItem(STORAGE_KEY, JSON.stringify(state()));
  } catch {
    notify("This browser will not keep the scenario: download it before you leave.");
  }
}

export function startEditor() {
  fill(
    exampleMenu,
    element("option", { value: "" }, "Choose an example"),
    ...examples.map(({ name, title }) => element("option", { value: name }, title)),
  );
  // A title is too long for the closed menu, which keeps it only for someone who steps through by keys.
  let isStepping = false;
  const forget = () => (exampleMenu.value = "");
  exampleMenu.addEventListener("keydown", ({ key }) => (isStepping = key !== "Enter"));
  exampleMenu.addEventListener("pointerdown", () => (isStepping = false));
  exampleMenu.addEventListener("blur", forget);
  exampleMenu.addEventListener("change", () => {
    const example = examples.find(({ name }) => name === exampleMenu.value);
    if (example) loadScenario(example.scenario, `the example “${example.title}”`);
    if (!isStepping) forget();
  });
  const actions = {
    open: () => chooseFile(openFile),
    save: saveFile,
    link: copyLink,
    undo: () => notify(draft.undo() ? "Undone." : "There is nothing to undo."),
  };
  for (const [id, act] of Object.entries(actions))
    find(id, HTMLButtonElement).addEventListener("click", act);
  draft.addEventListener("checked", keep);
  addEventListener("pagehide", keep);
  try {
    restore(
      JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? localStorage.getItem(STORAGE_KEY) ?? ""),
    );
  } catch {
    draft.load({ text: examples[0].scenario, files: {} });
  }
}
