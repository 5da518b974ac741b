// An answer that takes many runs. It has its own progress, and goes out of date when the case changes.

import { ask, cancel, onStatus } from "./api.js";
import { showCharts } from "./charts.js";
import { built, forThePage, html, sentences, table } from "./dom.js";
import { save, state } from "./store.js";

export class Study {
  /** `keys` are its fields, each with its label, an example and any class. Its parts go at the end of `section`. */
  constructor(lane, section, keys = {}) {
    Object.assign(this, { lane, section, isAsked: false, answer: null });
    this.inputs = Object.entries(keys).map(([name, [, placeholder]]) => html("input", { name, placeholder }));
    const field = ([label, , kind = ""], at) => html("label", { class: kind }, `${label} `, this.inputs[at]);
    this.fields = Object.values(keys).map(field);
    this.bar = html("progress", { max: 1, "aria-label": "Progress" });
    this.doing = html("span");
    this.working = html("div", { class: "row", hidden: "" }, this.bar, this.doing);
    this.working.append(html("button", { click: () => (this.stop("Cancelled."), this.note.focus()) }, "Cancel"));
    this.note = html("p", { class: "problem", role: "alert", tabindex: -1 });
    this.words = html("div", { "aria-live": "polite" });
    [this.charts, this.rest] = [html("div", { class: "charts" }), html("div")];
    this.body = html("div", { class: "body" }, this.words, this.charts, this.rest);
    section.append(this.working, this.note, this.body);
    onStatus(({ progress }) => {
      if (progress[lane]) [this.doing.textContent, this.bar.value] = progress[lane];
    });
  }

  get options() {
    return state.options[this.lane] ?? {};
  }

  setOptions(options) {
    state.options[this.lane] = options;
    save();
  }

  showKeys() {
    for (const input of this.inputs) if (input !== document.activeElement) input.value = this.options[input.name] ?? "";
  }

  async run(options = this.options) {
    [this.isAsked, this.working.hidden, this.note.textContent, this.doing.textContent] = [true, false, "", "Working"];
    this.mark(true);
    this.bar.removeAttribute("value");
    const answer = await ask(this.lane, options);
    if (!answer) return;
    this.working.hidden = true;
    if (answer.error) this.stop(answer.error.words);
    else this.show(answer);
  }

  mark(isStale) {
    this.section.classList.toggle("is-stale", isStale);
  }

  show(answer) {
    const { verdicts = [], warnings = [], charts = [], tables = [], typeset = [] } = answer ?? {};
    this.answer = answer;
    this.words.replaceChildren(...sentences(verdicts), ...typeset.map((node) => built(node)));
    showCharts(this.charts, charts, { revision: state.opening });
    const list = html("ul", {}, ...warnings.map((words) => html("li", {}, forThePage(words))));
    const warned = html("details", {}, html("summary", {}, `Warnings (${warnings.length})`), list);
    this.rest.replaceChildren(html("div", { class: "tables" }, ...tables.map(table)), warnings.length ? warned : "");
    this.mark(false);
  }

  stop(words) {
    cancel(this.lane);
    this.working.hidden = true;
    this.note.textContent = forThePage(words) + (words && this.answer ? " The answer below is out of date." : "");
  }

  outdate(cause) {
    this.stop(this.answer || !this.working.hidden ? cause : "");
    this.isAsked = false;
    this.mark(true);
  }

  changeUnits() {
    this.outdate("The units have changed.");
  }

  clear() {
    this.stop("");
    this.isAsked = false;
    this.show(null);
    this.showKeys();
  }
}
