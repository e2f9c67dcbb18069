"""The page of `lockstep explain --html`."""

import json
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Locator, Page, expect

Lockstep = Callable[..., object]

MODEL = """\
Definitions:
  /* 🚦 */ sum := 20 + (3
     * 4);
Outputs: sum; sum - 2;
"""


def explain(page: Page, lockstep: Lockstep, folder: Path, *arguments: str, exit: int = 0) -> None:
    lockstep("explain", *arguments, "--html", "page.html", exit=exit)
    page.goto((folder / "page.html").as_uri())


def row(page: Page, rule: str) -> Locator:
    return page.locator(f'.tree .row[data-rule="{rule}"]').first


def test_choosing_a_row_marks_its_span_and_shows_its_rule(
    page: Page, lockstep: Lockstep, tmp_path: Path
) -> None:
    (tmp_path / "m.hll").write_text(MODEL, encoding="utf-8")
    explain(page, lockstep, tmp_path, "m.hll", "--dynamic")
    marks = page.locator("#sources mark")

    row(page, "hll/eval-literal").click()
    expect(marks).to_have_text(["20"])
    row(page, "hll/eval-add").click()
    expect(marks).to_have_text(["20 + (3", "* 4)"])
    expect(page.locator("#rules > :visible b")).to_have_text("hll/eval-add")
    expect(page.locator("#rules .conclusion:visible")).to_contain_text("+")
    assert page.locator("#sources li").all_text_contents() == MODEL.splitlines()


def test_rows_fold_and_a_pointer_unfolds_its_target(
    page: Page, lockstep: Lockstep, tmp_path: Path
) -> None:
    (tmp_path / "m.hll").write_text(MODEL, encoding="utf-8")
    explain(page, lockstep, tmp_path, "m.hll", "--dynamic")
    addition, operand = row(page, "hll/eval-add"), row(page, "hll/eval-literal")

    addition.click()
    expect(operand).to_be_visible()
    addition.locator(".fold").click()
    expect(operand).to_be_hidden()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowDown")
    expect(operand).to_be_focused()

    origin = row(page, "hll/eval-combinatorial")
    row(page, "hll/eval-output").locator(".fold").click()
    expect(origin).to_be_hidden()
    row(page, "hll/eval-shared").get_by_role("link").click()
    expect(origin).to_be_focused()

    page.get_by_role("button", name="Fold all", exact=True).click()
    expect(page.locator(".tree .row:visible")).to_have_count(2)
    page.get_by_role("button", name="Unfold all").click()
    expect(page.locator(".tree .row:not(:visible)")).to_have_count(0)


def test_a_rejection_opens_at_the_premise_that_fails(
    page: Page, lockstep: Lockstep, tmp_path: Path
) -> None:
    (tmp_path / "m.hll").write_text("\n" * 300 + "Outputs: 1 + true;")
    explain(page, lockstep, tmp_path, "m.hll", exit=1)
    expect(page.locator("#failure h2")).to_contain_text("hll/int-binop")
    expect(page.locator("#failure .premises mark")).to_have_text("e' : int @ b'")
    expect(page.locator("#sources mark")).to_have_text("true")
    expect(page.locator("#sources mark")).to_be_in_viewport()
    expect(page.locator("#failure-derivation .at-fault:not(.stopped)")).to_contain_text("bool")


def test_markup_in_a_source_a_value_or_a_finding_stays_text(
    page: Page, lockstep: Lockstep, tmp_path: Path
) -> None:
    markup = "</script><img src=x onerror=alert(1)><!--"
    name, source = "<b>\"m'.spec", f'string Text = "{markup}"'
    (tmp_path / name).write_text(source)
    expected = {"status": "ok", "result": {"value": "<i>" + markup, "state": {}}}
    case = {"language": "l3", "files": [name], "run": {"eval": "Text"}, "expect": expected}
    (tmp_path / "case.json").write_text(json.dumps(case))
    explain(page, lockstep, tmp_path, "case.json", exit=1)

    expect(page.locator("#difference td")).to_have_text([f'"{markup}"', f'"<i>{markup}"'])
    expect(page.locator("h1")).to_have_text(name)
    page.locator(".tree .row").last.click()
    expect(page.locator(".chosen .value")).to_have_text(f'"{markup}"')
    expect(page.locator("#sources mark")).to_have_text(f'"{markup}"')
    expect(page.locator("img, i, h1 b")).to_have_count(0)
