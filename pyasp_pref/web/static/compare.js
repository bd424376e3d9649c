// The best few side by side or, without an order of importance, the trade-offs.

import { h } from "./dom.js";
import { model, plural, productName, spelled, variable } from "./model.js";
import { plot } from "./plot.js";
import { ask } from "./server.js";
import { address, choose, state, view } from "./state.js";
import { button, card, hidden, hint, lastPage, pager, select, trouble } from "./widgets.js";

const COLUMNS = 4;
const LINES = 30;

export function compare(best) {
  if (best.data?.leading?.length === 0) {
    const link = h("a", { href: address({ tab: "priorities" }) }, "Say what you prefer");
    return card("compare", "Side by side", null, hint(link, " to see the best few."));
  }
  const { data, error, isFresh } = best.isFresh
    ? ask("compare", "compare", { choices: state.choices, edits: state.edits })
    : {};
  if (error) return trouble(error);
  if (!isFresh) return card("compare", "Side by side", null, hint("Looking for the best few…"));
  if (!data.changes.length)
    return card("compare", "Side by side", null, hint("Nothing fits your choices."));
  const own = view("compare");
  const [x, y] = [own.x ?? 1, own.y ?? 2].map((number) => data.axes[number - 1]);
  const outcomes = data.changes.map((changes, at) => ({
    at,
    changes: new Map(changes),
    keys: data.keys[at],
  }));
  if (x) outcomes.sort((a, b) => (x.numbers[a.at] ?? Infinity) - (x.numbers[b.at] ?? Infinity));
  const page = lastPage(own.page, COLUMNS, outcomes.length);
  const names = data.axes.map((axis, at) => [at + 1, axis.name]);
  const axis = (key, label, usual) =>
    select(label, names, own[key] ?? usual, (picked) => own.set({ [key]: picked }));
  const turnTo = (place) => own.set({ page: Math.floor(place / COLUMNS) });
  return card(
    "compare",
    data.ranked ? "The best, side by side" : plural(outcomes.length, "trade-off"),
    names.length > 2 && [axis("x", "Horizontal axis", 1), axis("y", "Vertical axis", 2)],
    hint(
      data.ranked
        ? "What differs from the first is marked."
        : "None is beaten by anything that fits your choices.",
      !data.complete && " There may be more: narrow your choices to see them all.",
    ),
    x && y && plot(x, y, outcomes, (place) => Math.floor(place / COLUMNS) === page, turnTo),
    pager("trade-offs", page, COLUMNS, outcomes.length, own),
    table(data, outcomes, page * COLUMNS),
  );
}

function table({ first, ranked }, outcomes, start) {
  const shown = outcomes.slice(start, start + COLUMNS);
  const valueIn = (outcome, { at }) => outcome.changes.get(at) ?? first[at];
  const cellsOf = (each) => shown.map((outcome) => spelled(each.name, valueIn(outcome, each)));
  const plain = (each) => [each.name, cellsOf(each)];
  const differs = ([, cells]) => cells.some((cell) => cell !== cells[0]);
  const ofList = (list, at) => [
    ...(list.naming.length
      ? [[list.title, shown.map(({ keys }) => productName(list, keys[at]))]]
      : []),
    ...list.columns
      .filter((name) => !list.naming.includes(name))
      .filter(
        (name) => list.used.includes(name) || shown.some((outcome) => name in outcome.keys[at]),
      )
      .map((name) => plain(variable(name)))
      .filter((line) => !list.naming.length || differs(line)),
  ];
  const options = model.options.map(plain);
  const varying = options.length <= LINES / 2 ? options : options.filter(differs);
  const lines = [...model.quantities.map(plain), ...model.lists.flatMap(ofList), ...varying];
  const own = view("differences");
  const page = lastPage(own.page, LINES, lines.length);
  const cell = (text, _, cells) =>
    h("td", {}, text === cells[0] ? text : h("mark", {}, text, hidden(" (differs)")));
  const title = (at) => (ranked && !at ? "Best" : `No. ${start + at + 1}`);
  const take = (outcome) => {
    const changed = new Set(outcomes.flatMap((each) => [...each.changes.keys()]));
    const values = model.options.filter((each) => changed.has(each.at));
    choose([
      ...outcome.keys.map((cells, list) => ({ list, cells })),
      ...values.map((each) => ({ name: each.name, value: valueIn(outcome, each) })),
    ]);
  };
  const taker = (outcome, at) =>
    h(
      "td",
      {},
      button("Choose", () => take(outcome), { label: `Choose ${title(at)}` }),
    );
  return h(
    "div",
    { key: "table" },
    h(
      "div.scroller",
      { tabindex: 0, role: "group", "aria-label": "Comparison" },
      h(
        "table",
        {},
        h(
          "thead",
          {},
          h(
            "tr",
            {},
            h("td"),
            shown.map((_, at) => h("th", { scope: "col" }, title(at))),
          ),
        ),
        h(
          "tbody",
          {},
          lines
            .slice(page * LINES, (page + 1) * LINES)
            .map(([name, cells]) => h("tr", {}, h("th", { scope: "row" }, name), cells.map(cell))),
          outcomes.length > 1 && h("tr", {}, h("td"), shown.map(taker)),
        ),
      ),
    ),
    pager("lines", page, LINES, lines.length, own),
    shown.length > 1 &&
      varying.length < options.length &&
      hint(`They agree on ${plural(options.length - varying.length, "other option")}.`),
  );
}
