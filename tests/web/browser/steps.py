"""What a visitor does and sees."""

from playwright.sync_api import expect

DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 360, "height": 700}
PRICE = "Price (Euros)"
SETTLED = """root => new Promise((resolve, reject) => {
  const look = () => root.dataset.busy === "false" && resolve();
  new MutationObserver(look).observe(root, { attributes: true });
  setTimeout(reject, 30_000, new Error("the page stays busy"));
  look();
})"""


def settled(page):
    page.locator("#page").evaluate(SETTLED)
    return page


def offer(page, group, text):
    return page.get_by_role("group", name=group, exact=True).locator(".offer", has_text=text)


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def go_to(page, tab):
    page.locator("nav a", has_text=tab).click()
    expect(page.locator("nav [aria-current]")).to_have_text(tab)
    settled(page)


def field(page, label):
    return page.get_by_label(label, exact=True)


def enter(page, label, text):
    field(page, label).fill(text)
    page.keyboard.press("Enter")
    settled(page)


def pick(page, label, option):
    field(page, label).select_option(label=option)
    settled(page)


def prefer(page, name, way=None):
    press(page, f"Add {name}")
    if way:
        press(page, way)
    settled(page)


def sheet(page, word):
    """Show or hide the summary, if it is a phone's sheet."""
    if (button := page.get_by_role("button", name=word, exact=True)).count():
        button.click()


def downloaded(page, kind, folder):
    sheet(page, "Show")
    with page.expect_download() as download:
        page.get_by_role("button", name=kind).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def expect_best(page, *values):
    expect(page.locator(".lines dd")).to_have_text(list(values))
    settled(page)


def expect_choices(page, *texts):
    expect(page.locator("aside .chip")).to_have_text([f"{text}✕" for text in texts])
    settled(page)


def summary(page):
    """Return the lines of the best outcome."""
    parts = (settled(page).locator(f".lines {x}").all_text_contents() for x in ("dt", "dd"))
    return dict(zip(*parts, strict=True))


def table(page):
    """Return the lines of the comparison."""
    rows = settled(page).locator("tbody tr:has(th)")
    cells = rows.evaluate_all("all => all.map(r => [...r.cells].map(c => c.textContent))")
    return {name.strip(): [x.removesuffix(" (differs)") for x in rest] for name, *rest in cells}


def held(page, route):
    """Keep back the next request to a route. Return the list into which it will come."""
    requests = []
    page.route(f"**/{route}", lambda request: requests.append(request), times=1)
    return requests


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")
