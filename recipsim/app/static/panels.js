// The studies that stand below the charts. Each `lane` is a function of that name in studies.py.
//
// A panel runs by itself, whenever the case has stood still, if it is wanted. One with a `tick` is wanted while that
// box under Charts is ticked, and one with a `file` once it has been given one. `keys` are its fields, each with its
// label and an example. It is offered only for a case that it `suits`.

const hasAPiston = ({ pistons }) => pistons.length > 0;

export const PANELS = [
  { lane: "limit", title: "Against speed", tick: "Margin and efficiency against speed", suits: hasAPiston },
  { lane: "spectrum", title: "Pulsation", tick: "Spectrum against its limit", suits: hasAPiston },
  {
    lane: "trace",
    title: "Measured trace",
    file: "Drop a CSV or xlsx file on this page, or choose one",
    keys: {
      at: ["Place", "the first chamber"],
      dead_centre: ["Dead centre", "found by itself"],
      columns: ["Columns", "{ angle = 1, head = 2 }"],
      units: ["Units", '{ head = "bar" }'],
    },
  },
];
