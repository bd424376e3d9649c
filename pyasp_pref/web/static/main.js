// The frame of the page. Every change draws all of it again, from the address and the answers.

import { dismissNews, reloading } from "./changes.js";
import { compare } from "./compare.js";
import { h, render } from "./dom.js";
import { limits } from "./limits.js";
import { lists } from "./lists.js";
import { adopt, model } from "./model.js";
import { askForMarks, forgetOffers, legend } from "./offers.js";
import { options } from "./options.js";
import { priorities } from "./priorities.js";
import { whyDialog } from "./reasons.js";
import { ask, fetched, settle } from "./server.js";
import { address, passing, state } from "./state.js";
import { summary } from "./summary.js";
import { button, hint, trouble } from "./widgets.js";

const root = document.getElementById("page");
const TABS = new Map([
  ["choose", ["Choose", choices]],
  ["priorities", ["Priorities", (best) => priorities(best.data?.outcome)]],
  ["compare", ["Compare", compare]],
]);
const FOREIGN = {
  error: "This address does not fit the model",
  fix: "start over",
  code: 400,
  isUnreadable: true,
};

function choices({ data }) {
  return [legend(), limits(data?.outcome), lists(data?.outcome && data), options(data?.outcome)];
}

function content() {
  const best = ask("best", "best", { choices: state.choices, edits: state.edits });
  const [, tab] = TABS.get(state.tab);
  forgetOffers();
  let parts = tab(best);
  const { hasNews, failure } = askForMarks(best);
  if (hasNews) parts = tab(best);
  const link = ([key, [title]]) =>
    h(
      "a",
      { href: address({ tab: key }), "aria-current": key === state.tab ? "page" : null },
      title,
    );
  return [
    h(
      "header",
      {},
      h(
        "div",
        {},
        h("h1", {}, model.title),
        h("nav", { "aria-label": "Steps" }, [...TABS].map(link)),
      ),
    ),
    h(
      "div.columns",
      {},
      h("main", { tabindex: -1 }, news(), !best.error && failure && trouble(failure), parts),
      summary(best),
    ),
    passing.wish && whyDialog(passing.wish),
  ];
}

function news() {
  if (!reloading.news) return null;
  const { hasChanged, dropped } = reloading.news;
  const items = dropped.map((text) => h("li", {}, text));
  return h(
    "div.news",
    { role: "alert", key: "news" },
    hasChanged && h("p", {}, h("strong", {}, "The model has changed, and is loaded anew.")),
    dropped.length
      ? [h("p", {}, "What no longer applies was dropped:"), h("ul", {}, items)]
      : h("p", {}, "Nothing of yours was dropped."),
    button("Dismiss", dismissNews),
  );
}

function alone(part) {
  return h("div.columns", { key: "alone" }, h("main", {}, part));
}

function draw() {
  if (reloading.isDue) {
    root.dataset.busy = true;
    return render(root, alone(hint("Loading the model…")));
  }
  document.title = model.title;
  let parts;
  try {
    parts = state.isBroken ? alone(trouble(FOREIGN)) : content();
  } catch (error) {
    console.error(error);
    parts = alone(trouble(FOREIGN));
  }
  root.dataset.busy = settle() || Boolean(passing.isChecking);
  render(root, parts);
}

const { data, error } = await fetched("model");
if (error) {
  render(root, alone(trouble(error)));
  addEventListener("redraw", () => location.reload());
} else {
  adopt(data);
  addEventListener("redraw", draw);
  draw();
}
