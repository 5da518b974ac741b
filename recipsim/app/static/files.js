// Where a case comes from and where it goes: New, Open, the gallery and the downloads.

import { ask, GONE, start, upload } from "./api.js";
import { byId, html, on, tell } from "./dom.js";
import { known, replace, resume, show } from "./flow.js";
import { asToml, blank, hasUnsavedWork, isUnsaved, markOf, rememberCase, state, textOf } from "./store.js";
import { takeRecording } from "./studies.js";

const isACase = ({ name }) => /\.(toml|inp)$/i.test(name);

function showGallery(isShown) {
  [byId("gallery").hidden, byId("work").hidden] = [!isShown, isShown];
  for (const one of document.querySelectorAll(".of-a-case")) one.hidden = isShown;
  byId("show-gallery").hidden = isShown && !state.document;
  byId("show-gallery").textContent = isShown ? "Back to the case" : "Examples";
}

function adopt(name, found) {
  const left = isUnsaved(state) && (textOf("title") || "The last case");
  rememberCase();
  showGallery(false);
  replace({ ...blank(), name, ...found, saved: markOf({ ...found, changes: {} }) });
  if (left) tell(`“${left}” was not saved. Undo brings it back.`);
  scrollTo(0, 0);
  byId("title").focus();
}

const startAnew = () => adopt("", { document: { title: "New plant" } });

async function open(name, options, shown = name) {
  const found = await ask("open", options);
  if (!found) return;
  if (!found.error) return adopt(name, found);
  tell(`${shown} cannot be opened: ${found.error.words}`, true);
  if (!state.document) showGallery(true);
}

/** A case file, and any tables that it names. */
async function openFiles(files) {
  const cases = files.filter(isACase);
  if (cases.length !== 1) {
    return tell("Choose one case file (.toml) or EPANET file (.inp), with any tables that it names.", true);
  }
  let sent = {};
  for (const file of [...cases, ...files.filter((one) => !isACase(one))]) {
    sent = await upload(file, sent.upload);
    if (sent.error) return tell(`${file.name} cannot be opened: ${sent.error.words}`, true);
  }
  await open(cases[0].name.replace(/(-edited)?\.\w+$/, ""), sent, cases[0].name);
}

/** Not the name of the opened file, which a browser might offer to replace. */
function fileName(ending) {
  const fromTitle = textOf("title").toLowerCase().match(/[\p{L}\p{N}]+/gu)?.join("-").slice(0, 60) ?? "plant";
  return `${state.name ? `${state.name}-edited` : fromTitle}.${ending}`;
}

function hand(file, ending) {
  const href = URL.createObjectURL(file);
  html("a", { href, download: fileName(ending) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Without the server, what was typed but not yet taken in can only be kept as comments. */
function textWithoutServer() {
  const typed = Object.entries(state.changes).map((pair) => `# Still to be set: ${JSON.stringify(pair.join(" = "))}`);
  const tables = Object.entries(state.document).map(([name, table]) => `${JSON.stringify(name)} = ${asToml(table)}`);
  return [...typed, ...tables, ""].join("\n");
}

export async function saveCase() {
  const [mark, found] = [markOf(state), await ask("download/draft")];
  if (!found) return;
  if (found.error && found !== GONE) return tell(`The case was not saved: ${found.error.words}`, true);
  hand(found.file ?? new Blob([textWithoutServer()]), "toml");
  // A run may have taken the same changes into the document meanwhile.
  state.saved = known.taken?.from === mark ? known.taken.to : mark;
  show();
}

async function download(kind) {
  const found = await ask(`download/${kind}`, { file: fileName("toml") });
  if (found?.error) tell(found.error.words, true);
  if (found?.file) hand(found.file, kind);
}

const card = (title, words, click) =>
  html("li", {}, html("button", { click }, html("strong", {}, title), " ", html("span", { class: "quiet" }, words)));
const chooseFiles = () => byId("case-file").click();

byId("own-cards").append(
  card("Build a new plant", "From its tanks, pumps and pipes.", startAnew),
  card("Open a case file", "A .toml file, or an EPANET .inp file.", chooseFiles),
  ...start.opened
    ? [card(start.opened, "The file that the app was started with, read afresh.", () => open(start.opened, {}))]
    : [],
);
byId("cards").append(
  ...start.examples.map(({ name, title }) => card(title, name, () => open(name, { example: name }))),
);

on("new", "click", startAnew);
on("open", "click", chooseFiles);
on("case-file", "change", (input) => input.files.length && openFiles([...input.files]).then(() => input.value = ""));
on("show-gallery", "click", () => showGallery(byId("gallery").hidden));
on("save", "click", saveCase);
for (const one of document.querySelectorAll("[data-download]")) {
  one.addEventListener("click", () => download(one.dataset.download));
}

document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
document.addEventListener("drop", (event) => {
  const files = [...event.dataTransfer.files];
  if (!files.length) return;
  event.preventDefault();
  if (files.some(isACase) || byId("work").hidden) openFiles(files);
  else takeRecording(files[0], event.target);
});
addEventListener(
  "beforeunload",
  (event) => (hasUnsavedWork() || document.activeElement.isTyped) && event.preventDefault(),
);

export function begin() {
  byId("menu").hidden = false;
  if (state.document) {
    showGallery(false);
    resume();
  } else if (start.opened) open(start.opened, {});
  else showGallery(true);
}
