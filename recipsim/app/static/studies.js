// The panels that are listed in panels.js, and the ways in which all studies follow the case.

import { Panel } from "./panel.js";
import { PANELS } from "./panels.js";
import { RecordingPanel } from "./recording.js";

// In milliseconds: how long the case must stand still before the panels run.
const PAUSE = 400;

const panels = PANELS.map((panel) => panel.files ? new RecordingPanel(panel) : new Panel(panel));
const all = [...panels];
let timer;

/** A study with a place of its own follows the case too. */
export const follow = (study) => all.push(study);

/** `about` is what a run tells of its case. */
export const offered = (about) => panels.filter((panel) => panel.suits(about));

export function outdateStudies() {
  clearTimeout(timer);
  all.forEach((study) => study.outdate("The case has changed."));
}

export const outdateUnits = () => all.forEach((study) => study.changeUnits());
export const clearStudies = () => all.forEach((study) => study.clear());

/** Run those that are wanted, once the case has stood still for a moment. */
export function refreshStudies(about) {
  panels.forEach((panel) => panel.follow(about));
  clearTimeout(timer);
  timer = setTimeout(() => panels.forEach((panel) => panel.isDue && panel.run()), PAUSE);
}

/** A dropped file goes to the panel on which it fell, or else to the first that takes one. */
export function takeRecording(file, target) {
  const takers = panels.filter((panel) => panel.files && !panel.section.hidden);
  (takers.find((panel) => panel.section.contains(target)) ?? takers[0])?.take(file);
}
