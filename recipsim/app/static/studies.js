// The panels that are listed in panels.js, and the ways in which all studies follow the case.

import { upload } from "./api.js";
import { byId, html } from "./dom.js";
import { PANELS } from "./panels.js";
import { state } from "./store.js";
import { Study } from "./study.js";

// In milliseconds: how long the case must stand still before the panels run.
const PAUSE = 400;

class Panel extends Study {
  constructor({ lane, title, tick, file, keys, suits = () => true }) {
    const heading = html("h2", {}, title);
    super(lane, byId("panels").appendChild(html("section", { id: lane, class: "study", hidden: "" }, heading)), keys);
    Object.assign(this, { tick, file, suits });
    const change = ({ target }) => this.renew({ ...this.options, [target.name]: target.value });
    heading.after(this.keyRow = html("div", { class: "row", change }, ...this.fields));
    if (file) heading.after(this.fileRow());
  }

  fileRow() {
    const change = () => this.take(input.files[0]).then(() => input.value = "");
    const input = html("input", { id: `${this.lane}-file`, type: "file", change });
    this.forget = html("button", { click: () => (this.renew({}), input.focus()) }, "Take it away");
    return html("div", { class: "row" }, html("label", {}, `${this.file} `, input), this.forget);
  }

  get isWanted() {
    return Boolean(this.file ? this.options.upload : state.figures[this.lane]);
  }

  showKeys() {
    super.showKeys();
    this.keyRow.hidden = !this.isWanted;
    if (this.file) this.forget.hidden = !this.isWanted;
  }

  renew(options) {
    this.setOptions(options);
    this.showKeys();
    if (this.isWanted) this.run();
    else this.clear();
  }

  async take(file) {
    if (!file) return;
    this.section.scrollIntoView();
    const answer = await upload(file);
    if (answer.error) this.note.textContent = answer.error.words;
    else this.renew(answer);
  }
}

const panels = PANELS.map((panel) => new Panel(panel));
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
  const due = offered(about).filter((panel) => panel.isWanted);
  for (const panel of panels) {
    panel.section.hidden = !(panel.file ? panel.suits(about) : due.includes(panel));
    if (panel.section.hidden) panel.clear();
    else panel.showKeys();
  }
  clearTimeout(timer);
  timer = setTimeout(() => due.forEach((panel) => panel.isAsked || panel.run()), PAUSE);
}

/** A dropped file goes to the panel on which it fell, or else to the first that takes one. */
export function takeRecording(file, target) {
  const takers = panels.filter((panel) => panel.file && !panel.section.hidden);
  (takers.find((panel) => panel.section.contains(target)) ?? takers[0])?.take(file);
}
