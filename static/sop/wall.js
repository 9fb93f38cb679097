// Keeps the wall display going for weeks with nobody at it.
(() => {
  const RELOAD_AFTER_MS = 24 * 3600 * 1000;
  const loadedAt = Date.now();

  // A daily reload picks up an upgrade. It waits for a quiet moment just after the server has answered.
  document.body.addEventListener("htmx:afterRequest", ({ detail }) => {
    const isQuiet = detail.xhr.getResponseHeader("Server-Time") && document.getElementById("idle");
    if (isQuiet && Date.now() - loadedAt > RELOAD_AFTER_MS) location.reload();
  });

  const stayAwake = () => document.hidden || navigator.wakeLock?.request().catch(() => {});
  document.addEventListener("visibilitychange", stayAwake);
  stayAwake();
})();
