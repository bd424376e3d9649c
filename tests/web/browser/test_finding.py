"""Searches, filters and reasons, on real part lists and a real feature model."""

import re
from decimal import Decimal

from playwright.sync_api import expect

from tests.web.browser.steps import enter, field, fits, offer, pick, press, settled, sheet, summary


def search(page, name, text):
    field(page, f"Search {name}").fill(text)
    return settled(page).get_by_role("group", name=name, exact=True).locator(".offer")


def test_parts_are_found_and_their_reasons_have_numbers(visit, real, viewport):
    page = visit(real("quantities/pc-build.pref"), viewport)
    for name, text in [("cpu", "Ryzen 9"), ("ram", "64 GB"), ("gpu", "RTX 4070 Ti")]:
        expect(search(page, name, text)).to_contain_text([re.compile(rf"{text}\b")] * 6)
        expect(page.get_by_role("group", name=name, exact=True).locator(".offer")).to_have_count(6)
    search(page, "cpu", "Ryzen 9 7900X").first.click()
    search(settled(page), "psu", "SFX Power 3 450").first.click()
    expect(page.locator("dialog")).to_contain_text(re.compile(r"power: needs \d+ .* is 450"))
    page.keyboard.press("Escape")
    card = page.locator("section", has=page.get_by_role("heading", name="gpu"))
    search(page, "gpu", "")
    card.get_by_role("button", name="Filters").click()
    enter(page, "gpu.chipset has", "rx 7600")
    assert "RX 7600" in summary(page)["gpu"]
    assert fits(page)
    sheet(page, "Show")
    page.get_by_text("What total is made of").click()
    parts = [Decimal(x.replace(",", "")) for x in page.locator(".parts dd").all_text_contents()]
    assert (len(parts), f"{sum(parts):,.2f}") == (8, page.locator(".totals dd").text_content())


def test_namesakes_are_told_apart_and_a_page_starts_at_its_top(laptops):
    page = laptops
    press(page, "Next of laptops")
    expect(settled(page).get_by_role("heading", name="laptops").last).to_be_in_viewport()
    names = set()
    for at in range(2):
        search(page, "laptops", "yoga book").nth(at).click()
        names.add(summary(page)["laptops"])
    assert len(names) == 2
    assert all(name.startswith("Lenovo · Yoga Book (") for name in names)


def test_forced_features_are_listed_and_explained(visit, real, viewport):
    page = visit(real("data/features/busybox.uvl"), viewport)
    field(page, "Search options").fill("FEATURE_LS_COLOR")
    offer(settled(page), "FEATURE_LS_COLOR", "yes").click()
    field(page, "Search options").fill("ls")
    pick(page, "Which options to show", "Forced")
    expect(page.locator(".option .name").first).to_contain_text("LS")
    expect(
        page.locator(".option:not(:has([data-state=forced], [data-state=chosen]))")
    ).to_have_count(0)
    offer(page, "LS", "no").click()
    expect(page.locator("dialog li").last).to_have_text(re.compile(r"^\w+ (needs|is a part of) "))
    expect(page.locator("dialog .primary")).to_contain_text("Take back FEATURE_LS_COLOR")
