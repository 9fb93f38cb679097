// The console's controls that work in place, so that a tick or a note loses no scroll position and no map view.
(() => {
  const byId = (id) => document.getElementById(id);
  const GIVE_UP_MS = 10000;

  function post(url, body, headers) {
    return fetch(url, { method: "POST", body, headers, signal: AbortSignal.timeout(GIVE_UP_MS) });
  }

  const act = byId("act");
  act?.addEventListener("submit", async (event) => {
    const button = event.submitter;
    if (event.defaultPrevented || button?.name !== "stay") return;
    event.preventDefault();
    const url = button.formAction, body = new FormData(act, button);
    try {
      const page = new DOMParser().parseFromString(await (await post(url, body)).text(), "text/html");
      byId("messages").replaceChildren(...page.querySelector("#messages:has(~ #console)").children);
    } catch {
      // Sent the plain way, so that the officer sees what is wrong.
      act.action = url;
      act.submit();
    }
  });

  const note = byId("note");
  if (note) {
    const field = note.elements.text, fault = note.querySelector(".errorlist");
    // A half-typed note outlasts a visit to another page.
    const keep = () => sessionStorage.setItem("note", field.value);
    field.value ||= sessionStorage.getItem("note") ?? "";
    field.addEventListener("input", keep);
    note.addEventListener("submit", async (event) => {
      event.preventDefault();
      const sent = field.value;
      const answer = await post(byId("timeline")?.dataset.noteUrl, new FormData(note), { "HX-Request": "true" }).catch(() => null);
      const isSaved = answer?.status === 204;
      if (isSaved && field.value.startsWith(sent)) field.value = field.value.slice(sent.length);
      fault.textContent = isSaved ? "" : answer?.status === 422 ? await answer.text() : fault.dataset.unsent;
      keep();
    });
  }

  // A link to something in the drawer opens it.
  function reveal(hash) {
    const target = hash ? byId(hash.slice(1)) : null;
    if (!target?.closest("#details")) return;
    byId("details").open = true;
    target.scrollIntoView({ block: "nearest" });
  }
  reveal(location.hash);

  document.addEventListener("click", ({ target }) => {
    for (const open of document.querySelectorAll(".dropdown[open]")) open.open = open.contains(target);
    reveal(target.closest("a")?.hash);
  });
  document.addEventListener("keydown", ({ key }) => {
    const open = key === "Escape" && (document.querySelector(".dropdown[open]") ?? document.querySelector("#details[open]"));
    if (!open) return;
    open.open = false;
    open.querySelector("summary").focus();
  });
})();
