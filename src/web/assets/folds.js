// Parts of the form that fold away. Each is drawn when it is first opened.

import { element, fill } from "./dom.js";

/** The ids of those that are open, kept while the form is drawn again. @type {Set<string>} */
export const openFolds = new Set();

/**
 * @param {{id: string, class: string, key?: string}} attributes
 * @param {import("./dom.js").Child[]} heading
 * @param {() => import("./dom.js").Child[]} content
 */
export function fold({ id, class: kind, key }, heading, content) {
  const body = element("div", { class: "body" });
  const summary = element("summary", { id }, ...heading);
  const details = element(
    "details",
    { class: kind, "data-key": key, open: openFolds.has(id) },
    summary,
    body,
  );
  let isDrawn = false;
  const follow = () => {
    if (!details.isConnected && isDrawn) return;
    if (details.open) openFolds.add(id);
    else openFolds.delete(id);
    if (details.open && !isDrawn) fill(body, ...content());
    isDrawn ||= details.open;
  };
  details.addEventListener("toggle", follow);
  follow();
  return details;
}

/** Opens a fold and draws it now; the browser's own event would come later. @param {HTMLDetailsElement} details */
export function unfold(details) {
  details.open = true;
  details.dispatchEvent(new Event("toggle"));
}
