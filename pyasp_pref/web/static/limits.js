// Bounds on quantities, and on variables with many numbers.

import { h } from "./dom.js";
import { grouped, model, valueIn } from "./model.js";
import { choose, chosenLike, state, takeBack, view } from "./state.js";
import { card, lastPage, pager, select } from "./widgets.js";

const PAGE = 6;
const SIGNS = [
  ["<=", "at most"],
  [">=", "at least"],
];

export function limits(outcome) {
  const all = [...model.quantities, ...model.options.filter((each) => each.stops?.length > 16)];
  const bounded = model.quantities.length || model.options.length <= 24 ? all : [];
  if (!bounded.length) return null;
  const own = view("limits");
  const page = lastPage(own.page, PAGE, bounded.length);
  const rows = bounded.slice(page * PAGE, (page + 1) * PAGE).map((each) => limit(each, outcome));
  return card("limits", "Limits", null, rows, pager("limits", page, PAGE, bounded.length, own));
}

function limit(each, outcome) {
  const { name, stops } = each;
  const own = view(`limit ${each.at}`);
  const usual = each.by === "highest" ? ">=" : "<=";
  const sign = own.sign ?? state.choices.find((c) => c.name === name && c.sign)?.sign ?? usual;
  const bound = chosenLike({ name, sign })?.value;
  const loosest = sign === "<=" ? stops.length - 1 : 0;
  const place = bound === undefined ? loosest : nearestStop(stops, bound);
  const set = (value) => (value ? choose([{ name, sign, value }]) : takeBack({ name, sign }));
  const valueAt = (at) => (Number(at) === loosest ? "" : stops[at][0]);
  const words = `${name} ${new Map(SIGNS).get(sign)}`;
  const notes = (each.rules ?? []).map(
    (rule) =>
      `${rule.label ?? "the model"}: ${new Map(SIGNS).get(rule.sign)} ${grouped(rule.value)}`,
  );
  if (outcome) notes.unshift(`now ${grouped(valueIn(outcome, name))}`);
  return h(
    "div.limit",
    { key: name, role: "group", "aria-label": `Limit on ${name}` },
    h("div.name", {}, name, h("small", {}, notes.join(" · "))),
    select(`Kind of limit on ${name}`, SIGNS, sign, (picked) => own.set({ sign: picked })),
    h("input.bound", {
      "aria-label": words,
      inputmode: "decimal",
      placeholder: "any",
      value: bound ?? "",
      oninput: ({ target }) => target.setCustomValidity(""),
      onchange: ({ target }) => {
        const text = target.value.trim();
        const isPlain = /^(-?\d+(\.\d+)?)?$/.test(text) || stops.some(([stop]) => stop === text);
        target.setCustomValidity(isPlain ? "" : "Write a plain number, such as 1200 or 7.5.");
        if (target.reportValidity()) set(text);
      },
    }),
    h("input", {
      type: "range",
      "aria-label": `${words}, slider`,
      "aria-valuetext": bound ?? "any",
      max: stops.length - 1,
      value: place,
      oninput: ({ target }) => (target.previousSibling.value = valueAt(target.value)),
      onchange: ({ target }) => set(valueAt(target.value)),
    }),
  );
}

function nearestStop(stops, bound) {
  const distances = stops.map(([stop]) =>
    stop === bound ? 0 : Math.abs(stop - bound) || Infinity,
  );
  return distances.indexOf(Math.min(...distances));
}
