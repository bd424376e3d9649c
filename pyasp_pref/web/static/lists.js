// A catalogue as a list of products, with search, order, filters and pages.

import { h } from "./dom.js";
import { limitBox } from "./limits.js";
import { columnName, grouped, model, plural, spelled, variable } from "./model.js";
import { offer, statesOf } from "./offers.js";
import { ask } from "./server.js";
import { choose, chosenLike, state, takeBack, view } from "./state.js";
import { button, card, hint, pager, searchBox, select } from "./widgets.js";

const MOST_FACTS = 12;
const MOST_ROWS = 50;
const FEW_VALUES = 40;

export const lists = (best) => model.lists.map((list, number) => productList(list, number, best));

function productList(list, number, best) {
  const own = view(`list ${number}`);
  const size = Number(own.size ?? (model.lists.length > 1 ? 6 : 10));
  const isOpenAtFirst = model.lists.length === 1 && !model.options.length;
  const isOpen = isOpenAtFirst !== Boolean(own.open);
  const filters = state.choices.filter((choice) => list.columns.includes(choice.name));
  const { search, page, sort, by } = own;
  const question = { list: number, size, search, page, sort, by, choices: filters };
  const { data, isFresh } = ask(`list ${number}`, "rows", question);
  const bestKey = JSON.stringify(best?.keys[number]);
  const rows = data ? [...data.rows] : [];
  if (best && !search && !rows.some((row) => JSON.stringify(row.key) === bestKey)) {
    const cells = list.columns.map((name) => best.outcome[variable(name).at]);
    rows.push({ cells, key: best.keys[number] }); // last, so that no row moves under the pointer
  }
  const group = rows.map((row) => ({ list: number, cells: row.key }));
  const marks = data
    ? statesOf("rows", group, (each) => JSON.stringify(each.cells) === bestKey)
    : [];
  const filtering = filters.length ? `Filters (${filters.length})` : "Filters";
  return card(
    `list ${number}`,
    list.title,
    [
      searchBox(`Search ${list.title}`, search, (text) => own.set({ search: text })),
      sorter(list, own),
      button(filtering, () => own.set({ page, open: !own.open }), { "aria-expanded": isOpen }),
    ],
    isOpen &&
      h(
        "div.filters",
        { key: "filters" },
        list.columns.map((name) => filter(list, name)),
      ),
    h(
      "div.products",
      { key: "products", role: "group", "aria-label": list.title, "aria-busy": !isFresh },
      marks.map((mark, at) => [
        at === data.rows.length && h("p.hint", { key: "apart" }, "In your best choice:"),
        offer(group[at], mark, product(list, rows[at], [sort, ...filters.map(({ name }) => name)])),
      ]),
    ),
    data?.total === 0 && hint("No product matches."),
    filters.length > 0 &&
      data?.fitting < data?.total &&
      hint(
        `${grouped(data.fitting)} of ${plural(data.total, "product")} pass the filters, and come first.`,
      ),
    h(
      "div.foot",
      { key: "foot" },
      data?.total > size &&
        size < MOST_ROWS &&
        button("Show more rows", () => own.set({ size: Math.min(3 * size, MOST_ROWS) }), {
          class: "quiet",
        }),
      data && pager(`of ${list.title}`, data.page, size, data.total, own),
    ),
  );
}

function product(list, { cells, key }, wanted) {
  const others = list.columns.filter((name) => !list.naming.includes(name));
  const telling = new Set([...wanted, ...list.used, ...Object.keys(key), ...others]);
  const cell = (name) => cells[list.columns.indexOf(name)];
  const facts = [...telling].filter((name) => others.includes(name) && cell(name).trim());
  const fact = (name) => h("span", {}, `${columnName(list, name)} `, h("b", {}, cell(name)), " ");
  return [
    list.naming.length > 0 && h("span.title", {}, list.naming.map(cell).join(" · "), " "),
    h("span.facts", {}, facts.filter((name, at) => at < MOST_FACTS || name in key).map(fact)),
  ];
}

function sorter(list, own) {
  const numeric = list.columns.filter((name) => variable(name).stops);
  const orders = numeric.flatMap((sort) => ["lowest", "highest"].map((by) => ({ sort, by })));
  const words = orders.map(({ sort, by }, at) => [at, `${columnName(list, sort)}, ${by} first`]);
  const at = orders.findIndex(({ sort, by }) => sort === own.sort && by === own.by);
  const set = (picked) => own.set(orders[picked] ?? { sort: null, by: null });
  return (
    orders.length > 0 && select(`Order of ${list.title}`, [[-1, "As listed"], ...words], at, set)
  );
}

function filter(list, name) {
  const { stops, values, at } = variable(name);
  const box = (sign, placeholder) =>
    limitBox({ name, sign }, { placeholder, list: stops || values ? `values-${at}` : null });
  const isFew = !stops && values?.length <= FEW_VALUES;
  const menu = () => {
    const set = (at) => (at < 0 ? takeBack({ name }) : choose([{ name, value: values[at] }]));
    const words = [[-1, "any"], ...values.map((value, at) => [at, spelled(name, value)])];
    return select(`${name.trim()} is`, words, values.indexOf(chosenLike({ name })?.value), set);
  };
  const known = stops?.map(([bound]) => bound) ?? values ?? [];
  const controls = stops
    ? [box(">=", "at least"), box("<=", "at most")]
    : isFew
      ? menu()
      : box("contains", "has the words…");
  const suggested = h(
    "datalist",
    { id: `values-${at}` },
    known.map((value) => h("option", { value })),
  );
  return h("div.filter", {}, h("span", {}, columnName(list, name)), controls, !isFew && suggested);
}
