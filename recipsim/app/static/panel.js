// A study that stands below the charts, as panels.js describes it.

import { byId, html } from "./dom.js";
import { save, state } from "./store.js";
import { Study } from "./study.js";

export class Panel extends Study {
  constructor({ lane, title, tick, isFolded, button, keys, suits = () => true }) {
    const heading = html(isFolded ? "summary" : "h2", {}, title);
    const section = html(isFolded ? "details" : "section", { id: lane, class: "study", hidden: "" }, heading);
    super(lane, byId("panels").appendChild(section), keys);
    Object.assign(this, { tick, isFolded, suits });
    const change = ({ target }) => this.renew({ ...this.options, [target.name]: target.value });
    heading.after(this.keyRow = html("div", { class: "row", change }, ...this.fields));
    if (button) this.keyRow.after(this.start = html("button", { class: "is-main", click: () => this.run() }, button));
    if (isFolded) section.addEventListener("toggle", () => this.unfold());
  }

  get isWanted() {
    return Boolean(state.figures[this.lane]);
  }

  /** Whether it is to run now, unasked. */
  get isDue() {
    return this.isWanted && !this.section.hidden && !this.start && !this.isAsked;
  }

  unfold() {
    if (this.section.open === this.isWanted) return;
    state.figures[this.lane] = this.section.open;
    save();
    this.renew(this.options);
  }

  /** `about` is what a run tells of its case. */
  follow(about) {
    this.section.hidden = !this.suits(about) || (Boolean(this.tick) && !this.isWanted);
    if (this.isFolded) this.section.open = this.isWanted;
    if (this.section.hidden) this.clear();
    else this.showKeys();
  }

  renew(options) {
    this.setOptions(options);
    if (!this.isWanted) return this.clear();
    this.outdate("Its settings have changed.");
    this.showKeys();
    if (this.isDue) this.run();
  }
}
