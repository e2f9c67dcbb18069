"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];

// Columns count characters, and a JavaScript string counts UTF-16 units.
function markLine(item, from, to) {
  const characters = [...item.textContent];
  const mark = document.createElement("mark");
  mark.textContent = characters.slice(from, to).join("");
  item.replaceChildren(characters.slice(0, from).join(""), mark, characters.slice(to).join(""));
  return characters.length - from;
}

function markSpan({ file, line, column, endLine, endColumn, length }) {
  for (const { parentElement: item } of all("#sources mark")) item.replaceChildren(item.textContent);
  const source = all("#sources section").find((section) => section.dataset.file === file);
  if (!source) return;
  // A node gives the end of its span, and an error gives its length.
  let left = length === undefined ? Infinity : Math.max(Number(length), 1);
  all("li", source).slice(line - 1, endLine).forEach((item, index) => {
    const from = index === 0 ? column - 1 : 0;
    const to = Number(line) + index === Number(endLine) ? endColumn - 1 : from + left;
    if (left > 0) left -= markLine(item, from, to) + 1;
  });
  reveal(document.querySelector("#sources mark"));
}

function reveal(mark) {
  if (!mark) return;
  const pane = document.querySelector("#sources");
  pane.scrollLeft = 0;
  const [box, frame] = [mark, pane].map((element) => element.getBoundingClientRect());
  const margin = 40;
  if (box.top < frame.top + margin || box.bottom > frame.bottom - margin) {
    pane.scrollTop += box.top - frame.top - frame.height / 3;
  }
  if (box.left > frame.right - margin) pane.scrollLeft = box.left - frame.left - frame.width / 3;
}

function choose(row) {
  all(".chosen").forEach((other) => other.classList.remove("chosen"));
  row.classList.add("chosen");
  row.focus({ preventScroll: true });
  all("#rules > *").forEach((rule) => (rule.hidden = rule.dataset.rule !== row.dataset.rule));
  markSpan(row.dataset);
}

const foldOf = (row) => (row.matches("summary") ? row.parentElement : null);
const foldAround = (row) => (foldOf(row) ?? row).parentElement.closest("details");

function goTo(row) {
  if (!row) return;
  for (let fold = foldAround(row); fold; fold = fold.parentElement.closest("details")) fold.open = true;
  choose(row);
  row.scrollIntoView({ block: "nearest" });
}

document.addEventListener("click", (event) => {
  const [link, button, row] = ["a", "button", ".row[tabindex]"].map((it) => event.target.closest(it));
  if (link) {
    event.preventDefault();
    location.hash = link.hash;
    goTo(document.getElementById(link.hash.slice(1)));
  } else if (button) {
    all("details", button.closest(".tree")).forEach((fold) => (fold.open = button.dataset.unfold === "true"));
  } else if (row) {
    // The first click on an open row only chooses it. The arrow, or a second click, folds it.
    const onlyChooses = foldOf(row)?.open && !row.matches(".chosen") && !event.target.matches(".fold");
    if (onlyChooses) event.preventDefault();
    choose(row);
  }
});

document.addEventListener("keydown", (event) => {
  const row = document.querySelector(".chosen");
  if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
  const fold = foldOf(row);
  const move = (by) => {
    const rows = all(".row[tabindex]").filter((it) => it.checkVisibility());
    goTo(rows[rows.indexOf(row) + by]);
  };
  const act = {
    ArrowDown: () => move(1),
    ArrowUp: () => move(-1),
    ArrowRight: () => (fold && !fold.open ? (fold.open = true) : move(1)),
    ArrowLeft: () => (fold?.open ? (fold.open = false) : goTo(foldAround(row)?.firstElementChild)),
  }[event.key];
  if (act) {
    event.preventDefault();
    act();
  }
});

const named = () => document.getElementById(location.hash.slice(1));
addEventListener("hashchange", () => goTo(named()));
const first = document.querySelector("#failure .row") ?? document.querySelector("#difference ~ .tree .row[id]");
if (named()?.matches(".row")) goTo(named());
else if (first) choose(first);
