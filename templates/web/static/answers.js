// Shows how each answer is read as it is typed, and keeps the draft. Without it, a button does both.
"use strict";

(() => {
  const form = document.getElementById("answers");
  const check = document.getElementById("check");
  if (!check) return;
  const PAUSE = 350; // ms
  const RETRY = 5000; // ms
  const state = document.getElementById("draft-state");
  const inputs = [...form.querySelectorAll("[name^='a:']")];
  const names = [...new Set(inputs.map((input) => input.name))];
  const typed = () => JSON.stringify(names.map((name) => [name, form.elements[name].value]));
  const key = `draft:${form.elements.csrf.value}:${form.elements.sitting.value}`;
  let timer;
  let isSending = false;

  // What the server has not confirmed yet stays in this tab, for a reload or a lost connection.
  function stored(act) {
    try {
      return act(sessionStorage);
    } catch {
      return null;
    }
  }

  function show(previews) {
    for (const output of form.querySelectorAll("output")) {
      const { status, text } = previews[output.dataset.step];
      output.dataset.status = status;
      if (output.textContent !== text) output.textContent = text;
      document.getElementById(output.htmlFor.value).setAttribute("aria-invalid", status === "unreadable");
    }
  }

  // One request at a time, so that an older draft can't land on a newer one.
  async function save() {
    if (isSending) return;
    isSending = true;
    const sent = typed();
    const body = new URLSearchParams(new FormData(form));
    const response = await fetch(form.dataset.draft, { method: "POST", body, keepalive: true }).catch(() => null);
    const previews = response?.ok && (await response.json().catch(() => null));
    isSending = false;
    if (!previews) {
      state.textContent = form.dataset.unsaved;
      if (!response || response.status >= 500) saveIn(RETRY);
    } else if (typed() !== sent) {
      saveIn(PAUSE);
    } else {
      show(previews);
      stored((storage) => storage.removeItem(key));
      state.textContent = form.dataset.saved;
    }
  }

  function saveIn(delay) {
    clearTimeout(timer);
    timer = setTimeout(save, delay);
  }

  form.addEventListener("input", () => {
    stored((storage) => storage.setItem(key, typed()));
    state.textContent = "";
    saveIn(PAUSE);
  });

  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !inputs.includes(event.target)) return;
    event.preventDefault();
    const next = inputs.slice(inputs.indexOf(event.target) + 1).find((input) => input.name !== event.target.name);
    if (next && !next.closest("details")) next.focus();
    else event.target.blur();
  });

  form.addEventListener("submit", (event) => {
    const asked = names.filter((name) => form.elements[name].id !== "base");
    const blank = asked.filter((name) => !form.elements[name].value.trim()).length;
    const doubts = [blank && form.dataset.blank.replace("#", blank), form.dataset.last].filter(Boolean);
    const willBeRefused = blank === asked.length || form.querySelector("[aria-invalid=true]");
    const isRepeat = event.submitter?.classList.contains("is-busy");
    if (doubts.length && !willBeRefused && !isRepeat && !confirm(`${doubts.join("\n")}\n\n${event.submitter.textContent}?`)) {
      event.preventDefault();
    }
  });

  document.addEventListener("visibilitychange", () => {
    if (document.hidden && stored((storage) => storage.getItem(key))) save();
  });

  check.hidden = true;
  const unsaved = stored((storage) => storage.getItem(key));
  if (unsaved) {
    for (const [name, value] of JSON.parse(unsaved)) form.elements[name].value = value;
    save();
  }
})();
