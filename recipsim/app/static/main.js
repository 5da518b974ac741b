// The frame of the page: its title, its history, and what stands above the answer.

import { showAnswer } from "./answer.js";
import { onStatus } from "./api.js";
import "./building.js";
import { byId, on } from "./dom.js";
import { begin, saveCase } from "./files.js";
import { change, isIncomplete, known, onShow, refresh, replace, toggle } from "./flow.js";
import "./review.js";
import { isUnsaved, remember, save, state, takeStep, textOf } from "./store.js";
import { outdateUnits } from "./studies.js";

onShow(() => {
  const { problem, answer, about } = known;
  document.title = byId("title").textContent = textOf("title") || "Untitled case";
  byId("unsaved").hidden = !isUnsaved(state);
  [byId("model").value, byId("units").value] = [textOf("run.model"), state.units];
  [byId("undo").disabled, byId("redo").disabled] = [!state.history.length, !state.future.length];
  for (const one of document.querySelectorAll(".of-a-piston")) one.hidden = !about?.pistons.length;
  for (const one of document.querySelectorAll(".of-several-pumps")) one.hidden = !(about?.pumps.length > 1);
  for (const one of document.querySelectorAll(".when-whole")) one.classList.toggle("is-away", isIncomplete() || !about);
  for (const one of document.querySelectorAll("[data-download]")) one.disabled = isIncomplete();
  byId("banner").hidden = !problem || isIncomplete();
  byId("banner").querySelector("strong").textContent = answer ? "Out of date." : "No answer yet.";
  byId("problem").textContent = problem?.words ?? "";
  byId("pin").hidden = !answer;
  byId("discard").hidden = !state.answered;
  if (problem) byId("work").classList.add("is-stale");
});

onStatus(({ is_compiling, progress, lanes }) => {
  const lane = lanes.find((one) => one === "run" || one.startsWith("download"));
  const [doing, share] = progress[lane] ?? [lane === "run" ? "Running" : "Preparing the file"];
  const working = lane ? `${doing}${share ? `: ${Math.round(100 * share)} %` : "…"}` : "";
  const compiling = "Compiling the kernels. This takes up to half a minute, on the first run only.";
  byId("status").textContent = is_compiling && lanes.length ? compiling : working;
  byId("work").classList.toggle("is-stale", Boolean(known.problem) || lanes.includes("run"));
});

function travel(from, onto) {
  if (!from.length) return;
  replace(takeStep(from, onto));
  if (document.activeElement.disabled) byId("title").focus();
}

const undo = () => travel(state.history, state.future);
const redo = () => travel(state.future, state.history);

on("undo", "click", undo);
on("redo", "click", redo);
on("discard", "click", () => (remember(), replace({ document: state.answered }), byId("title").focus()));
on("model", "change", ({ value }) => (remember(), change("run.model", value)));
on("units", "change", ({ value }) => {
  state.units = value;
  outdateUnits();
  refresh();
});
on("pin", "click", () => {
  const { answer } = known;
  if (!answer?.charts) return;
  state.pinned = state.pinned ? null : { charts: answer.charts, words: answer.verdicts[0][0] };
  save();
  showAnswer(answer, toggle);
});

addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || byId("work").hidden || byId("curve").open) return;
  const act = { z: event.shiftKey ? redo : undo, y: redo, s: saveCase }[event.key.toLowerCase()];
  // A field with text that is being typed has an undo of its own.
  if (!act || (event.target.isTyped && act !== saveCase)) return;
  event.preventDefault();
  if (event.target.isTyped) event.target.dispatchEvent(new Event("change"));
  act();
});

begin();
