// A slider beside a box that holds a number.

import { element } from "./dom.js";
import { numberIn } from "./outline.js";

/** The least of 1, 2, 5, 10, 20, ... that reaches a value. @param {number} value */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((digit) => digit * power >= value) ?? 10);
}

/**
 * Its range is set around the value in the box. Moving it types into the box, in the same unit.
 * @param {HTMLInputElement} box
 * @param {{label: string, shape: string, least?: number, most?: number}} key
 * @param {boolean} [spansAll] Whether it runs to the key's limit, however small the value.
 */
export function sliderFor(box, key, spansAll = false) {
  const slider = element("input", {
    type: "range",
    id: `slide-${box.id}`,
    "aria-label": `${key.label} slider`,
  });
  let unit = "";
  const fit = () => {
    const { value, isPercent } = numberIn(box.value);
    slider.disabled = !Number.isFinite(value);
    if (slider.disabled) return;
    const limit = isPercent ? 100 : (key.most ?? Infinity);
    const isWhole = key.shape === "whole" || (key.shape === "amount" && !isPercent);
    const reach = value > 0 ? roundUp(value * 2) : limit <= 100 ? limit : 10;
    const most = spansAll ? limit : Math.min(limit, reach);
    const step = isWhole ? Math.max(1, most / 100) : most / 100;
    const least = Math.ceil((key.least ?? 0) / step) * step;
    unit = isPercent ? "%" : "";
    Object.assign(slider, { min: least, max: most, step: Number(step.toPrecision(6)), value });
  };
  fit();
  box.addEventListener("input", (event) => event.isTrusted && fit());
  box.addEventListener("refreshed", fit);
  slider.addEventListener("input", () => {
    box.value = slider.value + unit;
    box.dispatchEvent(new Event("input"));
  });
  return slider;
}
