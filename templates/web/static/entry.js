// Typing in a paper from the keyboard alone, with each verdict at once. Without it, a button shows them.
"use strict";

(() => {
  const PAUSE = 250; // ms
  const form = document.getElementById("paper");
  if (!form) return;
  const boxes = [...form.querySelectorAll("[name^='a:']")];
  const save = document.getElementById("save");
  const score = document.getElementById("score");
  let timer;
  let asked = 0;

  async function mark() {
    const number = ++asked;
    const body = new URLSearchParams(new FormData(form));
    const told = await fetch(form.dataset.verdicts, { method: "POST", body }).then((response) => response.json()).catch(() => null);
    if (number !== asked) return;
    score.textContent = told?.score ?? form.dataset.failed;
    for (const output of form.querySelectorAll("output[data-step]")) {
      const { verdict, text } = told?.marks[output.dataset.step] ?? { verdict: "", text: "" };
      output.dataset.verdict = verdict;
      output.textContent = text;
    }
  }

  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(mark, PAUSE);
  });

  form.addEventListener("keydown", (event) => {
    const at = boxes.indexOf(event.target);
    const isText = event.target.tagName === "INPUT";
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: isText && 1, ArrowUp: isText && -1 }[event.key];
    if (at < 0 || !step) return;
    event.preventDefault();
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) return form.requestSubmit(save);
    const asks = boxes.filter((box) => box.id !== "base" || box === event.target);
    const next = asks[Math.max(asks.indexOf(event.target) + step, 0)] ?? save;
    next.focus();
    next.select?.();
  });

  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") document.getElementById("student").focus();
    if (event.key === "Enter" && event.target.matches("#student, #variant")) {
      event.preventDefault();
      event.target.form.requestSubmit();
    }
  });

  document.getElementById("check").hidden = true;
  addEventListener("load", () => boxes.some((box) => box.value) && mark());
})();
