// Keeps a staff page live: the poll, the clock, the countdowns, and word of a lost connection.
(() => {
  const watch = document.getElementById("watch");
  if (!watch) return;
  const byId = (id) => document.getElementById(id);
  const LOST_AFTER_MS = 4000;
  const timeIn = (timeZone, second) => new Intl.DateTimeFormat("en-GB", { timeZone, hour: "2-digit", minute: "2-digit", second }).format;
  const local = timeIn(watch.dataset.zone, "2-digit"), utc = timeIn("UTC");
  let clockOffset = null;
  let lastHeard = performance.now();

  // A refresh must not shut what the user has opened.
  Idiomorph.defaults.callbacks.beforeAttributeUpdated = (name) => name !== "open";

  document.body.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (detail.elt.id !== "poll") return;
    const serverTime = detail.xhr.getResponseHeader("Server-Time");
    if (detail.xhr.status) byId("signed-out").hidden = detail.xhr.status !== 401;
    if (serverTime || detail.xhr.status === 401) lastHeard = performance.now();
    if (serverTime) {
      clockOffset = Date.parse(serverTime) - Date.now();
      setText(byId("last-contact"), local(Date.parse(serverTime)));
    }
    countDown();
  });

  function setText(element, text) {
    if (element.textContent !== text) element.textContent = text;
  }

  const twoDigits = (number) => String(number).padStart(2, "0");
  const bold = (text) => Object.assign(document.createElement("b"), { textContent: text });

  // By the same rules as the `countdown` filter.
  function show(element, left) {
    if (element.dataset.unit === "large") {
      const seconds = Math.abs(Math.ceil(left)), minutes = Math.floor(seconds / 60);
      const parts = minutes >= 60 ? [Math.floor(minutes / 60), " h ", twoDigits(minutes % 60), " min"] : [minutes, " min ", twoDigits(seconds % 60), " s"];
      if (element.textContent !== parts.join("")) element.replaceChildren(bold(parts[0]), parts[1], bold(parts[2]), parts[3]);
    } else if (element.dataset.unit === "seconds") {
      const seconds = Math.max(0, Math.ceil(left));
      setText(element, `${Math.floor(seconds / 60)}:${twoDigits(seconds % 60)}`);
    } else {
      const minutes = Math.abs(Math.ceil(left / 60));
      setText(element, `${minutes >= 60 ? `${Math.floor(minutes / 60)} h ` : ""}${minutes % 60} min`);
    }
  }

  function countDown() {
    if (clockOffset === null) return;
    const real = Date.now() + clockOffset;
    for (const element of document.querySelectorAll("[data-clock]")) setText(element, `${local(real)} · ${utc(real)} UTC`);
    for (const element of document.querySelectorAll("[data-until]")) {
      // An exercise's clock may run fast or stand still.
      const own = element.closest("[data-speed]")?.dataset;
      const now = own ? real + Math.max(0, real - Date.parse(own.since)) * (own.speed - 1) : real;
      show(element, (Date.parse(element.dataset.until) - now) / 1000);
    }
  }

  new Worker(watch.dataset.ticker).onmessage = () => {
    htmx.trigger("#poll", "tick");
    byId("lost").hidden = performance.now() - lastHeard < LOST_AFTER_MS;
    countDown();
    watch.dispatchEvent(new Event("beat"));
  };
})();
