"""The pages of `lockstep rules --html`."""

from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, expect


def test_a_rule_is_found_drawn_and_linked_to_its_erratum_and_its_witness(
    page: Page, lockstep: Callable[..., object], tmp_path: Path
) -> None:
    lockstep("rules", "hvhdl", "--html", "book")
    page.goto((tmp_path / "book/index.html").as_uri())
    page.get_by_role("searchbox").fill("IDXSIG, ⇓ element")
    expect(page.locator(".index a:visible")).to_have_text(["idx-sig"])
    expect(page.locator("h3:visible")).to_contain_text(["Dynamic rules"])
    page.get_by_role("link", name="idx-sig", exact=True).click()
    page.wait_for_url("**/hvhdl.html#idx-sig")

    rule = page.locator("article:target")
    expect(rule).to_be_in_viewport()
    expect(rule.locator("header")).to_contain_text("IdxSig, §1.6.9")
    expect(rule.locator(".premises span")).to_have_count(3)
    above, below = (rule.locator(part).bounding_box() for part in (".premises", ".conclusion"))
    assert above and below and above["y"] + above["height"] <= below["y"] + 1

    source = rule.locator(".source").first
    expect(source).to_be_hidden()
    rule.locator("summary").first.click()
    expect(source).to_be_visible()
    expect(source).to_contain_text("<=")
    expect(rule.locator(".expected").first).to_contain_text('"status": "ok"')

    # The erratum is hidden by this filter, and following the link shows it all the same.
    page.get_by_role("searchbox").fill("hvhdl/idx-sig σ(s)")
    expect(page.locator("article:visible")).to_have_count(1)
    expect(page.get_by_role("status")).to_contain_text("1 of ")
    rule.get_by_role("link", name="erratum-index-offset").click()
    expect(page.locator("#erratum-index-offset")).to_be_in_viewport()
    expect(page.locator("#erratum-index-offset .reading")).to_have_count(3)
