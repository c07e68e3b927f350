// The guided start: five plain answers in, a scenario and its finding out.

import { post, problemOf } from "./api.js";
import { comparison } from "./compare.js";
import { button, element, fill, find, markProblem, prose, refill } from "./dom.js";
import { draft } from "./draft.js";
import { schema } from "./outline.js";
import { upload } from "./uploads.js";

/** @typedef {{name: string, id: string, classes?: string}} Upload With examples of any classes that it names. */

const STORAGE_KEY = "ringfence-answers";
const TYPED = ["setting", "disease", "people", "staff", "vaccinated", "cases"];

const form = find("answers", HTMLFormElement);
const [submit, usesClasses] = [
  find("answer", HTMLButtonElement),
  find("uses-classes", HTMLInputElement),
];

/** @type {{cases?: Upload, contacts?: Upload}} */
let uploads = {};
/** The scenario that the answers last gave, and those answers. */
let written = { scenario: "", replies: "" };

/** Settled once no file is on its way. @type {Promise<unknown>} */
let arriving = Promise.resolve();

/** @param {string} name */
const control = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
/** @param {string} name */
const question = (name) => form.querySelector(`[data-question="${name}"]`);

function chosen() {
  return {
    setting: schema.guide.settings.find(({ name }) => name === control("setting").value),
    disease: schema.guide.diseases.find(({ name }) => name === control("disease").value),
  };
}

function replies() {
  const typed = (/** @type {string} */ name) =>
    (!question(name)?.hasAttribute("hidden") && control(name).value.trim()) || null;
  const [vaccinated, files] = [typed("vaccinated"), Object.values(uploads)];
  return {
    setting: control("setting").value,
    disease: control("disease").value,
    people: uploads.contacts ? null : typed("people"),
    staff: typed("staff"),
    vaccinated: vaccinated && /\d$/.test(vaccinated) ? `${vaccinated}%` : vaccinated,
    cases: control("cases").value,
    cases_file: uploads.cases?.name,
    contacts: uploads.contacts?.name,
    uses_classes: usesClasses.checked,
    today: control("today").value,
    files: Object.fromEntries(files.map(({ name, id }) => [name, id])),
  };
}

/** The results belong to this page only while the scenario is the one that it wrote. */
function showState() {
  const isChanged = JSON.stringify(replies()) !== written.replies;
  const isOwn = written.scenario !== "" && draft.text === written.scenario;
  document.body.dataset.answers = !isOwn ? "none" : isChanged ? "changed" : "current";
}

/** @param {"cases" | "contacts"} kind @param {string} label */
function showUpload(kind, label) {
  const [file, id] = [uploads[kind], `upload-${kind}`];
  const remove = () => {
    delete uploads[kind];
    follow();
  };
  refill(
    find(`${kind}-file`, HTMLElement),
    file && element("span", {}, file.name),
    file
      ? button("Remove", remove, { id, class: "quiet", "aria-label": `Remove ${file.name}` })
      : button(label, () => choose(kind), { id, class: "chip" }),
  );
}

/** Fits the later questions to the earlier answers. */
function follow() {
  const { setting, disease } = chosen();
  find("people-label", HTMLElement).textContent = `How many ${setting?.people ?? "people"}?`;
  control("people").placeholder = setting ? `such as ${setting.usual_size}` : "";
  control("people").closest(".control")?.toggleAttribute("hidden", Boolean(uploads.contacts));
  question("staff")?.toggleAttribute("hidden", !setting?.has_staff || Boolean(uploads.contacts));
  question("vaccinated")?.toggleAttribute("hidden", disease?.has_vaccine === false);
  find("or-ill", HTMLElement).hidden = !disease?.illness_immunises;
  fill(find("notifiable", HTMLElement), disease?.notice);
  control("cases").hidden = Boolean(uploads.cases);
  usesClasses.closest("label")?.toggleAttribute("hidden", !uploads.contacts?.classes);
  fill(find("classes", HTMLElement), uploads.contacts?.classes);
  showUpload("cases", "Or upload a file of cases");
  showUpload("contacts", "Or upload a file of their contacts");
  showState();
  try {
    const typed = Object.fromEntries(TYPED.map((name) => [name, control(name).value]));
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify({ typed, uploads }));
  } catch {
    // The answers are few, and can be typed again.
  }
}

