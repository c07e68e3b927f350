// The testing planner: plain questions in, the server's plan out.

import { post, problemOf } from "./api.js";
import { showFindings } from "./charts.js";
import { download, element, fill, find, markProblem, menu, textBox, withUnit } from "./dom.js";
import { schema } from "./outline.js";
import { sliderFor } from "./slider.js";

/** Each is named as the flag of `ringfence plan` that it answers. */
const QUESTIONS = [
  {
    name: "people",
    label: "How many people are there?",
    value: "500",
    unit: "people",
    help: "Everyone who mixes on the site.",
  },
  {
    name: "r0",
    label: "How many does one case infect?",
    unit: "R0",
    help: "With no precautions. If unsure, give a range such as 3:5, and the plan is for the worst case.",
  },
  {
    name: "doubling_days",
    label: "How fast are cases doubling now?",
    unit: "days",
    help: "Optional. What you have seen replaces R0 and precautions, since it includes them.",
  },
  {
    name: "immune",
    label: "How many are already immune?",
    value: "0",
    unit: "%",
    help: "By a vaccine or an earlier infection.",
  },
  { name: "infectious_days", label: "How long is a case infectious?", unit: "days" },
  {
    name: "traced",
    label: "How many contacts can you trace?",
    value: "50",
    unit: "%",
    help: "The share of a case's contacts who are found and stay at home.",
  },
  {
    name: "sensitivity",
    label: "How many cases does a test catch?",
    value: "90",
    unit: "%",
    help: "Its sensitivity in an infectious person.",
  },
  {
    name: "testing",
    label: "How many do you test each day now?",
    value: "0",
    unit: "%",
  },
  {
    name: "masks",
    label: "How much spread do precautions stop?",
    value: "0",
    unit: "%",
    help: "Masks, ventilation and the like.",
  },
  {
    name: "test_price",
    label: "What does one test cost?",
    value: "5",
    help: "In any currency. This price is only an illustration.",
  },
  {
    name: "tracing_price",
    label: "What would full tracing cost?",
    help: "For one person on the site for one day. Optional: with it, you also get the cheapest mix.",
  },
];

const area = find("questions", HTMLElement);
const answer = find("plan-answer", HTMLElement);
const simulate = find("simulate-plan", HTMLButtonElement);
const boxes = new Map(
  QUESTIONS.map(({ name, value }) => [name, textBox(value ?? "", ask, { id: `plan-${name}` })]),
);

let [scenario, disease] = ["", ""];
let [isAsking, isOutdated] = [false, false];

function answers() {
  const given = QUESTIONS.flatMap(({ name, unit }) => {
    const text = boxes.get(name)?.value.trim() ?? "";
    const inPercent = text
      .split(":")
      .map((end) => `${end.trim().replace(/%$/, "")}%`)
      .join(":");
    return text ? [[name, unit === "%" ? inPercent : text]] : [];
  });
  const all = Object.fromEntries(disease ? [...given, ["disease", disease]] : given);
  if (all.doubling_days) ["r0", "masks"].forEach((name) => delete all[name]);
  return all;
}

/** Simulates the plan, and shows the verdict unless the answers have changed meanwhile. */
async function check() {
  const asked = answers();
  simulate.disabled = true;
  const checked = await post("app/plan/check", asked).catch((failure) => {
    markProblem(area, null, problemOf(failure));
  });
  if (JSON.stringify(asked) !== JSON.stringify(answers())) return undefined;
  simulate.disabled = false;
  if (!checked) return undefined;
  showFindings(answer, checked.html);
  const verdict = answer.querySelector("section p");
  find("plan-status", HTMLElement).textContent = verdict?.textContent ?? "";
  verdict?.scrollIntoView({ block: "nearest" });
  return /** @type {string} */ (checked.report);
}

async function saveReport() {
  const report = await check();
  if (report) download(new Blob([report], { type: "text/html" }), "plan.html");
}

/** One question at a time, and always one more after the last change. */
async function ask() {
  isOutdated = true;
  if (isAsking) return;
  for (isAsking = true; isOutdated; isAsking = isOutdated) {
    isOutdated = false;
    const plan = await post("app/plan", answers()).catch((failure) => ({
      problem: problemOf(failure),
    }));
    const question = QUESTIONS.find(({ name }) => name === plan.problem?.place);
    const remedy =
      question?.unit === "%" ? "write a percentage from 0 to 100" : plan.problem?.remedy;
    markProblem(
      area,
      boxes.get(question?.name ?? "")?.closest(".field") ?? null,
      plan.problem ? { ...plan.problem, remedy } : null,
    );
    find("plan-results", HTMLElement).dataset.state = plan.problem ? "stale" : "current";
    simulate.disabled = Boolean(plan.problem);
    if (plan.problem) continue;
    scenario = plan.scenario;
    showFindings(answer, plan.html);
    find("plan-status", HTMLElement).textContent =
      answer.querySelector(".finding p")?.textContent ?? "";
  }
}

function diseaseField() {
  const traits = /** @type {const} */ (["r0", "infectious_days"]);
  const choose = (/** @type {string} */ name) => {
    const preset = schema.diseases.find((known) => known.name === name);
    if (preset)
      traits.forEach((trait) => Object.assign(boxes.get(trait) ?? {}, { value: preset[trait] }));
    disease = name;
    ask();
  };
  const choices = [
    ...schema.diseases.map(({ name, label }) => ({ value: name, label })),
    { value: "", label: "Another" },
  ];
  const select = menu(choices, choices[0].value, choose, { id: "plan-disease" });
  const forget = () => {
    disease = select.value = "";
    ask();
  };
  traits.forEach((trait) => boxes.get(trait)?.addEventListener("input", forget));
  choose(select.value);
  return element(
    "div",
    { class: "field" },
    element("label", { for: select.id }, "Which disease?"),
    select,
  );
}

/** @param {(scenario: string) => void} open Opens a scenario on the comparison page. */
export function startPlanner(open) {
  const [first, ...others] = QUESTIONS.map(({ name, label, unit, help }) => {
    const box = /** @type {HTMLInputElement} */ (boxes.get(name));
    if (help) box.setAttribute("aria-describedby", `${box.id}-help`);
    return element(
      "div",
      { class: "field" },
      element("label", { for: box.id }, label),
      withUnit(box, unit),
      unit === "%" && sliderFor(box, { label, shape: "whole", most: 100 }, true),
      help && element("p", { class: "help", id: `${box.id}-help` }, help),
    );
  });
  fill(area, first, diseaseField(), ...others);
  simulate.addEventListener("click", check);
  find("save-plan", HTMLButtonElement).addEventListener("click", saveReport);
  find("open-plan", HTMLButtonElement).addEventListener("click", () => open(scenario));
  find("print-plan", HTMLButtonElement).addEventListener("click", () => print());
}
