// The crank, which turns or is scrubbed in step with a dot on the indicator diagram.

import { byId, html } from "./dom.js";
import { drawMachine } from "./machine.js";

const SECONDS_A_TURN = 4;
const [slider, button] = [byId("angle"), byId("turn")];
const dot = html("div", { class: "dot" });
let turn = null;
let started = null;

function placeDot(angle) {
  const plot = byId("charts").querySelector('[data-chart^="indicator:"] .plot');
  const { xaxis, yaxis } = plot?._fullLayout ?? {};
  if (!xaxis) return;
  const [x, y] = [xaxis.l2p(turn.travel[angle]), yaxis.l2p(turn.head[angle])];
  dot.hidden = x < -1 || y < -1 || x > xaxis._length + 1 || y > yaxis._length + 1;
  Object.assign(dot.style, { left: `${x + xaxis._offset}px`, top: `${y + yaxis._offset + plot.offsetTop}px` });
  if (dot.parentNode !== plot.parentNode) plot.after(dot);
}

function draw() {
  if (!turn) return dot.remove();
  const angle = slider.valueAsNumber;
  const [travel, head] = [turn.travel, turn.head].map((values) => values[angle].toFixed(2));
  byId("reading").textContent =
    `At ${angle}°, the travel is ${travel} ${turn.travel_unit}, and the cylinder has ${head} ${turn.head_unit}.`;
  drawMachine(byId("machine"), turn, angle);
  placeDot(angle);
}

function advance(time) {
  if (started === null) return;
  slider.value = Math.floor(Math.max(time - started, 0) * 0.36 / SECONDS_A_TURN) % 360;
  draw();
  requestAnimationFrame(advance);
}

function setTurning(isTurning) {
  started = isTurning ? performance.now() - slider.valueAsNumber / 0.36 * SECONDS_A_TURN : null;
  button.textContent = isTurning ? "Stop" : "Turn";
  if (isTurning) requestAnimationFrame(advance);
}

button.addEventListener("click", () => setTurning(started === null));
slider.addEventListener("input", () => {
  setTurning(false);
  draw();
});
byId("charts").addEventListener("drawn", draw);

export function showCrank(found) {
  turn = found;
  byId("crank").hidden = !turn;
  byId("crank").querySelector("figcaption").textContent = turn?.is_cam ? "The cam" : "The crank";
  byId("crank").style.order = 1;
  if (!turn) setTurning(false);
  draw();
}
