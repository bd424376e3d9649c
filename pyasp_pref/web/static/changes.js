// Loads the model again when the server has another, and keeps the choices that still apply.

import { redraw } from "./dom.js";
import { adopt, describe } from "./model.js";
import { fetched, forgetAnswers } from "./server.js";
import { carryOver, startWith, state } from "./state.js";

const OTHERS = { path: "the branch of your priorities", ranked: "how your priorities combine" };

/** `isDue` while the model loads, and then the `news` for the visitor. */
export const reloading = { isDue: false, news: null };

/** If this fails, the page stays as it is, with the refusal that led here. */
export async function catchUp(hasChanged) {
  if (reloading.isDue) return;
  reloading.isDue = true;
  const { data: described } = await fetched("model");
  while (described) {
    const { choices, edits } = state;
    const { data } = await fetched("carry", { choices, edits, fingerprint: described.fingerprint });
    if (choices !== state.choices) continue; // the visitor has moved on
    if (!data) break;
    const dropped = new Set([
      ...data.dropped.choices.map((at) => describe(choices[at])),
      ...data.dropped.steps.map((at) => `your priority on ${edits.steps[at].name}`),
      ...data.dropped.others.map((key) => OTHERS[key]),
    ]);
    reloading.news = { hasChanged, dropped: [...dropped] };
    adopt(described);
    startWith(described.limits);
    forgetAnswers();
    reloading.isDue = false;
    return carryOver(data.choices, data.edits);
  }
  reloading.isDue = false;
  redraw();
}

export function dismissNews() {
  reloading.news = null;
  redraw();
}

addEventListener("outdated", () => catchUp(true));
