// Conveniences only: every page works without them.
"use strict";

const each = (selector, act) => document.querySelectorAll(selector).forEach(act);
const BUSY = "is-busy";

// It listens on the document, so that a form's own listener can refuse first.
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  const form = event.target;
  const { confirm: question, mostBytes, tooLarge } = form.dataset;
  const files = [...form.querySelectorAll("input[type=file]")].flatMap((input) => [...input.files]);
  if (files.reduce((bytes, file) => bytes + file.size, 0) > mostBytes) {
    event.preventDefault();
    alert(tooLarge);
  } else if (question && !confirm(question)) {
    event.preventDefault();
  } else {
    event.submitter?.classList.add(BUSY);
  }
});
addEventListener("pageshow", () => each(`.${BUSY}`, (button) => button.classList.remove(BUSY)));

each("[data-print]", (button) => {
  button.hidden = false;
  button.addEventListener("click", () => print());
});

each("[data-copy]", (button) => {
  // There is no clipboard over plain HTTP, except on this computer.
  button.hidden = !navigator.clipboard;
  const label = button.textContent;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(button.dataset.copy);
    button.textContent = button.dataset.copied;
    setTimeout(() => (button.textContent = label), 1500);
  });
});

each("[data-filter]", (box) => {
  box.hidden = false;
  box.addEventListener("input", () => {
    const wanted = box.value.trim().toLowerCase();
    each(`${box.dataset.filter} tbody tr`, (row) => (row.hidden = !row.cells[0].textContent.toLowerCase().includes(wanted)));
  });
});

each("[data-own-zone]", (select) => {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone.replace("Europe/Kiev", "Europe/Kyiv");
  if ([...select.options].some((option) => option.value === zone)) select.value = zone;
});

// Practice is for learning from each try at once.
each("form:has(#own) [name=is_practice]", (tick) => {
  tick.addEventListener("change", () => {
    const { attempts, show_marks: marks, show_solution: solution } = tick.form.elements;
    attempts.value = tick.checked ? "" : "1";
    marks.value = solution.value = tick.checked ? "after_attempt" : "after_deadline";
  });
});
