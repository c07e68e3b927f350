// The guided start: five plain answers in, a scenario and its finding out.

import { post, problemOf } from "./api.js";
import { comparison } from "./compare.js";
import { button, element, fill, find, markProblem, prose, refill } from "./dom.js";
import { draft } from "./draft.js";
import { below, namesIn, schema } from "./outline.js";
import { upload } from "./uploads.js";

/** @typedef {{name: string, id: string, classes?: string}} Upload With examples of any classes that it names. */

const STORAGE_KEY = "ringfence-answers";
const TYPED = ["setting", "disease", "people", "staff", "vaccinated", "cases", "today"];

const form = find("answers", HTMLFormElement);
const [submit, usesClasses] = [
  find("answer", HTMLButtonElement),
  find("uses-classes", HTMLInputElement),
];

/** @type {{cases?: Upload, contacts?: Upload}} */
let uploads = {};
/**
 * Of the scenario that the answers last gave: its first line and prices, those answers, and how they were read.
 * @type {{opening: string, prices: Record<string, string>, replies: string, notes: string[]}}
 */
let written = { opening: "", prices: {}, replies: "", notes: [] };

/** Settled once no file is on its way. @type {Promise<unknown>} */
let arriving = Promise.resolve();

/** @param {string} name */
const control = (name) => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
/** @param {string} name */
const question = (name) => form.querySelector(`[data-question="${name}"]`);

/** Every price and the currency, by its path as JSON. @param {string[]} path @returns {[string, string][]} */
function pricesBelow(path) {
  const node = below(draft.outline, ...path);
  const isPrice = path.at(-2) === "costs" || ["cost", "currency"].includes(path.at(-1) ?? "");
  if (node?.text !== undefined) return isPrice ? [[JSON.stringify(path), node.text]] : [];
  return namesIn(node).flatMap((name) => pricesBelow([...path, name]));
}

/** Whether the scenario is the one that was written here, with whatever the full form has changed. */
function isOwn() {
  return written.opening !== "" && draft.text.startsWith(written.opening);
}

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

function showState() {
  const isChanged = JSON.stringify(replies()) !== written.replies;
  document.body.dataset.answers = !isOwn() ? "none" : isChanged ? "changed" : "current";
  fill(
    find("assumed", HTMLElement),
    ...written.notes.map((note) => element("li", {}, ...prose(note))),
  );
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
    sessionStorage.setItem(
      STORAGE_KEY,
      JSON.stringify({ typed, uploads, written, usesClasses: usesClasses.checked }),
    );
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
  const place = TYPED.includes(asked) ? asked : isOfCases ? "cases" : "";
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
      // The two files may have had one name.
      uploads[kind] = {
        name:
          uploads[kind === "cases" ? "contacts" : "cases"]?.name === name
            ? `${kind}-${name}`
            : name,
        id,
        classes: reading?.classes?.examples,
      };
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

/** Prices that were put in on the full form outlast new answers. @param {ReturnType<typeof replies>} asked */
async function write(asked) {
  const { scenario, notes } = await post("app/guide", asked);
  const own = isOwn()
    ? pricesBelow([]).filter(([key, price]) => written.prices[key] !== price)
    : [];
  const { contacts } = uploads;
  draft.load({ text: scenario, files: contacts ? { [contacts.name]: contacts.id } : {} });
  await draft.settled();
  const prices = Object.fromEntries(pricesBelow([]));
  const kept = own.filter(([key]) => key in prices);
  if (kept.length) {
    await draft.reshape(...kept.map(([key, set]) => ({ path: JSON.parse(key), action: { set } })));
    notes.unshift(
      "Your own prices are kept. Anything else that you changed on the full form has started afresh.",
    );
  }
  written = { opening: scenario.split("\n")[0], prices, replies: JSON.stringify(asked), notes };
  follow();
  comparison.run();
}

async function answer() {
  await arriving;
  const { setting, disease } = chosen();
  if (!setting || !disease) {
    const name = setting ? "disease" : "setting";
    return showProblem({ message: `Choose a ${setting ? "disease" : "place"} first` }, name);
  }
  markProblem(form, null, null);
  await write(replies()).catch((failure) => showProblem(problemOf(failure)));
}

/** After a reload, the finding comes back by itself. */
export async function resumeGuide() {
  await draft.settled();
  if (isOwn()) comparison.run();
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
    [uploads, written, usesClasses.checked] = [kept.uploads, kept.written, kept.usesClasses];
  } catch {
    // There are no earlier answers.
  }
  form.addEventListener("input", follow);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (submit.hasAttribute("aria-busy")) return;
    submit.setAttribute("aria-busy", "true");
    answer().finally(() => submit.removeAttribute("aria-busy"));
  });
  find("change-answers", HTMLButtonElement).addEventListener("click", () => {
    form.scrollIntoView();
    control("disease").focus({ preventScroll: true });
  });
  draft.addEventListener("checked", showState);
  draft.addEventListener("replaced", () => {
    written.opening = "";
    follow();
  });
  follow();
}
