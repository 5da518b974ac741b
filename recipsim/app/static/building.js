// Building the plant: the palette, the chosen component, and what the plant still needs.

import { start } from "./api.js";
import { editCurve, takesACurve } from "./curve.js";
import { byId, html, on, rebuild, showOptions, tell } from "./dom.js";
import { edit, isIncomplete, known, onShow, show } from "./flow.js";
import { firstEmpty, focusField, isGuessed, PLANT } from "./inputs.js";
import { icon, showSketch } from "./sketch.js";
import { componentNames, state } from "./store.js";

// More would push the sketch off the screen. The rest follow as these are met.
const MOST_NEEDS = 4;
const PALETTE_WORDS = { vessel: "vessel or dampener", back_pressure_valve: "back\u2011pressure valve" };
const isNode = (name) => start.types[state.document[name]?.type]?.is_node;
const openSide = (name) => known.needs.find((need) => need.name === name && need.side)?.side;

/** The component beside which a new one goes: the chosen one, or else an open end, or else the first pump. */
function target() {
  const names = componentNames();
  const likely = [state.part, known.needs.find((need) => need.side)?.name, known.about?.pumps[0], names.at(-1)];
  return likely.find((name) => names.includes(name)) ?? "";
}

function choose(name) {
  state.part = name;
  if (openSide(name)) byId("side").value = openSide(name);
  show();
  byId("editor").closest("aside").scrollTo(0, 0);
}

/** An edit whose complaint has no field of its own. */
async function tried(lane, options) {
  const found = await edit(lane, options);
  if (found?.error) tell(found.error.words.replace(/^[a-z]/, (letter) => letter.toUpperCase()), true);
  return found && !found.error;
}

async function add(type, place = () => ({ name: target(), side: byId("side").value })) {
  if (!await tried("add", () => ({ type, ...place() }))) return;
  // A line that grows backwards goes on in that way, until it has its tank.
  byId("side").value = ["before", "feed"].includes(byId("side").value) && type !== "tank" ? "before" : "after";
  byId("editor").closest("aside").scrollTo(0, 0);
  (takesACurve(state.part) && !state.document[state.part].curve ? byId("edit-curve") : firstEmpty())?.focus();
}

async function remove(name) {
  const before = componentNames();
  if (!await tried("remove", () => ({ name: name ?? state.part }))) return;
  const gone = before.filter((one) => !componentNames().includes(one));
  if (gone.length > 1) tell(`Removed ${gone.map((one) => `“${one}”`).join(", ")}. Undo brings them back.`);
  byId("part").focus();
}

function meet({ name, key, side }) {
  choose(name);
  if (side) byId("side").value = side;
  if (key.endsWith(".curve")) editCurve(name);
  else if (!focusField(key)) byId("palette").firstChild.focus();
}

function showNeeds() {
  const [section, needs] = [byId("needs"), known.needs.slice(0, MOST_NEEDS)];
  section.hidden = !isIncomplete();
  section.querySelector("h2").textContent = `This plant is ${componentNames().length ? "not complete yet" : "empty"}`;
  const item = (need) => {
    const link = html(
      "button",
      { class: need.is_wrong ? "link problem" : "link", click: () => meet(need) },
      need.words,
    );
    return html("li", {}, need.name ? link : need.words);
  };
  byId("first-steps").hidden = componentNames().length > 0;
  rebuild(section.querySelector("ul"), needs, () => needs.map(item));
}

function showGuesses() {
  const names = [...new Set(Object.keys(state.guessed).filter(isGuessed).map((key) => key.split(".")[0]))];
  const link = (name) => html("button", { class: "link", click: () => choose(name) }, name);
  byId("guesses").hidden = !names.length;
  rebuild(byId("guesses"), names, () => [
    "This rests on first guesses in ",
    ...names.flatMap((name, at) => [at ? ", " : "", link(name)]),
    ". ",
    html("button", { click: () => (state.guessed = {}, show()) }, "I have checked them"),
  ]);
}

function showChosen() {
  const { part } = state;
  const [isAComponent, side] = [componentNames().includes(part), !isNode(part) && openSide(part)];
  const nodes = side ? componentNames().filter(isNode) : [];
  byId("naming").hidden = !isAComponent;
  if (!byId("name").isTyped) byId("name").value = part;
  byId("joining").hidden = !nodes.length;
  byId("joining").firstChild.textContent = side === "before" ? "Feed it from" : "Lead it to";
  showOptions(byId("join"), [["", "a tank or junction…"], ...nodes], "");
  byId("of-a-curve").hidden = !takesACurve(part);
  byId("edit-curve").textContent = state.document[part]?.curve ? "Edit its curve…" : "Type or paste its curve…";
}

const vesselButton = (name, side) =>
  html("button", { click: () => add("vessel", () => ({ name, side })) }, `Add an air vessel ${side} “${name}”`);

onShow(() => {
  const [names, bare] = [componentNames(), known.about?.bare ?? []];
  showOptions(byId("beside"), names, target());
  byId("side").disabled = byId("beside").disabled = !names.length;
  byId("elevation").hidden = !names.length;
  showNeeds();
  showGuesses();
  showChosen();
  showSketch(known.drawing, state.part, { choose, remove });
  rebuild(byId("shortcuts"), bare, () => bare.map(([name, side]) => vesselButton(name, side)));
});

function paletteButton(type) {
  const words = PALETTE_WORDS[type] ?? type.replaceAll("_", " ");
  const label = words[0].toUpperCase() + words.slice(1);
  return html("button", { click: () => add(type) }, icon(start.types[type].icon), html("span", {}, label));
}

byId("palette").append(...start.addable.map(paletteButton));
on("part", "change", ({ value }) => choose(value));
on("beside", "change", ({ value }) => choose(value));
on("close-part", "click", () => (choose(""), byId("part").focus()));
on("title", "click", () => byId("work").hidden || (choose(PLANT), focusField("title")));
on("remove", "click", () => remove());
on("edit-curve", "click", () => editCurve(state.part));
on("join", "change", ({ value }) => {
  const [name, side] = [state.part, openSide(state.part)];
  if (value) tried("join", () => ({ name, side, to: value })).then(show);
});
on("name", "input", (input) => input.isTyped = true);
on("name", "change", async (input) => {
  const [name, to] = [state.part, input.value];
  if (to !== name) await tried("rename", () => ({ name, to }));
  input.isTyped = false;
  show();
});
