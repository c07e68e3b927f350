// Builds elements. Strings become text nodes, so users' text stays text.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {import("./api.js").Problem} Problem */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined>} [attributes]
 * @param {...Child} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    made.setAttribute(name, value === true ? "" : String(value));
  }
  fill(made, ...children);
  return made;
}

/** @param {Element} parent @param {...Child} children */
export function fill(parent, ...children) {
  parent.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/**
 * Refills an element, and gives the focus back to whatever now has the same id.
 * @param {Element} parent @param {...Child} children
 */
export function refill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement?.id : "";
  fill(parent, ...children);
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/**
 * @template {HTMLElement} T
 * @param {string} id @param {new () => T} type
 */
export function find(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no #${id}`);
  return found;
}

/** @param {string} text @param {() => unknown} act @param {Parameters<typeof element>[1]} [attributes] */
export function button(text, act, attributes = {}) {
  const made = element("button", { type: "button", ...attributes }, text);
  made.addEventListener("click", act);
  return made;
}

/** @typedef {{value: string, label: string, group?: string}} Choice */

/**
 * A value that is not among the choices is shown as it is.
 * @param {Choice[]} choices @param {string} value @param {(value: string) => void} choose
 * @param {Parameters<typeof element>[1]} attributes
 */
export function menu(choices, value, choose, attributes) {
  const select = element("select", attributes);
  const isKnown = choices.some((choice) => choice.value === value);
  for (const choice of isKnown ? choices : [{ value, label: value }, ...choices]) {
    const option = element("option", { value: choice.value }, choice.label);
    if (choice.group && select.lastElementChild?.getAttribute("label") !== choice.group) {
      select.append(element("optgroup", { label: choice.group }));
    }
    (choice.group ? select.lastElementChild : select)?.append(option);
  }
  select.value = value;
  select.addEventListener("change", () => choose(select.value));
  return select;
}

/** @param {string} value @param {(value: string) => void} type @param {Parameters<typeof element>[1]} attributes */
export function textBox(value, type, attributes) {
  const quiet = { autocomplete: "off", autocapitalize: "off", spellcheck: "false" };
  const input = element("input", { type: "text", value, ...quiet, ...attributes });
  input.addEventListener("input", () => type(input.value));
  return input;
}

/** One line of text that may be long, and so wraps. @param {string} value @param {(value: string) => void} type @param {Parameters<typeof element>[1]} attributes */
export function wrappingBox(value, type, attributes) {
  const area = element(
    "textarea",
    { rows: 1, autocapitalize: "off", spellcheck: "false", ...attributes },
    value,
  );
  area.classList.add("wraps");
  area.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  area.addEventListener("input", () => type(area.value.replace(/\s*\n\s*/g, " ")));
  return area;
}

/** @param {HTMLElement} input @param {string | undefined} unit */
export function withUnit(input, unit) {
  return element(
    "span",
    { class: "control" },
    input,
    unit && element("span", { class: "unit" }, unit),
  );
}

/** Shows what is in backticks as code. @param {string} text */
export function prose(text) {
  return text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));
}

/** @param {Problem} problem @param {...Child} extras */
export function problemBox({ message, remedy, place, quotation, line }, ...extras) {
  const isInFile = !line && quotation;
  return element(
    "div",
    { class: "problem", role: "alert" },
    element("p", {}, element("strong", {}, ...prose(message))),
    isInFile && element("p", {}, `${place}: `, element("code", {}, quotation)),
    remedy && element("p", {}, "To fix: ", ...prose(remedy)),
    ...extras,
  );
}

/** Replaces the one problem that `area` shows. @param {Element} area @param {Element | null} place @param {Problem | null} problem */
export function markProblem(area, place, problem) {
  area.querySelector(".problem.placed")?.remove();
  area.querySelectorAll("[aria-invalid]").forEach((input) => input.removeAttribute("aria-invalid"));
  if (!problem) return;
  const box = problemBox(problem);
  box.classList.add("placed");
  if (place?.classList.contains("field")) {
    place
      .querySelector("input:not([type=range]), textarea, select:not(.law)")
      ?.setAttribute("aria-invalid", "true");
    place.append(box);
  } else {
    (place?.querySelector(".body") ?? place ?? area).prepend(box);
  }
}

/** @param {Blob} content @param {string} name */
export function download(content, name) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {(file: File) => unknown} use */
export function chooseFile(use) {
  const input = element("input", { type: "file" });
  input.addEventListener("change", () => input.files?.[0] && use(input.files[0]));
  input.click();
}

/** Tells of something that happened to the scenario, until it is dismissed. @param {...Child} children */
export function notify(...children) {
  const notice = find("notice", HTMLElement);
  const dismiss = button("×", () => fill(notice), { class: "quiet", "aria-label": "Dismiss" });
  fill(notice, ...(children.length ? [element("div", {}, ...children), dismiss] : []));
}
