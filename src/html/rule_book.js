"use strict";

const filter = document.getElementById("filter");
const rules = [...document.querySelectorAll("[data-text]")];

function narrow() {
  const words = filter.value.toLowerCase().split(/\s+/);
  for (const rule of rules) {
    const text = rule.dataset.text.toLowerCase();
    rule.hidden = !words.every((word) => text.includes(word));
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = !section.querySelector("[data-text]:not([hidden])");
  }
  const shown = rules.filter((rule) => !rule.hidden).length;
  document.getElementById("count").textContent = shown < rules.length ? `${shown} of ${rules.length}` : "";
}

filter.addEventListener("input", narrow);
addEventListener("pageshow", narrow);

// A link may lead to something that the filter hides.
addEventListener("hashchange", () => {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.closest("[hidden]")) {
    filter.value = "";
    narrow();
    target.scrollIntoView();
  }
});
