// Shows how each answer is read as it is typed, and keeps the draft. Without it, a button does both.
"use strict";

(() => {
  const form = document.getElementById("answers");
  const check = document.getElementById("check");
  if (!check) return;
  const PAUSE = 350; // ms
  const RETRY = 5000; // ms
  const state = document.getElementById("draft-state");
  const warning = document.getElementById("draft-warning");
  const inputs = [...form.querySelectorAll("[name^='a:']")];
  const names = [...new Set(inputs.map((input) => input.name))];
  const steps = names.map((name) => name.slice(2));
  const typed = (step) => form.elements[`a:${step}`].value;
  const key = `draft:${form.elements.csrf.value}:${form.elements.course.value}:${form.elements.sitting.value}`;
  // The draft as the server last told it. Only boxes that differ from it are changed there.
  const seen = () => JSON.parse(form.elements.seen.value);
  const unsent = () => {
    const known = seen();
    return steps.filter((step) => typed(step) !== (known[step] ?? ""));
  };
  let timer;
  let isSending = false;

  function fill(step, text) {
    const box = form.elements[`a:${step}`];
    if (box instanceof RadioNodeList) for (const option of box) option.checked = option.value === text;
    else if (box.value !== text) box.value = text;
  }

  // What the server has not confirmed yet stays in this browser, even if the tab is closed.
  function stored(act) {
    try {
      return act(localStorage);
    } catch {
      return null;
    }
  }

  function keepUnsent() {
    const known = seen();
    const changes = unsent().map((step) => [step, typed(step), known[step] ?? ""]);
    stored((storage) => (changes.length ? storage.setItem(key, JSON.stringify(changes)) : storage.removeItem(key)));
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
    const body = new URLSearchParams(new FormData(form));
    const signal = AbortSignal.timeout?.(2 * RETRY);
    const response = await fetch(form.dataset.draft, { method: "POST", body, keepalive: true, signal }).catch(() => null);
    const draft = response?.ok && (await response.json().catch(() => null));
    isSending = false;
    warning.hidden = Boolean(draft);
    if (!draft) {
      warning.textContent = response?.status === 409 ? form.dataset.moved : form.dataset.unsaved;
      if (!response || response.ok || response.status >= 500) saveIn(RETRY);
      return;
    }
    // Boxes that were filled on another device come in, but for one that is being typed into here.
    for (const step of steps) if (typed(step) === (body.get(`a:${step}`) ?? "")) fill(step, draft.typed[step] ?? "");
    form.elements.seen.value = JSON.stringify(draft.typed);
    keepUnsent();
    if (unsent().length) {
      saveIn(PAUSE);
    } else {
      show(draft.previews);
      state.textContent = form.dataset.saved;
    }
  }

  function saveIn(delay) {
    clearTimeout(timer);
    timer = setTimeout(save, delay);
  }

  form.addEventListener("input", () => {
    keepUnsent();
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
    if (!document.hidden || unsent().length) save();
  });
  addEventListener("online", save);

  check.hidden = true;
  // A box that has since been changed elsewhere keeps the newer answer.
  for (const [step, text, before] of JSON.parse(stored((storage) => storage.getItem(key))) ?? []) {
    if (steps.includes(step) && (seen()[step] ?? "") === before) fill(step, text);
  }
  keepUnsent();
  if (unsent().length) save();
})();
