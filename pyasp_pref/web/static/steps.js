// @ts-check
// The browser's history is the only list of steps, so that Undo, Back and reload agree.
// Each entry knows how far back the last one with other choices or edits lies.

/** @type {{substance: string, back: number} | null} */
let here = null;
/** @type {{name: string, time: number} | null} */
let run = null;
let undosDue = 0;
const RUN_ENDS_AFTER = 700;

/**
 * Take note of the entry that has been reached. Tell whether Undo has led here.
 * @param {string} substance its choices and edits
 */
export function arrivedAt(substance) {
  if (history.state === null) {
    const isStep = here !== null && here.substance !== substance;
    history.replaceState({ back: isStep ? 1 : here?.back ? here.back + 1 : 0 }, "");
  }
  here = { substance, back: history.state.back };
  return undosDue > 0;
}

/**
 * Go to a new entry. Quick changes with the same `name`, as by a key that is held, are one step.
 * @param {string} address @param {string} [name]
 */
export function stepTo(address, name) {
  const isSame = name && run?.name === name && performance.now() - run.time < RUN_ENDS_AFTER;
  run = name ? { name, time: performance.now() } : null;
  if (isSame) stayAt(address);
  else history.pushState(null, "", address);
}

/** Change the address of this entry. @param {string} address */
export const stayAt = (address, back = here?.back ?? 0) =>
  history.replaceState({ back }, "", address);

export function canUndo() {
  // A browser forgets its oldest entries, and only some say how many are left.
  const before = Reflect.get(globalThis, "navigation")?.currentEntry?.index ?? history.length - 1;
  return here !== null && here.back > 0 && here.back <= before;
}

export function undo() {
  run = null;
  if (canUndo() && ++undosDue === 1) history.go(-(here?.back ?? 0));
}

/** A browser goes back once at a time, so an Undo that came meanwhile has waited. */
export function undone() {
  undosDue = canUndo() ? undosDue - 1 : 0;
  if (undosDue) history.go(-(here?.back ?? 0));
}
