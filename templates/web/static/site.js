// Conveniences only: every page works without them.
"use strict";

const each = (selector, act) => document.querySelectorAll(selector).forEach(act);
const BUSY = "is-busy";

// It listens on the document, so that a form's own listener can refuse first.
document.addEventListener("submit", (event) => {
  if (event.defaultPrevented) return;
  const form = event.target;
  const { mostBytes, tooLarge } = form.dataset;
  const past = [...form.querySelectorAll("[data-past]")].find((box) => box.value !== box.defaultValue && new Date(box.value) < Date.now());
  const question = form.dataset.confirm || past?.dataset.past;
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

each("[data-own-zone]", (select) => {
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone.replace("Europe/Kiev", "Europe/Kyiv");
  if ([...select.options].some((option) => option.value === zone)) select.value = zone;
});

// Practice is for learning from each try at once.
each("form:has(#own) [name=is_practice]", (tick) => {
  tick.addEventListener("change", () => {
    const { attempts, show_marks: marks, show_solution: solution, weight } = tick.form.elements;
    weight.value = tick.checked ? "0" : "1";
    attempts.value = tick.checked ? "" : "1";
    marks.value = solution.value = tick.checked ? "after_attempt" : "after_deadline";
  });
});

// A refused form becomes its own page in the history, so that Back and Reload ask for nothing to be sent again.
const isRefusal = "posted" in document.body.dataset;
if (isRefusal) history.replaceState(null, "", document.body.dataset.address + location.hash);

// What is typed into a form outlives a change of language, a reload and a sign-in that has ended.
function inTab(act) {
  try {
    return act(sessionStorage);
  } catch {
    return null;
  }
}
const sentKey = inTab((storage) => storage.getItem("sent"));
if (sentKey && !isRefusal && !document.querySelector("[data-unsent]")) inTab((storage) => storage.removeItem(sentKey));
inTab((storage) => storage.removeItem("sent"));

each("form[data-keep]", (form) => {
  const key = `form:${location.pathname}${form.getAttribute("action") ?? ""}:${form.dataset.keep}`;
  const boxes = [...form.elements].filter((box) => box.name && !["hidden", "file", "password", "submit"].includes(box.type));
  const isTick = (box) => box.type === "checkbox" || box.type === "radio";
  const nameOf = (box) => (isTick(box) ? `${box.name}=${box.value.slice(0, 80)}` : box.name);
  const state = () => Object.fromEntries(boxes.map((box) => [nameOf(box), isTick(box) ? box.checked : box.value]));
  // Only the boxes that were changed, so that someone else's later changes to the others stand.
  const changed = JSON.parse(inTab((storage) => storage.getItem(key))) ?? {};
  const keep = () => inTab((storage) => storage.setItem(key, JSON.stringify(changed)));
  const shown = state();
  const lost = isRefusal ? [] : boxes.filter((box) => (changed[nameOf(box)] ?? shown[nameOf(box)]) !== shown[nameOf(box)]);
  for (const box of lost) box[isTick(box) ? "checked" : "value"] = changed[nameOf(box)];
  if (lost.length) {
    form.prepend(Object.assign(document.createElement("p"), { className: "notice warn", textContent: document.body.dataset.restored }));
  }
  let last = state();
  for (const type of ["input", "change"]) {
    form.addEventListener(type, () => {
      const now = state();
      for (const name in now) if (now[name] !== last[name]) changed[name] = now[name];
      last = now;
      keep();
    });
  }
  form.addEventListener("submit", () => inTab((storage) => storage.setItem("sent", key)));
});

// A formula or a table that is wider than the screen is made smaller, and what is still too wide can be scrolled by keys.
const SMALLEST = 0.7;
function fit() {
  const parts = [...document.querySelectorAll(".sheet .formula, .sheet table, .card.sheet")];
  for (const part of parts) part.style.fontSize = "";
  const wide = parts.filter((part) => part.scrollWidth > part.clientWidth + 1 && !part.matches(".card"));
  const sizes = wide.map((part) => parseFloat(getComputedStyle(part).fontSize) * Math.max(SMALLEST, (0.98 * part.clientWidth) / part.scrollWidth));
  wide.forEach((part, at) => (part.style.fontSize = `${sizes[at]}px`));
  for (const part of parts.filter((part) => part.scrollWidth > part.clientWidth)) part.tabIndex = 0;
}
document.fonts.ready.then(fit);
addEventListener("load", () => document.fonts.ready.then(fit));
matchMedia("(orientation: portrait)").addEventListener("change", fit);
