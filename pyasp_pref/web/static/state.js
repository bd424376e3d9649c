// What the visitor has chosen, prefers and looks at. All of it stands in the address.

import { redraw } from "./dom.js";
import { arrivedAt, stayAt, stepTo, undo, undone } from "./steps.js";

const EMPTY = { tab: "choose", choices: [], edits: {}, views: {} };
let waiting = Promise.resolve();
let jobs = 0;
let journeys = 0;

/** @type {any} */
export const state = {};
/**
 * What is open for the moment, and not worth an address.
 * @type {any}
 */
export const passing = {};
const LASTING = ["isOpen", "showsAll"];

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

/** Give every visitor some choices to begin with. */
export function startWith(choices) {
  EMPTY.choices = choices;
  read();
  arrivedAt(substance());
}

const substance = () => JSON.stringify([state.choices, state.edits]);

export const isUntouched = () => substance() === JSON.stringify([EMPTY.choices, {}]);

function arrive() {
  const { tab, views } = state;
  read();
  if (arrivedAt(substance())) {
    stayAt(address({ tab, views })); // Undo leaves the visitor where they are
    read();
    undone();
  }
  for (const key of Object.keys(passing)) if (!LASTING.includes(key)) delete passing[key];
  redraw();
}

/** Change the choices or the edits, as a step that can be undone. See `stepTo` for `run`. */
export function change(changes, run) {
  if (state.isBroken || address(changes) !== address({})) stepTo(address(changes), run);
  arrive();
}

/**
 * Make a change that needs the server's word, once those before it are made, so that it builds on
 * them. `job` gets a test of whether the visitor has gone back meanwhile, which calls it off.
 * @param {(isOff: () => boolean) => Promise<unknown>} job
 */
export function inTurn(job) {
  const journey = journeys;
  const isOff = () => journey !== journeys;
  jobs += 1;
  redraw();
  const done = waiting.then(() => !isOff() && job(isOff));
  waiting = done.catch(reportError).then(() => {
    jobs -= 1;
    redraw();
  });
  return done;
}

export const isWaiting = () => jobs > 0;

/** Put in the state for another model. Views and earlier steps go by the places of the old one. */
export function carryOver(choices, edits) {
  journeys += 1;
  stayAt(address({ choices, edits, views: {} }), 0);
  arrive();
}

export const startOver = () => change(EMPTY);

export function pass(changes) {
  Object.assign(passing, changes);
  redraw();
}

/**
 * Return the search, page and so on of one part of the page, and a way to change them.
 * A change that `isStep` is one that Back takes back.
 * @returns {any}
 */
export function view(name) {
  const set = (changes, isStep = false) => {
    const entries = Object.entries({ ...state.views[name], page: 0, ...changes });
    const own = Object.fromEntries(entries.filter(([, value]) => value));
    state.views = { ...state.views, [name]: own };
    if (!Object.keys(own).length) delete state.views[name];
    (isStep ? stepTo : stayAt)(address({}));
    arrivedAt(substance());
    redraw();
  };
  return { search: "", page: 0, ...state.views[name], set };
}

const slot = (choice) => JSON.stringify([choice.list, choice.name, choice.sign]);
export const chosenLike = (choice) => state.choices.find((each) => slot(each) === slot(choice));
export const isChosen = (choice) => JSON.stringify(chosenLike(choice)) === JSON.stringify(choice);

/** Add choices in the place of their rivals, and take back those with the numbers in `without`. */
export function choose(added, without = [], run = undefined) {
  const slots = new Set(added.map(slot));
  const kept = state.choices.filter((each, at) => !slots.has(slot(each)) && !without.includes(at));
  change({ choices: [...kept, ...added] }, run);
}

export function takeBack(choice, run = undefined) {
  change({ choices: state.choices.filter((each) => slot(each) !== slot(choice)) }, run);
}

addEventListener("keydown", (event) => {
  const isTyping = event.target.matches?.("[type=search], [data-typed]");
  const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
  if (!isUndo || isTyping) return;
  event.preventDefault();
  undo();
});
addEventListener("popstate", () => {
  if (history.state !== null) journeys += 1; // a link to another tab calls nothing off
  arrive();
});
read();
