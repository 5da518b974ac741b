// Elements are built from nodes and text, never from markup, so a name or a title stays text.

export const byId = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** A text, or a list of a tag, its attributes and its children, as the server sends what is typeset. */
export function built(node, space = "http://www.w3.org/1999/xhtml") {
  if (typeof node === "string") return forThePage(node);
  const [tag, attributes, ...children] = node;
  const own = tag === "math" ? "http://www.w3.org/1998/Math/MathML" : space;
  return filled(document.createElementNS(own, tag), attributes, children.map((child) => built(child, own)));
}

/** Build an element's children anew only if `content` has changed, so that the focus stays where it is. */
export function rebuild(element, content, build) {
  const mark = JSON.stringify(content);
  if (element.mark === mark) return;
  element.mark = mark;
  element.replaceChildren(...build());
}

const FIELDS = { scale: "Scale", rate: "Sample rate", table: "Other help" };
const WITH_A_VALUE = /--(scale|rate|table) (?:"(.*?)"|(\S+=\S*\w))/g;

/** A flag of the command line becomes the field that stands for it. */
export const forThePage = (words) =>
  words
    .replace(/--model (steady|ideal|rigid|elastic)/, "the $1 model")
    .replace(WITH_A_VALUE, (_, flag, quoted, bare) => `“${quoted ?? bare}” under ${FIELDS[flag]}`)
    .replace(/--(scale|rate|table)\b/g, (_, flag) => `the field ${FIELDS[flag]}`)
    .replace(/(?:, as in| with) --channel(?: \S+=\w+)?/g, " in the list of columns");

export const sentences = (verdicts) =>
  verdicts.map(([words, isBad], at) => html("p", { class: isBad ? "bad" : at ? "" : "good" }, forThePage(words)));

export const TONES = new Map([
  ["pass", "good"],
  ["fail", "bad"],
  ["not checked: BLOCKS", "bad"],
  ["not checked", "unsure"],
]);

export function table({ headings, rows, has_numbers, caption }) {
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, { class: TONES.get(cell) ?? "" }, cell)));
  const parts = [row("th", headings), ...rows.map((cells) => row("td", cells))];
  return html("table", { class: has_numbers ? "numbers" : "" }, html("caption", {}, caption ?? ""), ...parts);
}

export const on = (id, type, act) => byId(id).addEventListener(type, ({ target }) => act(target));

/** Fill a list of choices, each a value or a pair of a value and its words. */
export function showOptions(select, choices, chosen) {
  const pairs = choices.map((one) => Array.isArray(one) ? one : [one, one]);
  rebuild(select, pairs, () => pairs.map(([value, words]) => html("option", { value }, words)));
  select.value = chosen;
}

/** A message that stays in view until it is closed or the case changes. No words take it away. */
export function tell(words = "", isBad = false) {
  const notice = byId("notice");
  [notice.hidden, notice.firstChild.textContent] = [!words, words];
  notice.classList.toggle("is-bad", isBad);
}

byId("notice").lastChild.addEventListener("click", () => tell());