/** @param {import("./api.js").Problem} problem @param {string} [name] Its question, if the problem does not say. */
function showProblem(problem, name = problem.place ?? "") {
  const isAbout = (/** @type {Upload | undefined} */ file) =>
    file && `${problem.place} ${problem.message}`.includes(file.name);
  const asked = name === "contacts" || isAbout(uploads.contacts) ? "people" : name;
  const isOfCases = isAbout(uploads.cases) || name.startsWith("your cases");
  const place = [...TYPED, "today"].includes(asked) ? asked : isOfCases ? "cases" : "";
  markProblem(form, question(place), problem);
  form.querySelector(".problem")?.scrollIntoView({ block: "center" });
  /** @type {HTMLElement | null} */ (form.querySelector("[aria-invalid]"))?.focus();
}

/** @param {"cases" | "contacts"} kind */
function choose(kind) {
  const done = upload(
    async (name, id) => {
      // A file that cannot be read gets its remedy with the other answers.
      const read = () => post("api/v1/inspect", { name, id }).catch(() => null);
      const reading = kind === "contacts" ? await read() : null;
      uploads[kind] = { name, id, classes: reading?.classes?.examples };
      markProblem(form, null, null);
      follow();
    },
    (problem) => showProblem(problem, kind),
    (name) => {
      fill(find(`${kind}-file`, HTMLElement), `Reading ${name}…`);
      arriving = Promise.all([arriving, done]);
    },
  ).finally(follow);
}

async function answer() {
  await arriving;
  const [asked, { setting, disease }] = [replies(), chosen()];
  if (!setting || !disease) {
    const name = setting ? "disease" : "setting";
    return showProblem({ message: `Choose a ${setting ? "disease" : "place"} first` }, name);
  }
  markProblem(form, null, null);
  submit.setAttribute("aria-busy", "true");
  try {
    const { scenario, notes } = await post("app/guide", asked);
    const { contacts } = uploads;
    written = { scenario, replies: JSON.stringify(asked) };
    draft.load({ text: scenario, files: contacts ? { [contacts.name]: contacts.id } : {} });
    const items = notes.map((/** @type {string} */ note) => element("li", {}, ...prose(note)));
    fill(find("assumed", HTMLElement), ...items);
    showState();
    comparison.run();
  } catch (failure) {
    showProblem(problemOf(failure));
  }
  submit.removeAttribute("aria-busy");
}

export function startGuide() {
  const radio = (/** @type {{name: string, label: string}} */ { name, label }) =>
    element("label", {}, element("input", { type: "radio", name: "setting", value: name }), label);
  fill(find("settings", HTMLElement), ...schema.guide.settings.map(radio));
  const options = schema.guide.diseases.map(({ name, label }) =>
    element("option", { value: name }, label),
  );
  control("disease").append(...options);
  const now = new Date();
  now.setMinutes(now.getMinutes() - now.getTimezoneOffset());
  control("today").value = now.toISOString().slice(0, 10);
  try {
    const kept = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "");
    for (const name of TYPED) control(name).value = kept.typed[name];
    uploads = kept.uploads;
  } catch {
    // There are no earlier answers.
  }
  form.addEventListener("input", follow);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (!submit.hasAttribute("aria-busy")) answer();
  });
  find("change-answers", HTMLButtonElement).addEventListener("click", () => {
    form.scrollIntoView();
    control("disease").focus({ preventScroll: true });
  });
  draft.addEventListener("checked", showState);
  follow();
}
