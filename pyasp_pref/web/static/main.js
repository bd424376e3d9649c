// The frame of the page. Every change draws all of it again, from the address and the answers.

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
import { trouble } from "./widgets.js";

const root = document.getElementById("page");
const TABS = new Map([
  ["choose", ["Choose", choices]],
  ["priorities", ["Priorities", (best) => priorities(best.data?.outcome)]],
  ["compare", ["Compare", compare]],
]);
const FOREIGN = { error: "This address does not fit the model", fix: "start over", code: 400 };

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
      h("main", { tabindex: -1 }, !best.error && failure && trouble(failure), parts),
      summary(best),
    ),
    passing.wish && whyDialog(passing.wish),
  ];
}

function alone(error) {
  return h("div.columns", { key: "alone" }, h("main", {}, trouble(error)));
}

function draw() {
  let parts;
  try {
    parts = state.isBroken ? alone(FOREIGN) : content();
  } catch (error) {
    console.error(error);
    parts = alone(FOREIGN);
  }
  root.dataset.busy = settle() || Boolean(passing.isChecking);
  render(root, parts);
}

const { data, error } = await fetched("model");
if (error) {
  render(root, alone(error));
  addEventListener("redraw", () => location.reload());
} else {
  adopt(data);
  document.title = model.title;
  addEventListener("redraw", draw);
  draw();
}
