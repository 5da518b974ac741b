// A panel that takes a recording: its files, the place of each column, and what else it needs to be read.

import { ask, cancel, forget, upload } from "./api.js";
import { html, rebuild } from "./dom.js";
import { Panel } from "./panel.js";
import { state } from "./store.js";

// No component can have a slash in its name, so these are no places.
const [TRIGGER, TYPED] = ["/trigger", "/typed"];
const READING = {
  scale: ["Scale", "4..20 mA = 0..100 bar"],
  rate: ["Sample rate", "2 kHz"],
  table: ["Other help", "units.pressure=bar"],
};
const HELP = "Only a file that lacks units or times needs these. For two scales, write CH1=6 bar/V; CH2=1 bar/V.";
const keyOf = (column) => `channel.${column}`;
const isOfAColumn = (key) => key === "trigger" || key.startsWith(keyOf(""));

export class RecordingPanel extends Panel {
  constructor(panel) {
    super({ ...panel, keys: { ...READING, ...panel.keys } });
    Object.assign(this, { columns: [], listed: "", places: {}, list: html("div", { class: "columns" }) });
    this.files = Object.entries(panel.files).map(([key, label]) => this.fileRow(key, label));
    const [first, ...others] = this.files.map(({ row }) => row);
    this.form = html("div", { class: "form" }, this.list);
    this.keyRow.before(html("p", { class: "quiet" }, panel.about), first, this.form);
    this.form.append(this.keyRow, html("small", {}, HELP), ...others, this.start ?? "");
  }

  fileRow(key, label) {
    const change = () => this.take(input.files[0], key).then(() => input.value = "");
    const input = html("input", { id: `${this.lane}-${key}`, type: "file", hidden: "", change });
    const [choose, name] = [html("button", { click: () => input.click() }, label), html("strong")];
    const away = html("button", { click: () => (this.put(key), choose.focus()) }, "Take it away");
    return { key, name, away, row: html("div", { class: "row" }, choose, input, name, away) };
  }

  get isWanted() {
    return Boolean(this.options.upload);
  }

  async take(file, key = "upload") {
    if (!file) return;
    this.section.scrollIntoView();
    this.outdate("");
    const [row, { opening }] = [this.files.find((one) => one.key === key), state];
    [row.newest, row.name.textContent] = [file, `Reading ${file.name}…`];
    const answer = await upload(file);
    if (row.newest !== file || state.opening !== opening) return forget(answer.upload);
    if (!answer.error) return this.put(key, answer.upload, file.name);
    this.showKeys();
    this.stop(`${file.name}: ${answer.error.words}`);
  }

  /** The server deletes a file that the panel no longer has. Without its recording, a panel keeps nothing. */
  put(key, sent = "", name = "") {
    const isEmptied = key === "upload" && !sent;
    for (const one of this.files) if (isEmptied || one.key === key) forget(this.options[one.key]);
    this.show(null);
    this.renew(isEmptied ? {} : { ...this.options, [key]: sent, [`${key}_name`]: name });
  }

  follow(about) {
    this.places = about.places;
    super.follow(about);
  }

  showKeys() {
    super.showKeys();
    this.form.hidden = !this.isWanted;
    for (const { key, name, away } of this.files) {
      [name.textContent, away.hidden] = [this.options[`${key}_name`] ?? "", !this.options[key]];
    }
    this.listing = this.listColumns(this.listing);
    this.showColumns();
  }

  /** Once for each file and each help. Another file keeps the places of the columns that it also has. */
  async listColumns(earlier) {
    const { upload, table = "" } = this.options;
    const [lane, mark] = [`${this.lane}-columns`, upload ? `${upload} ${table}` : ""];
    if (mark === this.listed) return earlier;
    [this.listed, this.columns] = [mark, []];
    if (!upload) return cancel(lane);
    const found = await ask(lane, { upload, table });
    if (found?.error) this.stop(found.error.words);
    if (!found?.columns) return;
    this.columns = found.columns;
    const stays = ([key, text]) =>
      !isOfAColumn(key) || this.columns.some(({ name }) => key === "trigger" ? name === text : key === keyOf(name));
    this.setOptions(Object.fromEntries(Object.entries(this.options).filter(stays)));
    this.showColumns();
  }

  async run() {
    this.isAsked = true;
    await this.listing;
    if (this.isAsked) await super.run();
  }

  showColumns() {
    const known = Object.values(this.places).flat().map(([place]) => place);
    rebuild(this.list, [this.columns, this.places], () => this.columns.map((column) => this.columnRow(column)));
    this.columns.forEach(({ name }, at) => {
      const [select, input] = this.list.children[at].querySelectorAll("select, input");
      const place = this.options.trigger === name ? TRIGGER : this.options[keyOf(name)] ?? "";
      const isTyped = place ? ![TRIGGER, ...known].includes(place) : select.value === TYPED;
      [select.value, input.hidden] = [isTyped ? TYPED : place, !isTyped];
      if (input !== document.activeElement) input.value = isTyped ? place : "";
    });
  }

  columnRow({ name, words }) {
    const option = ([value, label]) => html("option", { value }, label);
    const group = ([label, places]) => html("optgroup", { label }, ...places.map(option));
    const change = ({ target }) => {
      this.place(name, target.value === TYPED ? "" : target.value);
      if (target.value === TYPED) input.focus();
    };
    const select = html(
      "select",
      { "aria-label": `Place of ${words}`, change },
      ...[["", "not used"], [TRIGGER, "the trigger"]].map(option),
      ...Object.entries(this.places).map(group),
      option([TYPED, "type a place…"]),
    );
    const input = html("input", { "aria-label": `Typed place of ${words}`, placeholder: "pipe:12 m", change });
    return html("div", {}, html("span", {}, words), select, input);
  }

  place(column, place) {
    const options = { ...this.options, [keyOf(column)]: place === TRIGGER ? "" : place };
    if (place === TRIGGER) options.trigger = column;
    else if (options.trigger === column) delete options.trigger;
    this.renew(options);
  }
}
