// All that the user has done. It is kept with the tab, so that a reload loses nothing.

const MOST_UNDONE = 100;
const place = `recipsim ${location.pathname}`;

/** What goes with one case, and is left behind when another is opened. */
export const blank = () => ({
  opening: crypto.randomUUID(),
  name: "",
  document: null,
  changes: {}, // typed on the document, and not yet taken into it
  answered: null, // the last document that had an answer
  blamed: null, // the last complaint, and the field that caused it
  saved: "", // the case as it was opened or last saved
  guessed: {}, // the text that each key of a new component was given
  curves: {}, // the cells of each curve that is being typed
  options: {}, // those of each study
  notes: [],
  figures: {},
  ranges: {},
  part: "",
  pinned: null,
});

export const state = {
  ...blank(),
  history: [],
  future: [],
  units: "case",
  ...JSON.parse(sessionStorage.getItem(place) ?? "{}"),
};

/** False if even the case itself is too large to keep. */
export function save() {
  for (const kept of [state, { ...state, history: [], future: [], pinned: null, answered: null }]) {
    try {
      sessionStorage.setItem(place, JSON.stringify(kept));
      return true;
    } catch { /* The next is smaller. */ }
  }
  return false;
}

function push(step) {
  if (!state.document) return;
  state.future = [];
  state.history.push(step);
  // A step that holds a whole case goes last, since its edits are nowhere else.
  if (state.history.length > MOST_UNDONE) state.history.splice(Math.max(state.history.findIndex(isAnEdit), 0), 1);
}

const isAnEdit = (step) => !step.opening;

const partsNamed = (keys) => structuredClone(Object.fromEntries(keys.map((key) => [key, state[key]])));

/** Before a change, so that it can be undone. Moves of one slider in a row are one step. */
export function remember(slider) {
  if (slider && state.history.at(-1)?.slider === slider) return;
  push({ ...partsNamed(["document", "changes", "guessed", "notes", "part"]), slider });
}

export const rememberCase = () => push(partsNamed(Object.keys(blank())));

/** The last step of one list. What it is about to replace goes onto the other. */
export function takeStep(from, onto) {
  const { slider: _, ...step } = from.pop();
  onto.push(partsNamed(Object.keys(step)));
  if (state.history.length) delete state.history.at(-1).slider;
  return step;
}

export const markOf = ({ document, changes }) => JSON.stringify([document, changes]);
export const isUnsaved = (one) => Boolean(one.document) && markOf(one) !== one.saved;
export const hasUnsavedWork = () =>
  [state, ...state.history, ...state.future].filter((one) => one.opening).some(isUnsaved);

export const componentNames = () => Object.keys(state.document).filter((name) => state.document[name]?.type);

export const asToml = (value) =>
  Array.isArray(value)
    ? `[${value.map(asToml).join(", ")}]`
    : typeof value === "object"
    ? `{ ${Object.entries(value).map(([key, one]) => `${JSON.stringify(key)} = ${asToml(one)}`).join(", ")} }`
    : JSON.stringify(value);

/** What the field of a dotted key holds. */
export function textOf(key) {
  if (Object.hasOwn(state.changes, key)) return state.changes[key];
  const inner = (table, step) => table?.[Array.isArray(table) ? step - 1 : step];
  const value = key.split(".").reduce(inner, state.document) ?? "";
  return typeof value === "string" ? value : asToml(value);
}
