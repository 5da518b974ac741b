// Sliders for the main keys, and fields for every key of one component.

import { start } from "./api.js";
import { byId, html, rebuild, showOptions } from "./dom.js";
import { faultFields } from "./faults.js";
import { change, isIncomplete, known, onShow, show } from "./flow.js";
import { componentNames, remember, state, textOf } from "./store.js";

// No component can have a slash in its name.
export const PLANT = "/";
const SETTINGS = ["fluid", "site", "run", "output"];
const OF_THE_PLANT = [
  { key: "title", meaning: "What the plant is called." },
  { key: "layout", meaning: "Its lines, in the direction of flow, as in a case file." },
];
let count = 0;

export const isGuessed = (key) => Boolean(state.guessed[key]) && state.guessed[key] === textOf(key);

/** A label, a field for a typed quantity, and a place for a note and for a complaint. */
function field(key, label, set, { attributes = {}, below = [] }) {
  const id = `field-${++count}`;
  const input = html("input", {
    id,
    spellcheck: "false",
    autocomplete: "off",
    "aria-describedby": `${id}-note ${id}-problem`,
    change: () => {
      input.isTyped = false;
      if (input.value === textOf(key)) return;
      remember();
      set(input.value);
    },
    input: () => input.isTyped = input.value !== textOf(key),
    keydown: (event) => {
      if (event.key !== "Enter" || !isGuessed(key) || input.isTyped) return;
      delete state.guessed[key];
      show();
    },
    ...attributes,
  });
  const [note, problem] = ["note", "problem"].map((kind) => html("p", { id: `${id}-${kind}`, class: kind }));
  const kind = textOf(key).length > 18 || !key.includes(".") ? "field is-wide" : "field";
  return html(
    "div",
    { class: kind, "data-key": key },
    html("label", { for: id }, ...label.split(/(?<=[._])/).flatMap((part) => [part, html("wbr")])),
    input,
    ...below,
    note,
    problem,
  );
}

function slider({ key, label }) {
  function set(text, isSliding) {
    Object.assign(state.changes, known.about.sliders.find((one) => one.key === key)?.pins);
    change(key, text, isSliding);
  }
  const range = html("input", {
    type: "range",
    "aria-label": `${label} slider`,
    input: () => {
      remember(key);
      set(`${range.value} ${state.ranges[key].unit}`.trim(), true);
    },
  });
  return field(key, label, set, { below: [range] });
}

function showSliders() {
  const isThere = ({ key }) => Object.hasOwn(state.document, key.split(".")[0]);
  const [holder, sliders] = [byId("sliders"), isIncomplete() ? [] : known.about?.sliders.filter(isThere) ?? []];
  rebuild(holder, sliders.map(({ key }) => key), () => sliders.map(slider));
  sliders.forEach((found, at) => {
    // A range stays as it is, until a typed value leaves it.
    const old = state.ranges[found.key];
    const stays = old?.unit === found.unit && old.low <= found.value && found.value <= old.high;
    const { low, high, step } = state.ranges[found.key] = stays ? old : found;
    const range = holder.children[at].querySelector('[type="range"]');
    if (Object.hasOwn(state.changes, found.key) && range.max) return;
    Object.assign(range, { min: low, max: high, step }).value = found.value;
  });
}

const dotted = (part, key) => part === PLANT ? key : `${part}.${key}`;

function keyField(part, { key, label = key, meaning, unit, choices = [], default: usual }, isNeeded) {
  const list = html("datalist", { id: `choices-${++count}` }, ...choices.map((one) => html("option", {}, one)));
  const help = html("small", {}, ...meaning.split("`").map((words, at) => at % 2 ? html("code", {}, words) : words));
  const attributes = {
    placeholder: usual ?? (unit ? `… ${unit}` : ""),
    ...(choices.length ? { list: list.id } : {}),
    ...(isNeeded ? { required: "" } : {}),
  };
  function set(text) {
    const rival = dotted(part, start.types[state.document[part]?.type]?.replaces[key]);
    if (text && isGuessed(rival)) state.changes[rival] = "";
    change(dotted(part, key), text);
  }
  return field(dotted(part, key), label, set, { attributes, below: [help, list] });
}

