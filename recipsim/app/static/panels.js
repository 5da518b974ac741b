// The studies that stand below the charts. Each `lane` is a function of that name in studies.py.
//
// A panel that is wanted runs by itself whenever the case has stood still, unless it has a `button` to wait for. One
// with a `tick` is wanted while that box under Charts is ticked, one that `isFolded` while it is open, and one with
// `files` once it has been given its `upload`. `keys` are its fields, each with its label, an example and any class.
// It is offered only for a case that it `suits`.

const hasAPiston = ({ pistons }) => pistons.length > 0;
const pump = (usual) => ["Pump", usual, "of-several-pumps"];

export const PANELS = [
  { lane: "working", title: "The working, step by step", isFolded: true, keys: { pump: pump("each of them") } },
  { lane: "limit", title: "Against speed", tick: "Margin and efficiency against speed", suits: hasAPiston },
  { lane: "spectrum", title: "Pulsation", tick: "Spectrum against its limit", suits: hasAPiston },
  {
    lane: "trace",
    title: "Measured trace",
    about: "Lay measurements over the run. If no column is given a place, the one that looks like a pressure is read.",
    files: { upload: "Choose a trace…" },
    keys: {
      dead_centre: ["Dead centre", "found by itself"],
      at: ["Place of a lone trace", "the first chamber"],
      pump: pump("that with a sensor"),
    },
  },
  {
    lane: "diagnosis",
    title: "Diagnosis",
    about: "Name a running pump's faults from its recorded pressures. It has been tried on simulated faults only.",
    files: { upload: "Choose a recording…", baseline: "Choose a baseline of the healthy pump…" },
    button: "Diagnose",
    keys: { pump: pump("that with a sensor") },
    suits: hasAPiston,
  },
];
