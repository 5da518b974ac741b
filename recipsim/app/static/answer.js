// The answer of a run: its verdict, charts, warnings and tables.

import { showCharts } from "./charts.js";
import { showCrank } from "./crank.js";
import { byId, forThePage, html, rebuild, sentences, table } from "./dom.js";
import { state } from "./store.js";
import { offered } from "./studies.js";

/** To a part of the page that lies far below, which is unfolded on the way. */
const link = (id, words) => html("a", { href: `#${id}`, click: () => byId(id).open = true }, words);

function showChoices(answer, toggle) {
  const choices = [
    ...Object.entries(answer.figures).map(([name, { label, is_shown }]) => [name, label, is_shown]),
    ...offered(answer).filter(({ tick }) => tick).map(({ lane, tick }) => [lane, tick, Boolean(state.figures[lane])]),
  ];
  const box = (name) => html("input", { type: "checkbox", name, change: ({ target }) => toggle(name, target.checked) });
  rebuild(byId("figures"), choices.map(([name]) => name), () => [
    html("legend", {}, "Charts"),
    ...choices.map(([name, label]) => html("label", {}, box(name), ` ${label}`)),
  ]);
  for (const [name, , isShown] of choices) byId("figures").elements[name].checked = isShown;
}

export function showAnswer(answer, toggle) {
  const caveat = forThePage(answer.caveat);
  const about = html("p", { class: "quiet" }, `Model: ${answer.model}. ${caveat}`);
  const warnings = [...state.notes, ...answer.warnings];
  const warned = link("warnings", `Read ${warnings.length > 1 ? `the ${warnings.length} warnings` : "the warning"}.`);
  about.append(warnings.length ? warned : "", " ", link("working", "See the working."));
  if (answer.pistons.length) about.append(" ", link("diagnosis", "Diagnose a recording."));
  byId("verdict").replaceChildren(...sentences(answer.verdicts), about);
  byId("warnings").hidden = !warnings.length;
  byId("warnings").firstChild.textContent = `Warnings (${warnings.length})`;
  byId("warnings").lastChild.replaceChildren(...warnings.map((words) => html("li", {}, words)));
  byId("tables").replaceChildren(...answer.tables.map(table), html("p", { class: "quiet" }, answer.conditions));
  byId("pin").textContent = state.pinned ? "Unpin" : "Pin this run";
  byId("pinned").textContent = state.pinned ? `Pinned, in pink: ${state.pinned.words}` : "";
  byId("charts").classList.toggle("is-behind", !answer.charts);
  if (!answer.charts) return;
  showChoices(answer, toggle);
  showCharts(byId("charts"), answer.charts, { pinned: state.pinned?.charts, revision: state.opening });
  showCrank(answer.turn);
}

export function clearAnswer() {
  for (const id of ["verdict", "tables", "pinned"]) byId(id).replaceChildren();
  rebuild(byId("figures"), [], () => []);
  byId("warnings").hidden = true;
  showCharts(byId("charts"), []);
  showCrank(null);
}
