"""The page from a click to its update, and the server under many clients."""

import argparse
import json
import shutil
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from random import Random
from statistics import median

import psutil
from playwright.sync_api import sync_playwright

import pyasp_pref as pp
from benchmarks.common import print_header, print_row, shared
from tests.web.serving import QUIET_CHROMIUM, post, started

MODELS = ["cases/renault-big", "quantities/richmond", "cases/linux", "quantities/pc-build"]
TIMED_CLICK = """async (button) => {
  const page = document.getElementById("page"), start = performance.now();
  const painted = async (test) => {
    do await new Promise(requestAnimationFrame); while (!test());
    return (performance.now() - start) / 1000;
  };
  button.click();
  const best = await painted(() => page.querySelector("aside").ariaBusy === "false");
  return [best, await painted(() => page.dataset.busy === "false")];
}"""


def clicks(options):
    """Click values that are possible but not recommended, on one page after another."""
    print_header("model", "clicks", "best, median (s)", "most", "all marks, median (s)", "most")
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)
        for name in MODELS:
            with started(shared() / f"{name}.pref") as (_, port):
                page = browser.new_page()
                page.goto(f"http://127.0.0.1:{port}/")
                best, marks = zip(*islice(_timed_clicks(page), options.clicks), strict=True)
                figures = (figure(times) for times in (best, marks) for figure in (median, max))
                print_row(name.partition("/")[2], len(best), *map(float, figures))


def _timed_clicks(page):
    rng = Random(0)
    while True:
        page.wait_for_selector("#page[data-busy=false]")
        offers = page.locator(".offer[data-state=open]").all()
        following = page.locator("[aria-label^=Next]:not([aria-disabled])").all()
        if offers and (not following or rng.random() < 0.7):
            yield rng.choice(offers).evaluate(TIMED_CLICK)
        else:
            (rng.choice(following) if following else page.get_by_text("Start over")).click()


def _request(rng, solver):
    """Return a route, a body, and a test of the answer's status and data."""
    picked = rng.sample(solver.problem.variables, 3)
    first, second, third = ({v.name: rng.choice(v.values)} for v in picked)
    kind = rng.choice(["solve", "few", "preferences", "possible", "why-not", "bad"])
    if kind == "bad":
        bodies = [b"{", {"k": 10**6}, {"given": {"no such": 1}}, {"require": "(("}, {"givn": first}]
        return "solve", rng.choice(bodies), lambda status, data: status == 400 and data["fix"]
    if kind == "possible":
        expected = {x: list(values) for x, values in solver.possible(first).items()}
        return kind, {"given": first}, lambda _, data: data["possible"] == expected
    if kind == "why-not":
        wish = first | second | third
        told = json.loads(json.dumps(solver.why_not(wish).to_dict()))
        return kind, {"wish": wish}, lambda _, data: _gist(data) == _gist(told)
    body = {"given": first, "require": str(~picked[1].equals(*second.values()))}
    if kind == "preferences":  # the other variables are then free
        name = picked[2].name
        body["preferences"] = str(pp.prefer(picked[2], [third[name], ...]))
        values = [best[name] for best in [solver.solve(**body)] if best]
        return "solve", body, lambda _, data: [o[name] for o in data["outcomes"]] == values
    k = 3 if kind == "few" else 1
    outcomes = list(map(dict, islice(solver.ranked(**body), k)))
    return "solve", body | {"k": k}, lambda _, data: data["outcomes"] == outcomes


def _gist(reason):
    """Leave out which of several minimal conflicts is told."""
    loss = reason["loss"] or {}
    return reason["feasible"], *(loss.get(key) for key in ("best", "winner", "variable"))


def load(options):
    """Send mixed requests from eight clients, and compare each answer with the library's."""
    print_header("model", "requests", "wrong", "per second", "MB after each quarter")
    for name in ("renault-big", "automotive01"):
        path, rng = shared() / "cases" / f"{name}.pref", Random(0)
        solver = pp.Solver(pp.load(path))
        requests = [_request(rng, solver) for _ in range(options.requests)]
        with started(path) as (process, port), ThreadPoolExecutor(8) as clients:

            def is_wrong(request, port=port):
                answer = post(port, f"/api/{request[0]}", request[1])
                return not request[2](answer.status, answer.data)

            wrong, sizes, start = 0, [], time.perf_counter()
            for quarter in range(4):
                wrong += sum(clients.map(is_wrong, requests[quarter::4]))
                sizes.append(str(psutil.Process(process.pid).memory_info().rss >> 20))
            rate = len(requests) / (time.perf_counter() - start)
        print_row(name, len(requests), wrong, rate, ", ".join(sizes))
        if wrong:
            sys.exit("the answers differ")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["clicks", "load"])
    parser.add_argument("--clicks", type=int, default=30)
    parser.add_argument("--requests", type=int, default=2000)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", pp.PrefWarning)
    {"clicks": clicks, "load": load}[arguments.what](arguments)
