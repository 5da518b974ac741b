// Charts as the server describes them, in the colours of the theme.

import { html, svg } from "./dom.js";
import { drawScale, SCALE_WIDTH } from "./scale.js";

const CONFIG = {
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]],
};
const [DOT, DIAMOND] = ["M7 5a4 4 0 0 0 8 0a4 4 0 0 0 -8 0", "M6 5l5 5l5 -5l-5 -5z"];
const figures = new Map();
const resized = new ResizeObserver((all) =>
  all.forEach(({ target }) => target.data && target.offsetWidth && Plotly.Plots.resize(target))
);
const waiting = new Set();

function themed(value, style, key = "") {
  if (typeof value === "string") {
    return key.endsWith("color") && value.startsWith("--") ? style.getPropertyValue(value) : value;
  }
  if (Array.isArray(value)) return value.map((one) => themed(one, style));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([name, one]) => [name, themed(one, style, name)]));
}

const axesOf = ({ layout }) => `${layout.xaxis.title.text} ${layout.yaxis.title.text}`;

/** The lines of the same chart in the pinned run, if that has the same units. */
function pinnedLines(chart, pinned) {
  const twin = pinned.find((one) => one.key === chart.key && axesOf(one) === axesOf(chart));
  return (twin?.data ?? []).filter((trace) => trace.mode && !trace.fill).map((trace, at) => ({
    ...trace,
    name: at ? `pinned ${trace.name}` : "pinned run",
    showlegend: !at,
    legendgroup: "pinned",
    line: { color: "#cc79a7", width: 1.5 },
    marker: { color: "#cc79a7", size: 6 },
  }));
}

/** Plotly's own legend would take its room from the chart, which then jumps as its words change. */
function legendEntry({ name, mode, line = {}, marker, fillcolor, type }) {
  const dashes = { solid: "", dash: "6,4", dot: "2,3", dashdot: "7,2,2,2" }[line.dash] ?? line.dash;
  const fill = type === "bar" ? marker.color : fillcolor;
  const sample = mode === "markers"
    ? svg("path", { d: marker.symbol === "diamond" ? DIAMOND : DOT, fill: marker.color, stroke: line.color })
    : fill
    ? svg("rect", { width: 22, height: 10, fill, stroke: line.color ?? "none" })
    : svg("path", { d: "M0 5h22", stroke: line.color, "stroke-width": line.width, "stroke-dasharray": dashes ?? "" });
  const words = name.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
  return html("span", {}, svg("svg", { width: 22, height: 10 }, sample), words);
}

async function draw(figure) {
  const { chart, pinned, plot } = figure;
  const axis = { gridcolor: "--rule", linecolor: "--grey", zeroline: false, automargin: true, hoverformat: ".4~r" };
  const layout = {
    ...chart.layout,
    xaxis: { ...axis, ...chart.layout.xaxis },
    yaxis: { ...axis, ...chart.layout.yaxis },
    margin: { l: 50, r: chart.second_scale ? SCALE_WIDTH : 10, t: 24, b: 40 },
    showlegend: false,
    font: { color: "--ink", family: "system-ui, sans-serif" },
    modebar: { bgcolor: "--paper", color: "--grey", activecolor: "--ink" },
    paper_bgcolor: "--paper",
    plot_bgcolor: "--paper",
    hoverlabel: { namelength: -1 },
    // A zoom lasts while a slider moves.
    uirevision: figure.revision + axesOf(chart),
  };
  const style = getComputedStyle(document.documentElement);
  const data = themed([...chart.data, ...pinnedLines(chart, pinned)], style);
  const marks = [...data, ...themed(layout.shapes, style)].filter((mark) => mark.showlegend && chart.layout.showlegend);
  figure.legend.replaceChildren(...marks.map(legendEntry));
  await Plotly.react(plot, data, themed(layout, style), CONFIG);
  if (!figure.isWatched) plot.on("plotly_afterplot", () => plot.dispatchEvent(new Event("drawn", { bubbles: true })));
  figure.isWatched = true;
  plot.dispatchEvent(new Event("drawn", { bubbles: true }));
}

// One chart in each frame, and always its newest data, so that a slider never waits for all of them.
let turn = 0;
function drawNext() {
  const [first] = figures.values();
  const [oldest] = waiting;
  const figure = turn++ % 2 && waiting.has(first) ? first : oldest;
  waiting.delete(figure);
  if (figure?.element.isConnected) draw(figure);
  if (waiting.size) requestAnimationFrame(drawNext);
}

function enqueue(figure) {
  if (!waiting.size) requestAnimationFrame(drawNext);
  waiting.add(figure);
}

/** `revision` names the case, since a zoom does not carry over to another. */
export function showCharts(container, charts, { pinned = [], revision = "" } = {}) {
  for (const [key, figure] of figures) {
    if (figure.element.parentNode === container && !charts.some((chart) => chart.key === key)) {
      resized.unobserve(figure.plot);
      Plotly.purge(figure.plot);
      figure.element.remove();
      figures.delete(key);
    }
  }
  charts.forEach((chart, at) => {
    if (!figures.has(chart.key)) {
      const [plot, legend] = ["plot", "legend"].map((kind) => html("div", { class: kind }));
      const scale = svg("svg", { class: "scale" });
      const element = html("figure", { "data-chart": chart.key }, html("figcaption"), plot, scale, legend);
      plot.addEventListener("drawn", () => drawScale(scale, plot, figures.get(chart.key)?.chart.second_scale));
      figures.set(chart.key, { element: container.appendChild(element), plot, legend });
      resized.observe(plot);
    }
    const figure = Object.assign(figures.get(chart.key), { chart, pinned, revision });
    figure.element.firstChild.textContent = chart.title;
    // The crank has the place after the first.
    figure.element.style.order = 2 * at;
    figure.element.classList.toggle("is-first", !at);
    enqueue(figure);
  });
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => figures.forEach(enqueue));
