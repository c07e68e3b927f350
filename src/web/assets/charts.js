// Shows the server's drawing of some results, and lets each chart be saved.

import { button, download, element } from "./dom.js";

const PIXELS_PER_UNIT = 2.5;

/** The chart on white, as a file of its own. @param {SVGSVGElement} chart @param {number} scale */
function standalone(chart, scale) {
  const copy = /** @type {SVGSVGElement} */ (chart.cloneNode(true));
  const { width, height } = chart.viewBox.baseVal;
  copy.setAttribute("width", String(width * scale));
  copy.setAttribute("height", String(height * scale));
  copy.insertAdjacentHTML("afterbegin", '<rect width="100%" height="100%" fill="#fff"/>');
  return new Blob([new XMLSerializer().serializeToString(copy)], { type: "image/svg+xml" });
}

/** @param {SVGSVGElement} chart @returns {Promise<Blob | null>} */
async function asPng(chart) {
  const picture = element("img", { src: URL.createObjectURL(standalone(chart, PIXELS_PER_UNIT)) });
  await picture.decode().finally(() => URL.revokeObjectURL(picture.src));
  const canvas = element("canvas", { width: picture.naturalWidth, height: picture.naturalHeight });
  canvas.getContext("2d")?.drawImage(picture, 0, 0);
  return new Promise((made) => canvas.toBlob(made));
}

/** @param {HTMLElement} area @param {string} html From the server, which escapes all users' text. */
export function showFindings(area, html) {
  area.innerHTML = html;
  for (const figure of area.querySelectorAll("figure")) {
    const chart = figure.querySelector("svg");
    if (!chart) continue;
    const title = chart.getAttribute("aria-label") ?? "chart";
    const name = title
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-")
      .replace(/^-|-$/g, "")
      .slice(0, 60);
    const savers = {
      SVG: () => download(standalone(chart, 1), `${name}.svg`),
      PNG: () => asPng(chart).then((png) => png && download(png, `${name}.png`)),
    };
    const buttons = Object.entries(savers).map(([format, save]) =>
      button(format, save, { class: "quiet", "aria-label": `Save as ${format}: ${title}` }),
    );
    figure.append(element("div", { class: "save" }, ...buttons));
  }
}
