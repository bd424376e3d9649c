// What the visitor has chosen, prefers and looks at. All of it stands in the address.

import { redraw } from "./dom.js";

const EMPTY = { tab: "choose", choices: [], edits: {}, views: {} };
const undoable = [];

export const state = {};
/** What is open for the moment, and not worth an address. */
export const passing = {};

function read() {
  const parts = new URLSearchParams(location.hash.slice(1));
  Object.assign(state, EMPTY, { isBroken: false });
  try {
    for (const key of Object.keys(EMPTY).filter((key) => parts.has(key))) {
      state[key] = key === "tab" ? parts.get(key) : JSON.parse(parts.get(key));
    }
  } catch {
    state.isBroken = true;
  }
}

export function address(changes) {
  const next = { ...state, ...changes };
  const parts = new URLSearchParams();
  for (const [key, empty] of Object.entries(EMPTY)) {
    const text = JSON.stringify(next[key]);
    if (text !== JSON.stringify(empty)) parts.set(key, key === "tab" ? next.tab : text);
  }
  return `#${parts}`;
}

function go(changes) {
  if (address(changes) !== (location.hash || "#")) history.pushState(null, "", address(changes));
  arrive();
}

function arrive() {
  read();
  for (const key of Object.keys(passing)) delete passing[key];
  redraw();
}

/** Change the choices or the edits, as a step that can be undone. */
export function change(changes) {
  undoable.push({ choices: state.choices, edits: state.edits });
  go(changes);
}

/** Put in the state for another model. Views and earlier steps go by the places of the old one. */
export function carryOver(choices, edits) {
  undoable.length = 0;
  history.replaceState(null, "", address({ choices, edits, views: {} }));
  arrive();
}

export const canUndo = () => undoable.length > 0;
export const undo = () => go(undoable.pop());
export const startOver = () => change(EMPTY);

export function pass(changes) {
  Object.assign(passing, changes);
  redraw();
}

/** Return the search, page and so on of one part of the page, and a way to change them. */
export function view(name) {
  const set = (changes) => {
    const entries = Object.entries({ ...state.views[name], page: 0, ...changes });
    const own = Object.fromEntries(entries.filter(([, value]) => value));
    state.views = { ...state.views, [name]: own };
    if (!Object.keys(own).length) delete state.views[name];
    history.replaceState(null, "", address({}));
    redraw();
  };
  return { search: "", page: 0, ...state.views[name], set };
}

const slot = (choice) => JSON.stringify([choice.list, choice.name, choice.sign]);
export const chosenLike = (choice) => state.choices.find((each) => slot(each) === slot(choice));
export const isChosen = (choice) => JSON.stringify(chosenLike(choice)) === JSON.stringify(choice);

/** Add choices in the place of their rivals, and take back those with the numbers in `without`. */
export function choose(added, without = []) {
  const slots = new Set(added.map(slot));
  const kept = state.choices.filter((each, at) => !slots.has(slot(each)) && !without.includes(at));
  change({ choices: [...kept, ...added] });
}

export function takeBack(choice) {
  change({ choices: state.choices.filter((each) => slot(each) !== slot(choice)) });
}

addEventListener("popstate", arrive);
read();
