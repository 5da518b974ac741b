// The faults of the chosen pump: a list that adds one, and the keys of those that it has.

import { start } from "./api.js";
import { byId, html, on, showOptions } from "./dom.js";
import { isIncomplete, known, onShow, replace, show } from "./flow.js";
import { remember, state } from "./store.js";

const faultsOf = (part) => [state.document[part]?.faults ?? []].flat();
const kindOf = (kind) => start.faults.find((one) => one.kind === kind);

/** In the document itself, so that a fault which the pump cannot have is still shown, and can be removed. */
function setFaults(part, faults) {
  const { faults: _, ...pump } = state.document[part];
  const changes = Object.entries(state.changes).filter(([key]) => !key.startsWith(`${part}.faults.`));
  remember();
  replace({
    document: { ...state.document, [part]: faults.length ? { ...pump, faults } : pump },
    changes: Object.fromEntries(changes),
  });
}

/** `field` builds the field of one of the pump's keys. */
export function faultFields(part, field) {
  const faults = faultsOf(part);
  return faults.flatMap(({ kind }, at) => {
    const { words = String(kind), size } = kindOf(kind) ?? {};
    const keys = ["cylinder", size, ...state.document[part].acting === "double" ? ["end"] : []];
    const click = () => (setFaults(part, faults.toSpliced(at, 1)), byId("add-fault").focus());
    const remove = html("button", { "aria-label": `Remove ${words}`, title: "Remove this fault", click }, "×");
    const own = start.fields.faults.filter(({ key }) => keys.includes(key));
    return [
      html("p", { class: "line fault" }, html("strong", {}, `It has ${words}`), remove),
      ...own.map((one) => field({ ...one, key: `faults.${at + 1}.${one.key}`, label: one.key })),
    ];
  });
}

on("add-fault", "change", ({ value }) => {
  const [{ part }, { kind, size, example }] = [state, kindOf(value)];
  const faults = [...faultsOf(part), { kind, cylinder: 1, [size]: example }];
  setFaults(part, faults);
  state.guessed[`${part}.faults.${faults.length}.${size}`] = example;
  show();
});

onShow(() => {
  byId("add-fault").hidden = isIncomplete() || !known.about?.pistons.includes(state.part);
  showOptions(byId("add-fault"), [["", "Add a fault…"], ...start.faults.map(({ kind, words }) => [kind, words])], "");
});
