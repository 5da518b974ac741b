// A pump's curve as a table of cells, into which a block from a spreadsheet can be pasted.

import { start } from "./api.js";
import { byId, html, on, tell } from "./dom.js";
import { edit } from "./flow.js";
import { save, state } from "./store.js";

const COLUMNS = {
  flow: "Flow",
  head: "Head",
  efficiency: "Efficiency",
  npsh_required: "NPSH required",
  power: "Power",
};
const FIRST_UNITS = { si: ["m3/h", "m", "%", "m", "kW"], us: ["gpm", "ft", "%", "ft", "hp"] };
// Rows of points. A maker's curve has about so many, and the table grows as it is filled.
const FEWEST_ROWS = 8;
const dialog = byId("curve");
let [pump, rows] = ["", []];

export const takesACurve = (name) =>
  start.fields[state.document[name]?.type]?.some(({ key }) => key === "curve") ?? false;

/** A column with its heading first. A unit that all its cells share moves into the heading. */
function column(key, at, curve) {
  const cells = (curve[key] ?? []).map(String);
  const parts = cells.filter(Boolean).map((cell) => cell.match(/^([-+]?[\d.]+(?:e[-+]?\d+)?) *(.*)$/i)?.[2]);
  if (!parts.length) return [`${COLUMNS[key]} (${FIRST_UNITS[state.units === "us" ? "us" : "si"][at]})`];
  const [unit] = parts;
  if (key === "efficiency" && parts.every((one) => one === "")) {
    return ["Efficiency (%)", ...cells.map((cell) => cell && String(Number((100 * cell).toPrecision(12))))];
  }
  if (!unit || parts.some((one) => one !== unit)) return [COLUMNS[key], ...cells];
  return [`${COLUMNS[key]} (${unit})`, ...cells.map((cell) => cell.slice(0, -unit.length).trim())];
}

function rowsOf(curve = {}) {
  const columns = Object.keys(COLUMNS).map((key, at) => column(key, at, curve));
  return columns[0].map((_, row) => columns.map((cells) => cells[row] ?? ""));
}

const isFilled = (cells) => cells.some((cell) => cell.trim());
const isWords = (cells) =>
  cells.some((cell) => /^\s*\p{L}/u.test(cell)) && !cells.some((cell) => /^\s*[-+.]?\d/.test(cell));

function cellAt(row, at) {
  return byId("curve-cells").querySelector(`tr:nth-child(${row + 1})`)?.querySelectorAll("input")[at];
}

function cell(row, at) {
  const input = html("input", {
    "aria-label": row ? `Row ${row + 1}, column ${at + 1}` : `Heading ${at + 1}`,
    spellcheck: "false",
    input: () => {
      rows[row][at] = input.value;
      keep();
      if (row === rows.length - 1) showCells(row, at);
    },
    paste: (event) => paste(event, row, at),
    keydown: (event) => {
      const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) cellAt(row + step, at)?.focus();
    },
  });
  input.value = rows[row][at];
  return html(row ? "td" : "th", {}, input);
}

/** With an empty row at the end, and the focus in one cell. Rows have the numbers that a complaint gives. */
function showCells(focusRow = 1, focusAt = 0) {
  const width = Math.max(...rows.map((cells) => cells.length));
  while (rows.length <= FEWEST_ROWS || isFilled(rows.at(-1))) rows.push([]);
  rows = rows.map((cells) => Array.from({ length: width }, (_, at) => cells[at] ?? ""));
  const line = (cells, row) =>
    html("tr", {}, html("td", { class: "quiet" }, row + 1), ...cells.map((_, at) => cell(row, at)));
  byId("curve-cells").replaceChildren(html("table", {}, ...rows.map(line)));
  cellAt(focusRow, focusAt)?.focus();
}

function keep() {
  state.curves[pump] = rows;
  byId("curve-problem").textContent = "";
  save();
}

/** A spreadsheet parts its cells by tabs. Plain text may part them by semicolons, spaces or commas. */
function cellsIn(clipboard) {
  const text = clipboard.getData("text/plain").replace(/^[\r\n]+|[\r\n]+$/g, "");
  const lines = text.split(/\r\n?|\n/);
  if (text.includes("\t") || clipboard.getData("text/html").includes("<table")) {
    return lines.map((line) => line.split("\t"));
  }
  if (text.includes(";")) return lines.map((line) => line.split(";"));
  if (/\d +[-+.]?\d/.test(text)) return lines.map((line) => line.match(/\S+(?: +[([][^)\]]*[)\]])?/g) ?? []);
  // Without a heading or a second line, a comma may be a decimal mark.
  return lines.map((line) => lines.length > 1 ? line.split(",") : [line]);
}

function paste(event, row, at) {
  const block = cellsIn(event.clipboardData).map((cells) => cells.map((one) => one.trim().replace(/^"(.*)"$/, "$1")));
  if (block.length === 1 && block[0].length <= 1) return;
  event.preventDefault();
  const hasHeadings = isWords(block[0]);
  // A whole table takes the place of the old one, so that no row of that is left below it.
  if (at === 0 && row <= 1 && block.some((cells) => cells.length > 1)) rows = hasHeadings ? [] : rows.slice(0, 1);
  const first = hasHeadings ? 0 : Math.max(row, 1);
  block.forEach((cells, down) => cells.forEach((text, across) => (rows[first + down] ??= [])[at + across] = text));
  rows = Array.from(rows, (cells) => Array.from(cells ?? [], (text) => text ?? ""));
  showCells(Math.max(first, 1), at);
  keep();
}

export function editCurve(name) {
  const { curve } = state.document[name];
  pump = name;
  rows = Object.hasOwn(state.curves, name) ? state.curves[name] : rowsOf(curve?.flow ? curve : {});
  byId("curve-title").textContent = `The curve of “${name}”`;
  byId("curve-problem").textContent = Array.isArray(curve)
    ? "It has several curves, which this table would replace."
    : "";
  dialog.showModal();
  showCells();
}

on("use-curve", "click", async () => {
  const used = rows[0].map((_, at) => isFilled(rows.slice(1).map((cells) => cells[at])));
  const table = rows.map((cells) => cells.filter((_, at) => used[at]).join("\t")).join("\n");
  const found = used.filter(Boolean).length > 1
    ? await edit("curve", () => ({ name: pump, table }))
    : { error: { words: "A curve needs the flow and the head of at least two points." } };
  if (!found) return;
  byId("curve-problem").textContent = found.error?.words ?? "";
  if (found.error) return;
  delete state.curves[pump];
  save();
  dialog.close();
  tell(found.notes.join(" "));
});
on("clear-curve", "click", () => {
  rows = rowsOf();
  showCells();
  keep();
});
on("close-curve", "click", () => dialog.close());
