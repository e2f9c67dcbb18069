"""The page that `lockstep fuzz` and `lockstep merge` write."""

import json
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, expect

MARKUP = "</pre><script>alert(1)</script><img src=x>"


def test_the_page_shows_the_coverage_of_the_report(
    lockstep: Callable[..., object], page: Page, tmp_path: Path
) -> None:
    lockstep("fuzz", "hll", "--seed", "7", "--cases", "40", "--out", "out")
    tally = json.loads((tmp_path / "out/report.json").read_text())["languages"]["hll"]
    page.goto((tmp_path / "out/report.html").as_uri())

    def counts(panel: str) -> dict[str, int]:
        rows = page.locator(f"#hll .{panel} tr").all_inner_texts()
        return {cells[0]: int(cells[1]) for cells in (row.split("\t") for row in rows)}

    expect(page.locator("#verdict")).to_have_text("No disagreement")
    expect(page.locator("#command")).to_have_text("lockstep fuzz hll --seed 7 --cases 40")
    expect(page.locator("#totals")).to_contain_text(
        f"{tally['rules_fired']} of {tally['rules_total']}"
    )
    assert sum(counts("sizes").values()) == 40 - tally["near_misses"]
    premises = counts("premises")
    assert {rule: n for rule, n in premises.items() if n} == tally["failed_premises"]
    assert 0 in premises.values()
    assert counts("passes") == tally["passes"]

    page.get_by_text("Rule coverage").click()
    shown = page.locator("#hll .rules tbody tr:visible td:first-child")
    assert set(shown.all_inner_texts()) > set(tally["rules"])
    page.get_by_label("Only those that did not fire").check()
    unfired = set(shown.all_inner_texts())
    assert unfired and unfired.isdisjoint(tally["rules"])


def test_a_merged_page_shows_findings_as_text_after_it_is_moved(
    lockstep: Callable[..., object], page: Page, tmp_path: Path
) -> None:
    (tmp_path / "tool.sh").write_text(f"echo '{MARKUP}'")
    for shard in "12":
        options = ["--seed", "1", "--cases", "2", "--shard", f"{shard}/2", "--out", shard]
        lockstep("fuzz", "hll", *options, "--tool", "sh tool.sh", exit=1)
    lockstep("merge", "1", "2", "--out", "whole", exit=1)
    moved = (tmp_path / "whole").rename(tmp_path / "moved")
    page.goto((moved / "report.html").as_uri())

    finding = page.locator(".finding").first
    expect(finding.locator("mark").last).to_contain_text(MARKUP)
    expect(page.locator("main img, main script")).to_have_count(0)
    expect(finding.locator(".repeat")).to_contain_text("--first 0 --cases 1 --tool 'sh tool.sh'")
    link = finding.get_by_role("link").get_attribute("href")
    assert link and (moved / link).is_file()
