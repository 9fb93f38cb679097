// Keeps the wall display going for weeks with nobody at it.
(() => {
  const RELOAD_AFTER_MS = 24 * 3600 * 1000, VIEW_FOR_MS = 20000;
  let loadedAt = Date.now();

  // A daily reload picks up an upgrade. It waits for a quiet moment just after the server has answered.
  document.body.addEventListener("htmx:afterRequest", ({ detail }) => {
    const isQuiet = detail.xhr.getResponseHeader("Server-Time") && document.getElementById("idle");
    if (!isQuiet || Date.now() - loadedAt < RELOAD_AFTER_MS) return;
    loadedAt = Date.now(); // or the next poll would start a slow reload over
    location.reload();
  });

  // Nobody can zoom, so the map shows our coast and the whole event in turn.
  const views = [...document.querySelectorAll("[data-view]")];
  setInterval(() => {
    if (!views[0].hidden) views[0].click();
    views.reverse();
  }, VIEW_FOR_MS);

  const stayAwake = () => document.hidden || navigator.wakeLock?.request().catch(() => {});
  document.addEventListener("visibilitychange", stayAwake);
  stayAwake();
})();
