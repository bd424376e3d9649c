"""The page in Chromium, used as a visitor would."""

import json
import re
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright
from starlette.applications import Starlette
from starlette.routing import Mount

import pyasp_pref as pp
from pyasp_pref.web import create_app
from tests.support import INSTANCES
from tests.web.serving import QUIET_CHROMIUM, served

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DINNER = INSTANCES / "dinner.pref"
BIKE = INSTANCES / "bike"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="no Chromium on the PATH")
expect.set_options(timeout=20_000)


@pytest.fixture
def visit():
    """Open a model's page under a path of another app. No script of it may fail."""
    faults = []
    with ExitStack() as servers, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET_CHROMIUM)

        def visit(model, **options):
            app = Starlette(routes=[Mount("/shop", create_app(model))])
            page = browser.new_page(**options)
            page.on("pageerror", faults.append)
            page.on("console", lambda m: "status of 400" in m.text or faults.append(m.text))
            page.goto(f"http://127.0.0.1:{servers.enter_context(served(app))}/shop/")
            return settled(page)

        yield visit
        browser.close()
    assert not faults


def settled(page):
    expect(page.locator("#page")).to_have_attribute("data-busy", "false")
    return page


def offer(page, group, text):
    return page.get_by_role("group", name=group, exact=True).locator(".offer", has_text=text)


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def expect_best(page, *values):
    expect(page.locator(".lines dd")).to_have_text(list(values))
    settled(page)


def marks(page):
    return settled(page).locator(".offer").evaluate_all("all => all.map(o => o.dataset.state)")


def test_choosing(visit):
    page = visit(DINNER)
    expect_best(page, "fish", "rosé", "vegetable")
    offer(page, "main", "fish").click()
    assert marks(page) == [
        "chosen",
        "open",
        "ruled out",
        "forced",
        "open",
        "ruled out",
        "recommended",
    ]
    offer(page, "main", "meat").click()
    expect_best(page, "meat", "red", "fish")
    press(page, "Take back main: meat")
    expect_best(page, "fish", "rosé", "vegetable")
    press(page, "Undo")
    expect_best(page, "meat", "red", "fish")


def test_resolving_a_conflict_by_keyboard(visit):
    page = visit(DINNER)
    offer(page, "wine", "red").press("Enter")
    offer(page, "main", "fish").press("Space")
    expect(offer(settled(page), "main", "fish")).to_be_focused()
    offer(page, "soup", "fish").press("Enter")
    expect(page.locator("dialog li")).to_have_text(["main: fish", "not fish twice"])
    page.keyboard.press("Escape")
    expect(offer(page, "soup", "fish")).to_be_focused()
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Take back main: fish, and choose this").press("Enter")
    expect_best(page, "meat", "red", "fish")
    expect(page.locator(".chip")).to_have_text(["wine: red✕", "soup: fish✕"])


def test_reordering(visit):
    page = visit(DINNER)
    press(page, "Priorities", "link")
    press(page, "More important: wine")
    expect(page.get_by_role("alert")).to_contain_text("wine cannot matter more than main")
    for place in (1, 0):
        press(page, "More important: soup")
        expect(page.locator(".tables h3").nth(place)).to_have_text("soup")
    expect_best(page, "fish", "meat", "red")
    press(page, "vegetable, place 2: move forward")
    expect_best(page, "vegetable", "fish", "rosé")


@pytest.mark.filterwarnings("ignore:.*has no number")
def test_a_budget(visit):
    page, solver = visit(BIKE / "best.pref"), pp.Solver(pp.load(BIKE / "best.pref"))
    total, bound = page.locator(".totals dd").first, page.get_by_label("total at most", exact=True)
    page.get_by_label("Search frame").fill("damson")
    page.locator("[data-state='ruled out']", has_text="call us").click()
    expect(page.locator("dialog")).to_contain_text("frame.price has no number here")
    page.keyboard.press("Escape")
    bound.fill("1300")
    bound.press("Enter")
    expect(total).to_have_text(f"{solver.solve(require='total <= 1300')['total']:,}")
    bound.fill("500")
    bound.press("Enter")
    expect(page.locator("#best")).to_have_text("Nothing fits")
    least = solver.solve(preferences="prefer total: by lowest")["total"]
    press(page, f"Move the limit to {least:,}")
    expect(total).to_have_text(f"{least:,}")
    page.get_by_label("total at most, slider").press("End")
    expect(total).to_have_text(f"{solver.solve()['total']:,}")


