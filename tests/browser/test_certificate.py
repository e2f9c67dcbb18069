"""The page that `lockstep certify` writes."""

from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, expect

MARKUP = "</pre><script>document.title = 'ran'</script><img src=x>"


def test_a_finding_shows_both_results_with_the_difference_marked(
    lockstep: Callable[..., object], page: Page, tmp_path: Path
) -> None:
    (tmp_path / "tool.sh").write_text(
        'sed -i "s|/>|/|g" "${1%.json}.hll"; exec "$LOCKSTEP" run --format json "$1"'
    )
    options = ["--cases", "0", "--seed", "77", "--rule", "*floor*", "--tool-version", "2.1"]
    lockstep("certify", "hll", "--tool", "sh tool.sh", *options, exit=1)
    page.goto((tmp_path / "certificate/report.html").as_uri())

    expect(page.locator("#verdict")).to_contain_text("differs")
    expect(page.locator("#tool-version")).to_have_text("2.1")
    expect(page.locator("#command")).to_contain_text("--seed 77")
    finding = page.locator("#finding-1")
    expect(finding.locator(".source")).to_contain_text("/>")
    floor, truncated = finding.locator("mark").all()
    assert int(floor.inner_text()) == int(truncated.inner_text()) - 1
    left, right = floor.bounding_box(), truncated.bounding_box()
    assert left and right and left["x"] + left["width"] < right["x"]

    finding.get_by_role("link", name="floor").click()
    expect(page.locator("tr:target")).to_contain_text("failed")
    expect(page.locator("#rules .not-covered").first).to_be_visible()
    expect(page.locator("#tags")).to_contain_text("HLL-7")


def test_what_a_tool_prints_stays_text(
    lockstep: Callable[..., object], page: Page, tmp_path: Path
) -> None:
    (tmp_path / "said").write_text(MARKUP)
    options = ["--cases", "1", "--seed", "1", "--only", "generated", "--tool-version", MARKUP]
    lockstep("certify", "hll", "--tool", "sh -c 'cat said'", *options, exit=1)
    page.goto((tmp_path / "certificate/report.html").as_uri())

    expect(page.locator("#tool-version")).to_have_text(MARKUP)
    expect(page.locator("#finding-1 .sides")).to_contain_text(MARKUP)
    assert page.locator("img, script").count() == 0
