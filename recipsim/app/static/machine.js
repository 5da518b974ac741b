// The pump at one crank angle. Lengths are in crank radii, and x runs from the cylinder's head towards the shaft.

import { svg } from "./dom.js";

// Where the piston is at the head end, and the least radius of a cam.
const [HEAD_END, BASE_CIRCLE] = [0.8, 0.7];
const isOpen = (lift) => lift > 0.01;
const disc = (d, lift) => svg("path", { d, class: isOpen(lift) ? "disc is-open" : "disc" });
const label = (x, y, words, lift) => svg("text", { x, y }, `${words} valve ${isOpen(lift) ? "open" : "shut"}`);
const around = (centre, radius, angle) => [
  centre - radius * Math.cos(angle * Math.PI / 180),
  -radius * Math.sin(angle * Math.PI / 180),
];

function cylinder(piston, lifts) {
  const valves = lifts.flatMap((lift, side) => {
    const way = side ? -1 : 1;
    return [
      svg("path", { d: `M0 ${2 * way}V${0.6 * way}H3.2M-1 ${1.1 * way}h0.2m0.6 0h0.2` }),
      disc(`M-0.87 ${1.1 * way - 0.1 - 0.3 * lift}h0.74`, lift),
    ];
  });
  return {
    shapes: [
      svg("path", { d: `M-1 -2h1V-0.6H${piston - 0.4}v1.2H0V2h-1z`, class: "liquid" }),
      svg("rect", { x: piston - 0.4, y: -0.6, width: 0.6, height: 1.2, class: "piston" }),
      svg("path", { d: "M-1 -2V2" }),
      ...valves,
    ],
    labels: [label(0.2, 1.4, "suction", lifts[0]), label(0.2, -1.4, "delivery", lifts[1])],
  };
}

/** Of a lift pump. It is stood upright, so its labels are placed as they are seen. */
function barrel(bucket, [foot, own]) {
  return {
    shapes: [
      svg("path", { d: "M-1.2 -0.4h1V-0.9H4.2V2H3.7V0.9H-0.2V0.4h-1z", class: "liquid" }),
      svg("path", { d: "M-1.2 -0.4h1V-0.9H4.5M-1.2 0.4h1V0.9H3.7V2M4.2 2V0.9h0.3" }),
      ...[-0.9, 0.4].map((y) => svg("rect", { x: bucket - 0.3, y, width: 0.4, height: 0.5, class: "piston" })),
      disc(`M${-0.1 + 0.3 * foot} -0.55v1.1`, foot),
      disc(`M${bucket + 0.2 + 0.3 * own} -0.55v1.1`, own),
    ],
    labels: [label(1.2, 0.3, "foot", foot), label(1.2, -bucket, "bucket", own)],
  };
}

/** `start` is where the rod's end is when the piston is at the head end. With lost motion, it leaves the plunger. */
function crank({ rod, has_lost_motion }, angle, start, end) {
  const centre = start + 1 + rod;
  const pin = around(centre, 1, angle);
  const wrist = has_lost_motion ? Math.max(end, pin[0] - rod) : end;
  const shapes = [
    svg("circle", { cx: centre, r: 1, class: "orbit" }),
    svg("path", { d: `M${centre} 0L${pin}L${wrist} 0${has_lost_motion ? "m0 -0.35v0.7" : ""}`, class: "rod" }),
  ];
  return { shapes, centre, radius: 1 };
}

/** Its outline is the one that gives this travel to a follower with a knife's edge. */
function cam({ travel, stroke }, angle, start) {
  const radius = BASE_CIRCLE + 2;
  const centre = start + radius;
  const points = travel.map((one, at) => around(centre, radius - 2 * one / stroke, angle - at)).join(" ");
  return { shapes: [svg("polygon", { points, class: "cam" }), svg("circle", { cx: centre, r: 0.2 })], centre, radius };
}

export function drawMachine(element, turn, angle) {
  const { is_lift, is_cam, has_lost_motion } = turn;
  const piston = HEAD_END + 2 * turn.travel[angle] / turn.stroke;
  // The piston's own rod keeps the drive clear of the cylinder.
  const reach = is_lift ? 3 : is_cam ? 2.8 : has_lost_motion ? 0.7 : 0;
  const body = (is_lift ? barrel : cylinder)(piston, turn.lifts.map((lifts) => lifts[angle]));
  const drive = (is_cam ? cam : crank)(turn, angle, HEAD_END + reach, piston + reach);
  const [far, half] = [drive.centre + drive.radius + 0.3, Math.max(drive.radius + 0.1, 2.3)];
  const length = far + 1.3;
  element.setAttribute("viewBox", is_lift ? [-half, -far, half + 7, length] : [-1.3, -half, length, 2 * half]);
  element.style.fontSize = `${length * (is_lift ? 0.05 : 0.037)}px`;
  const rod = svg("path", { d: `M${piston} 0h${reach}`, class: "rod" });
  const shapes = svg("g", { transform: is_lift ? "rotate(-90)" : "" }, ...body.shapes, rod, ...drive.shapes);
  element.replaceChildren(shapes, ...body.labels);
}
