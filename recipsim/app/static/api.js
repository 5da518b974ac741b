// Requests to the server. In each lane only the newest counts, and the answer to any other is thrown away.

import { state } from "./store.js";

const LOOK = 250; // milliseconds
const page = crypto.randomUUID();
const newest = new Map();
const waitingSince = new Map();
const listeners = [];
let count = 0;

/** The lists that the page is built from. */
export const start = await (await fetch("api/start")).json();

export const GONE = { error: { words: "The app does not answer. Is recipsim app still running?", key: "" } };

async function post(path, body) {
  try {
    const response = await fetch(`api/${path}`, { method: "POST", body });
    const isFile = response.ok && path.startsWith("download/");
    return isFile ? { file: await response.blob() } : await response.json();
  } catch {
    return GONE;
  }
}

/** With the key of an earlier upload, it is kept `beside` that one. */
export const upload = (file, beside = "") => post(`upload?${new URLSearchParams({ name: file.name, beside })}`, file);

export const forget = (upload) => upload && post(`upload/forget?${new URLSearchParams({ upload })}`);

/** The answer, or null if a newer request has taken its place. */
export async function ask(lane, options = {}, instead = {}) {
  const number = ++count;
  if (!newest.has(lane)) waitingSince.set(lane, performance.now());
  newest.set(lane, number);
  const { document, changes, units, figures } = { ...state, ...instead };
  const answer = await post(
    lane,
    JSON.stringify({ page, number, document: document ?? {}, changes, units, figures, options }),
  );
  if (newest.get(lane) !== number) return null;
  newest.delete(lane);
  if (!newest.size) listeners.forEach((listen) => listen({ progress: {}, lanes: [] }));
  return answer.is_dropped ? null : answer;
}

export function cancel(lane) {
  if (newest.delete(lane)) post(`cancel/${lane}`, JSON.stringify({ page, number: ++count }));
  if (!newest.size) listeners.forEach((listen) => listen({ progress: {}, lanes: [] }));
}

export const onStatus = (listen) => listeners.push(listen);

setInterval(async () => {
  // Only a long wait is worth a word. It goes on while one request takes the place of another, as in a drag.
  const lanes = [...newest.keys()].filter((lane) => performance.now() - waitingSince.get(lane) > LOOK);
  const status = lanes.length ? await fetch(`api/status?page=${page}`).then((one) => one.json()).catch(() => ({})) : {};
  listeners.forEach((listen) => listen({ progress: {}, ...status, lanes: lanes.filter((lane) => newest.has(lane)) }));
}, LOOK);
