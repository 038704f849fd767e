// Finding, filtering and sorting the rows of a table of students.
"use strict";

(() => {
  // People type any of these for an apostrophe, or none.
  const folded = (text) => text.toLowerCase().replace(/['’ʼ‘`´]/g, "").replaceAll("ё", "е").trim();

  for (const filters of document.querySelectorAll("[data-filters]")) {
    filters.hidden = false;
    filters.addEventListener("input", () => {
      const words = folded(filters.querySelector("input").value).split(/\s+/);
      const group = filters.querySelector("select")?.value ?? "*";
      for (const row of document.querySelectorAll(`${filters.dataset.filters} tbody tr`)) {
        const name = folded(row.cells[0].textContent);
        row.hidden = !words.every((word) => name.includes(word)) || (group !== "*" && row.dataset.group !== group);
      }
    });
  }

  const collator = new Intl.Collator(document.documentElement.lang, { numeric: true });
  for (const heading of document.querySelectorAll("th[data-sort]")) {
    const button = Object.assign(document.createElement("button"), { type: "button", className: "sort" });
    button.append(...heading.childNodes);
    heading.append(button);
    button.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const body = heading.closest("table").tBodies[0];
      const order = (one, two) =>
        "value" in one.dataset ? one.dataset.value - two.dataset.value : collator.compare(one.textContent.trim(), two.textContent.trim());
      body.append(...[...body.rows].sort((one, two) => sign * order(one.cells[heading.cellIndex], two.cells[heading.cellIndex])));
    });
  }
})();
