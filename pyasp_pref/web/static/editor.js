// @ts-check
// Puts an edit into the address once the server has accepted it.
// An edit is worked out when its turn comes, from the table as the edits before it have left it.

import { fetched } from "./server.js";
import { change, inTurn, pass, state } from "./state.js";

/** The tables of the latest edit, which may not be drawn yet. */
let latest = { edits: "", tables: /** @type {Line[]} */ ([]) };

export class Editor {
  /** @param {object} question the request for the tables in view @param {{path: object}} answer */
  constructor(question, { path }) {
    this.question = question;
    this.start = Object.keys(path).length ? { path } : {};
  }

  /** @param {object} changes */
  set(changes) {
    return this.#attempt(() => changes);
  }

  /**
   * Add a step on a line. Resolve to false if it is not made.
   * @template {{name: string, branch: number}} Shown
   * @param {Shown} line @param {(now: Shown | Line) => object} make
   */
  step(line, make) {
    const { name, branch } = line;
    return this.#attempt(() => {
      const tables = latest.edits === JSON.stringify(state.edits) ? latest.tables : [];
      const now = tables.find((each) => each.name === name && each.branch === branch) ?? line;
      const step = { name, ...(branch > 0 && { branch }), ...make(now) };
      const steps = [...(state.edits.steps ?? [])];
      if ("row" in step && target(steps.at(-1) ?? {}) === target(step)) steps.pop();
      return { steps: [...steps, step] };
    });
  }

  /** @param {() => object} changes */
  #attempt(changes) {
    return inTurn(async (isOff) => {
      const before = JSON.stringify(state.edits);
      const edits = { ...this.start, ...state.edits, ...changes() };
      const { data, error } = await fetched("priorities", { ...this.question, edits });
      if (isOff() || JSON.stringify(state.edits) !== before) return false;
      if (error) {
        pass({ refusal: { ...error, error: `Your priorities are not changed: ${error.error}` } });
        return false;
      }
      latest = { edits: JSON.stringify(edits), tables: data.tables };
      change({ edits });
      return true;
    });
  }
}

/** A step on a row outdates one with the same target. @param {Record<string, unknown>} step */
const target = (step) => JSON.stringify([step.name, step.branch, step.row, Object.keys(step)]);
