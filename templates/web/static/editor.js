// A form saves itself after each change, and the preview follows. Without this script, its button does the same.
"use strict";

addEventListener("DOMContentLoaded", () => {
  const PAUSE = 1200; // ms
  const form = document.querySelector("form[data-saving]");
  const status = document.getElementById("saving");

  document.addEventListener("change", (event) => event.target.matches("#preview select") && event.target.form.requestSubmit());
  if (!form) return;

  // A control that is named "action" hides the form's own property.
  const address = form.getAttribute("action");
  const seen = form.elements.seen;
  const boxes = [...form.querySelectorAll("input, select, textarea")].filter((box) => box.type !== "hidden" && !("unsaved" in box.dataset));
  const typed = () => Object.fromEntries(boxes.filter((box) => box.value && (box.type !== "checkbox" || box.checked)).map((box) => [box.name, box.value]));
  const isDirty = () => {
    const [now, saved] = [typed(), JSON.parse(seen.value)];
    return Object.keys({ ...now, ...saved }).some((name) => now[name] !== saved[name]);
  };
  const tell = (text, kind) => Object.assign(status, { textContent: text, className: kind });
  const read = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");
  let queue = Promise.resolve();
  let timer;
  let isLeaving = false;

  async function send() {
    if (isLeaving) return;
    if (!isDirty()) return forgetKept();
    const sent = typed();
    tell(status.dataset.busy, "warn");
    let refusal = "";
    try {
      const response = await fetch(address, { method: "POST", body: new URLSearchParams(new FormData(form)) });
      const page = await read(response);
      if (response.ok && page.getElementById("saving")) {
        seen.value = JSON.stringify(sent);
        show(page);
        if (!isDirty()) forgetKept();
        tell(status.dataset.saved, "good");
        return;
      }
      refusal = response.status === 422 ? page.querySelector("[role=alert]")?.textContent : "";
    } catch {
      // The connection is lost, which the status tells.
    }
    tell(refusal || status.dataset.failed, "bad");
  }

  function show(page) {
    for (const part of document.querySelectorAll("[data-live]")) {
      const fresh = page.getElementById(part.id);
      const { scrollTop } = part;
      if (fresh?.innerHTML !== part.innerHTML) part.replaceChildren(...(fresh?.childNodes ?? []));
      part.scrollTop = scrollTop;
    }
    for (const box of boxes) {
      const fresh = box.id && page.getElementById(box.id);
      for (const name of fresh ? ["aria-invalid", "aria-describedby", "placeholder"] : []) {
        if (fresh.hasAttribute(name)) box.setAttribute(name, fresh.getAttribute(name));
        else box.removeAttribute(name);
      }
    }
    for (const error of form.querySelectorAll("details .error:not(:empty)")) error.closest("details").open = true;
    fit();
  }

  // site.js keeps what is typed in the tab, until it has been saved.
  function forgetKept() {
    inTab((storage) => Object.keys(storage).filter((key) => key.endsWith(":editor") && key.includes(address)).forEach((key) => storage.removeItem(key)));
  }

  const save = () => {
    clearTimeout(timer);
    return (queue = queue.then(send));
  };
  form.addEventListener("change", save);
  form.addEventListener("input", ({ target }) => {
    const tick = target.type !== "checkbox" && target.value && target.closest(".offer")?.querySelector("[type=checkbox]");
    if (tick) tick.checked = true;
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE);
  });

  // Whatever leaves the page waits for what is being saved.
  document.addEventListener("click", async (event) => {
    const link = event.target.closest("a[href]");
    if (!link || !isDirty() || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    await save();
    location.href = link.href;
  });
  document.addEventListener("submit", async (event) => {
    if (isLeaving) return;
    const { target, submitter } = event;
    event.preventDefault();
    submitter?.classList.add(BUSY);
    await (target === form ? queue : save());
    // A form can't be sent while its own event is still in hand.
    setTimeout(() => {
      isLeaving = true;
      const isStillThere = submitter?.isConnected;
      if (target.isConnected) target.requestSubmit(isStillThere ? submitter : [...target.querySelectorAll("button")].find((each) => each.value === submitter?.value));
      isLeaving = target === form;
    });
  }, true);
  addEventListener("pageshow", () => (isLeaving = false));
  addEventListener("beforeunload", (event) => !isLeaving && isDirty() && event.preventDefault());
  addEventListener("online", save);
  if (!("posted" in document.body.dataset)) save();

  const find = form.elements.find;
  find?.addEventListener("keydown", (event) => event.key === "Enter" && event.preventDefault());
  find?.addEventListener("input", async () => {
    const wanted = find.value;
    const page = await read(await fetch(`${address}&${new URLSearchParams({ find: wanted })}`));
    const models = page.getElementById("models");
    if (models && wanted === find.value) document.getElementById("models").replaceWith(models);
  });
});
