// A second scale on the right of a chart. Plotly's own would have a range of its own, and so could disagree.

import { svg } from "./dom.js";

/** In pixels. */
export const SCALE_WIDTH = 58;

/** `zero` and `size` turn the first scale into this one. Its ticks are as far apart as the first's. */
export function drawScale(element, plot, scale) {
  const { xaxis, yaxis } = plot._fullLayout ?? {};
  if (!scale || !yaxis) return element.replaceChildren();
  const { label, zero, size } = scale;
  const [low, high] = yaxis.range.map((value) => zero + size * value).sort((one, other) => one - other);
  const [step, x] = [yaxis.dtick * size, xaxis._offset + xaxis._length];
  const marks = [svg("path", { d: `M${x} ${yaxis._offset}v${yaxis._length}` })];
  for (let count = Math.ceil(low / step); count * step <= high; count++) {
    const y = yaxis._offset + yaxis.l2p((count * step - zero) / size);
    const words = String(Number((count * step).toPrecision(8))).replace("-", "−");
    marks.push(svg("path", { d: `M${x} ${y}h4` }), svg("text", { x: x + 6, y: y + 4 }, words));
  }
  const transform = `translate(${x + SCALE_WIDTH - 4} ${yaxis._offset + yaxis._length / 2}) rotate(-90)`;
  element.style.top = `${plot.offsetTop}px`;
  element.replaceChildren(...marks, svg("text", { transform, class: "title" }, label));
}
