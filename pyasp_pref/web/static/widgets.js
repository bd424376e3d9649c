// Small parts that several views share.

import { catchUp } from "./changes.js";
import { h } from "./dom.js";
import { grouped } from "./model.js";
import { askAgain } from "./server.js";
import { startOver } from "./state.js";

/** A button. One that is `off` does nothing, but keeps the focus if it has it. */
export function button(content, action, { off, label, ...props } = {}) {
  const named = { "aria-label": label, title: label, "aria-disabled": off ? true : null };
  return h("button", { type: "button", onclick: off ? null : action, ...named, ...props }, content);
}

export function select(label, options, value, action) {
  const props = { "aria-label": label, value, onchange: (event) => action(event.target.value) };
  return h(
    "select",
    props,
    options.map(([each, text]) => h("option", { value: each }, text)),
  );
}

export function searchBox(label, value, action) {
  const oninput = (event) => action(event.target.value);
  return h("input.search", {
    type: "search",
    "aria-label": label,
    placeholder: label,
    value,
    oninput,
  });
}

export function card(key, title, tools, ...content) {
  const head = h("div.head", {}, h("h2", {}, title), h("div.tools", {}, tools));
  return h("section.card", { key }, head, content);
}

/** Return the page that there is, for one that an address asks for. */
export function lastPage(page, size, total) {
  return Math.max(0, Math.min(page, Math.ceil(total / size) - 1));
}

export function pager(what, page, size, total, { set }) {
  if (total <= size) return null;
  const last = Math.min(total, (page + 1) * size);
  const turn = (sign, word, to, off) =>
    button(sign, () => set({ page: to }), { label: `${word} ${what}`, off, class: "square" });
  return h(
    "div.pager",
    { key: "pager" },
    turn("‹", "Previous", page - 1, page === 0),
    h("span", {}, `${grouped(page * size + 1)}–${grouped(last)} of ${grouped(total)}`),
    turn("›", "Next", page + 1, last === total),
  );
}

export const hint = (...content) => h("p.hint", {}, content);
export const hidden = (text) => h("span.hidden", {}, text);

export function trouble({ error, fix, code, isUnreadable }, withWayOut = true) {
  const waysOut =
    code === 400
      ? [
          !isUnreadable && button("Keep what still applies", () => catchUp(false)),
          button("Start over", startOver),
        ]
      : button("Try again", askAgain);
  return h(
    "div.trouble",
    { role: "alert", key: "trouble" },
    h("p", {}, h("strong", {}, `${error}.`)),
    h("p", {}, `What to do: ${fix}.`),
    withWayOut && h("div.tools", {}, waysOut),
  );
}
