// From each change of the case to its answer.

import { clearAnswer, showAnswer } from "./answer.js";
import { ask, cancel } from "./api.js";
import { byId, tell } from "./dom.js";
import { markOf, remember, save, state, textOf } from "./store.js";
import { clearStudies, outdateStudies, refreshStudies } from "./studies.js";

// A run that has lasted this many milliseconds gives way to a newer change. A quicker one is waited for.
const PATIENCE = 250;

/** What the server last said. */
export const known = {
  about: null, // of the last whole case
  answer: null,
  drawing: null,
  needs: [],
  problem: null,
  taken: null, // the marks of the last case, before and after its changes were taken into its document
  revision: 0, // counts the times that the whole document was replaced
};
export const isIncomplete = () => known.needs.some((need) => !need.is_wrong);

const listeners = [];
let [running, isDue, isSliding, timer] = [null, false, false, null];
let [changeCount, editing, editLane] = [0, Promise.resolve(), null];

export const onShow = (listen) => listeners.push(listen);

export function show() {
  if (!save()) tell("This case is too large to outlast a reload. Save it to keep it.");
  listeners.forEach((listen) => listen());
}

async function run() {
  clearTimeout(timer);
  const sent = running = { document: state.document, changes: { ...state.changes }, time: performance.now() };
  isDue = false;
  byId("work").setAttribute("aria-busy", true);
  let found = await ask("run", isSliding ? { slider: "yes" } : {});
  if (running !== sent) return;
  sent.hasReturned = true;
  // What is not a whole case can still be drawn.
  if (found && !found.document) found = { ...await ask("draft", {}, sent), ...found };
  if (running !== sent) return;
  running = null;
  if (found && sent.document === state.document) take(found, sent);
  if (isDue) return run();
  // Charts that were left out follow once the slider rests.
  if (found?.verdicts && !found.charts) return timer = setTimeout(refresh, PATIENCE);
  byId("work").setAttribute("aria-busy", false);
  if (known.about && !known.problem && !isIncomplete()) refreshStudies(known.about);
}

function take(found, sent) {
  known.needs = found.needs ?? [];
  known.problem = (isIncomplete() ? known.needs.find((need) => need.is_wrong) : found.error) ?? null;
  if (known.problem) blame(known.problem, sent.changes);
  else state.blamed = null;
  if (found.sketch) known.drawing = found;
  if (found.document) {
    known.taken = { from: markOf(sent), to: markOf({ document: found.document, changes: {} }) };
    if (state.saved === known.taken.from) state.saved = known.taken.to;
    [known.about, state.document] = [found, found.document];
    for (const [key, text] of Object.entries(sent.changes)) if (state.changes[key] === text) delete state.changes[key];
  }
  if (!found.error) [known.answer, state.answered] = [found, found.document];
  // First, since a chart cannot be drawn in a part of the page that is still hidden.
  show();
  if (!found.error) showAnswer(found, toggle);
}

/** A complaint belongs to the field that it names, or else to the last that was changed before it first came. */
function blame({ words, key }, changes) {
  const changed = Object.keys(changes);
  if (changed.includes(key) || isIncomplete()) state.blamed = { words, key };
  else if (state.blamed?.words !== words) state.blamed = { words, key: changed.at(-1) ?? key };
}

export function refresh(isOfASlider = false) {
  isSliding = isOfASlider;
  show();
  if (!running) return run();
  isDue = true;
  clearTimeout(timer);
  timer = setTimeout(run, running.time + PATIENCE - performance.now());
}

export function change(key, text, isOfASlider = false) {
  changeCount++;
  delete state.changes[key];
  state.changes[key] = text;
  tell();
  outdateStudies();
  refresh(isOfASlider);
}

export function toggle(name, isShown) {
  state.figures[name] = isShown;
  refresh();
}

/** Put another document in the place of this one, or another case if it has its own `opening`. */
export function replace(parts) {
  cancel(editLane);
  clearTimeout(timer);
  [running, isSliding] = [null, false];
  Object.assign(state, { changes: {} }, parts);
  if (parts.opening) {
    Object.assign(known, { about: null, answer: null, drawing: null, needs: [] });
    clearAnswer();
    clearStudies();
  }
  known.problem = null;
  known.revision++;
  tell();
  outdateStudies();
  resume();
}

/** The last good answer comes first, so that it is there beside a bad edit. */
export async function resume() {
  const { document, changes, answered, opening } = state;
  show();
  byId("work").setAttribute("aria-busy", true);
  const isEdited = Object.keys(changes).length || JSON.stringify(answered) !== JSON.stringify(document);
  if (!known.answer && answered && isEdited) {
    const found = await ask("run", {}, { document: answered, changes: {} });
    if (!found || opening !== state.opening) return;
    if (!found.error) showAnswer(known.about = known.answer = found, toggle);
    byId("work").classList.add("is-stale");
  }
  run();
  const sent = running;
  setTimeout(() => drawMeanwhile(sent), PATIENCE);
}

/** The plant shows its new shape while a long run goes on. */
async function drawMeanwhile(sent) {
  const found = running === sent && !sent.hasReturned && await ask("draft");
  if (running !== sent || !found?.sketch) return;
  [known.drawing, known.needs] = [found, found.needs];
  show();
}

/**
 * Have the server change the document, and give its answer. Edits wait for each other, so `options` is a function
 * that reads the case as the last one left it.
 */
export function edit(lane, options) {
  return editing = editing.then(() => editNow(lane, options));
}

async function editNow(lane, options) {
  const [before, asked] = [changeCount, options()];
  const found = await ask(editLane = lane, asked);
  if (found && changeCount !== before) return editNow(lane, options);
  if (!found || found.error) return found;
  remember();
  if (lane === "rename") state.guessed = withName(state.guessed, asked.name, found.name);
  const notes = [...state.notes, ...found.notes ?? []];
  replace({ document: found.document, part: found.name ?? "", notes });
  for (const key of found.guessed ?? []) state.guessed[key] = textOf(key);
  show();
  return found;
}

const withName = (byKey, name, to) =>
  Object.fromEntries(
    Object.entries(byKey).map(([key, text]) => [key.startsWith(`${name}.`) ? to + key.slice(name.length) : key, text]),
  );