def test_back_forward_and_reload(visit):
    page = visit(DINNER)
    offer(page, "main", "meat").click()
    offer(settled(page), "wine", "rosé").click()
    press(page, "Compare", "link")
    page.reload()
    expect(page.locator("tbody mark")).to_have_text(["vegetable (differs)"])
    page.go_back()
    page.go_back()
    expect_best(page, "meat", "red", "fish")
    page.go_forward()
    expect_best(page, "meat", "rosé", "fish")


@pytest.mark.parametrize("state", ["choices=[", 'choices=[{"name":"gone","value":"1"}]'])
def test_an_address_that_does_not_fit(visit, state):
    page = visit(DINNER)
    page.goto(f"{page.url}#{state}")
    page.get_by_role("alert").get_by_role("button", name="Start over").click()
    expect_best(page, "fish", "rosé", "vegetable")


def test_a_late_answer_is_dropped(visit):
    page, held = visit(DINNER), []
    page.route("**/best", lambda route: held.append(route), times=1)
    with page.expect_request("**/best"):
        offer(page, "main", "meat").click()
    offer(page, "main", "fish").click()
    expect(offer(page, "soup", "fish")).to_have_attribute("data-state", "ruled out")
    held[0].continue_()
    offer(page, "wine", "red").click()
    expect_best(page, "fish", "red", "vegetable")


def test_downloads(visit, tmp_path):
    page = visit(shutil.copy(DINNER, tmp_path))
    offer(page, "soup", "vegetable").click()
    press(page, "Priorities", "link")
    press(page, "meat, place 2: move forward")
    expect_best(page, "meat", "red", "vegetable")
    for name in ("JSON", "CSV", ".pref"):
        with page.expect_download() as download:
            page.get_by_role("button", name=name).click()
        download.value.save_as(tmp_path / download.value.suggested_filename)
    best = {"main": "meat", "soup": "vegetable", "wine": "red"}
    assert json.loads((tmp_path / "dinner-choice.json").read_text()) == best
    assert (tmp_path / "dinner-choice.csv").read_text() == "main,soup,wine\nmeat,vegetable,red\n"
    assert pp.solve(pp.load(tmp_path / "dinner-preferences.pref")) == best


def test_names_that_are_html_stay_text(visit, write):
    name, value, label = "<b id=in>x</b>", "<img id=in alt='&amp;'>", "</li><i id=in>"
    write("list.csv", f"name,{label}\n{value},{name}\nother,1\n")
    page = visit(
        write(
            "<u>.pref",
            f'include "list.csv"\nvar "{name}": "{value}", constructor\nvar __proto__: a, b\n'
            f'prefer "{name}": "{value}" > ...\nrequire "{label}": "{name}" = constructor\n',
        )
    )
    expect(page.locator("h1")).to_have_text("<u>")
    offer(page, "__proto__", "b").click()
    offer(settled(page), name, value).click()
    expect(page.locator("dialog li")).to_have_text([label])
    page.keyboard.press("Escape")
    for tab in ("Priorities", "Compare", "Choose"):
        expect(page.locator("#in")).to_have_count(0)
        press(page, tab, "link")
        expect(page.locator("nav [aria-current]")).to_have_text(tab)
        expect(settled(page).locator("main")).to_contain_text(name)


def test_a_bare_catalogue_gets_preferences_and_shows_trade_offs(visit, write):
    rows = "".join(f"pen {n},{n + 1},{n % 50}\n" for n in range(500))
    page = visit(write("pens.csv", "name,price,life\n" + rows))
    page.get_by_label("Search pens").fill("pen 500")
    expect(page.locator(".products .title").first).to_have_text("pen 499")
    press(page, "Say what you prefer", "link")
    press(page, "Add life")
    page.get_by_label("Order of life").select_option("highest")
    press(settled(page), "Add price")
    expect_best(page, re.compile("^pen 49life 49 · price 50"))
    page.get_by_label("How priorities combine").select_option("free")
    press(page, "See the trade-offs", "link")
    expect(page.locator(".point")).to_have_count(50)
    press(page, "Choose No. 3")
    expect_best(page, re.compile("^pen 2life 2 · price 3"))


def test_a_long_feature_tree_on_a_phone(visit, write):
    parts = "".join(f"\t\t\t\t\tpart{n} {{price {n}}}\n" for n in range(100))
    text = f"features\n\tcar\n\t\toptional\n\t\t\troof\n\t\t\t\talternative\n{parts}"
    page = visit(write("car.uvl", text), viewport={"width": 360, "height": 700})
    press(page, "The parts of roof")
    press(page, "Next options")
    offer(page, "part30", "yes").click()
    expect(page.locator(".glance")).to_have_text("total price: 30")
    page.get_by_label("Search options").fill("part99")
    expect(offer(page, "part99", "yes")).to_have_attribute("data-state", "ruled out")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
