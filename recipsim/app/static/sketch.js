// The plant in elevation, as the server lays it out. Each component is a button.

import { byId, svg } from "./dom.js";

// A long plant shrinks to this share of its size, at which its names still read, and then scrolls.
const SMALLEST = 0.8;

const line = ([style, points]) => svg("polyline", { class: style, points: points.join(" ") });
const text = ([style, words, [x, y], anchor]) => svg("text", { class: style, x, y, "text-anchor": anchor }, words);

export const icon = (lines) =>
  svg("svg", { viewBox: "-26 -44 52 63", class: "plant", "aria-hidden": true }, ...lines.map(line));

function button({ name, caption, is_named, state, box: [left, top, right, bottom], path, lines, words }, acts) {
  function keydown(event) {
    const act = { "Enter": acts.choose, " ": acts.choose, "Delete": acts.remove }[event.key];
    if (!act) return;
    event.preventDefault();
    act(name);
  }
  return svg(
    "g",
    {
      role: "button",
      tabindex: is_named ? 0 : -1,
      "aria-label": name,
      "data-name": name,
      class: state,
      click: () => acts.choose(name),
      keydown,
    },
    svg("title", {}, `${name}: ${caption}`),
    svg("polyline", { class: "reach", points: path.join(" ") }),
    svg("rect", { class: "reach", x: left - 4, y: top - 4, width: right - left + 8, height: bottom - top + 8, rx: 5 }),
    ...lines.map(line),
    ...words.map(text),
  );
}

function drawn({ sketch, backdrop }, acts) {
  const [left, top, right, bottom] = backdrop.frame;
  const [width, height] = [right - left, bottom - top];
  const picture = svg("svg", { class: "plant", viewBox: [left, top, width, height].join(" ") });
  Object.assign(picture.style, { maxWidth: `${1.15 * width}px`, minWidth: `${SMALLEST * width}px` });
  const behind = svg("g", { class: "answer" });
  for (const one of backdrop.lines) behind.append(line(one));
  picture.append(behind);
  // Nodes come last, since they hide the ends of their links.
  const [links, nodes] = [true, false].map((isALink) => sketch.filter(({ path }) => path.length > 0 === isALink));
  for (const symbol of [...links, ...nodes]) picture.append(button(symbol, acts));
  picture.append(svg("g", { class: "answer" }, ...backdrop.words.map(text)));
  return [picture];
}

export function showSketch(drawing, chosen, acts) {
  const holder = byId("sketch");
  if (holder.drawing !== drawing) {
    const focused = holder.contains(document.activeElement) && document.activeElement.dataset.name;
    const names = JSON.stringify(drawing?.sketch.map(({ name }) => name));
    // It does not shrink while a slider moves, so that the charts below it stand still.
    holder.style.minHeight = names === holder.names ? `${holder.offsetHeight}px` : "";
    Object.assign(holder, { drawing, names });
    holder.replaceChildren(...drawing?.backdrop ? drawn(drawing, acts) : []);
    [...holder.querySelectorAll("[data-name]")].find((one) => one.dataset.name === focused)?.focus();
  }
  for (const one of holder.querySelectorAll("[data-name]")) {
    one.setAttribute("aria-pressed", one.dataset.name === chosen);
  }
}