/** The fields of the chosen part: those that it needs, states or usually has, and the others. */
function fieldsOf(part) {
  const type = state.document[part]?.type;
  const isStated = (key) => Boolean(textOf(dotted(part, key)));
  const { needed = [], usual = [] } = start.types[type] ?? {};
  const missing = needed.filter((keys) => !keys.some(isStated)).map(([key]) => key);
  const hasOneCurve = Boolean(state.document[part]?.curve?.flow);
  // The points of a curve have their table, and the keys of its test need those points.
  const own = (part === PLANT ? OF_THE_PLANT : start.fields[type ?? part] ?? [])
    .filter(({ key }) => hasOneCurve ? key !== "curve" : !key.startsWith("curve."))
    .filter(({ key }) => key !== "faults");
  const leading = [...needed.map(([key]) => key), ...hasOneCurve ? ["curve.speed"] : []];
  const isFirst = ({ key }) =>
    part === PLANT || isStated(key) || [...missing, ...usual, "curve.speed"].includes(key) && key !== "curve";
  const rank = ({ key }) => leading.includes(key) ? leading.indexOf(key) : leading.length;
  const built = (some) => some.map((one) => keyField(part, one, missing.includes(one.key) && isFirst(one)));
  return [
    built(own.filter(isFirst).sort((one, other) => rank(one) - rank(other))),
    built(own.filter((one) => !isFirst(one))),
  ];
}

function showEditor() {
  const names = [...componentNames(), ...SETTINGS];
  if (![...names, PLANT].includes(state.part)) state.part = "";
  const { part } = state;
  showOptions(byId("part"), [["", "a component…"], ...names, [PLANT, "title and layout"]], part);
  byId("close-part").hidden = !part;
  // A field stays in its list for as long as the component is chosen, so that it does not jump as it is filled in.
  const focused = document.activeElement.closest("#editor .field")?.dataset.key;
  rebuild(byId("stated"), [known.revision, part], () => {
    const [first, others] = fieldsOf(part);
    byId("unstated").replaceChildren(...others);
    byId("more").hidden = !others.length;
    if (!first.length) byId("more").open = true;
    else if (byId("more").part !== part) byId("more").open = false;
    byId("more").part = part;
    return [...first, ...faultFields(part, (one) => keyField(part, one))];
  });
  if (focused && document.activeElement === document.body) focusField(focused);
}

/** False if the chosen part has no such field. */
export function focusField(key) {
  const found = [...byId("editor").querySelectorAll(".field")].find((one) => one.dataset.key === key);
  if (found?.closest("#more")) byId("more").open = true;
  found?.querySelector("input").focus();
  return Boolean(found);
}

export const firstEmpty = () => [...byId("stated").querySelectorAll("[required]")].find((one) => !one.value);

/** Fill every field, and put a complaint beside its own. */
function showTexts() {
  const blamed = known.problem && state.blamed?.key;
  const ignored = new Map(Object.entries(known.about?.ignored ?? {}));
  for (const holder of document.querySelectorAll(".field")) {
    const { key } = holder.dataset;
    const input = holder.querySelector("input");
    if (!input.isTyped) input.value = textOf(key);
    input.style.setProperty("--letters", input.value.length);
    input.setAttribute("aria-invalid", key === blamed);
    const isIgnored = ignored.has(key) && !isIncomplete();
    holder.classList.toggle("is-ignored", isIgnored);
    holder.classList.toggle("is-guessed", isGuessed(key));
    holder.querySelector(".note").textContent = isIgnored ? ignored.get(key) : "";
    holder.querySelector(".problem").textContent = key === blamed ? known.problem.words : "";
    holder.querySelector('[type="range"]')?.setAttribute("aria-valuetext", textOf(key));
  }
  byId("of-a-curve").classList.toggle("is-guessed", isGuessed(`${state.part}.curve`));
  byId("guess-note").hidden = !byId("editor").querySelector(".is-guessed");
}

onShow(() => {
  showEditor();
  showSliders();
  showTexts();
});

byId("stated").addEventListener("keyup", ({ key, target }) => key === "Enter" && target.value && firstEmpty()?.focus());

// Text that still waits for Enter outlasts a reload too.
addEventListener("pagehide", () => {
  if (document.activeElement.isTyped) document.activeElement.dispatchEvent(new Event("change"));
});
