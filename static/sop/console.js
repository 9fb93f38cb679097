// Keeps a staff page live: the poll, the countdowns, the alarm's sound, and word of a lost connection.
(() => {
  const watch = document.getElementById("watch");
  if (!watch) return;
  const byId = (id) => document.getElementById(id);
  const LOST_AFTER_MS = 4000;
  const title = document.title;
  let clockOffset = null;
  let lastHeard = performance.now();
  let ticks = 0;

  // A refresh must not shut what the user has opened.
  Idiomorph.defaults.callbacks.beforeAttributeUpdated = (name) => name !== "open";

  document.body.addEventListener("htmx:afterRequest", ({ detail }) => {
    if (detail.elt.id !== "poll") return;
    const serverTime = detail.xhr.getResponseHeader("Server-Time");
    if (detail.xhr.status) byId("signed-out").hidden = detail.xhr.status !== 401;
    if (serverTime || detail.xhr.status === 401) lastHeard = performance.now();
    if (serverTime) clockOffset = Date.parse(serverTime) - Date.now();
    countDown();
  });

  function countDown() {
    if (clockOffset === null) return;
    for (const element of document.querySelectorAll("[data-until]")) {
      // An exercise's clock may run fast or stand still.
      const own = element.closest("[data-speed]")?.dataset;
      const real = Date.now() + clockOffset;
      const now = own ? real + Math.max(0, real - Date.parse(own.since)) * (own.speed - 1) : real;
      const left = (Date.parse(element.dataset.until) - now) / 1000;
      const seconds = Math.max(0, Math.ceil(left));
      const minutes = Math.abs(Math.ceil(left / 60));
      const text = element.dataset.unit === "seconds"
        ? `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`
        : `${minutes >= 60 ? `${Math.floor(minutes / 60)} h ` : ""}${minutes % 60} min`;
      if (element.textContent !== text) element.textContent = text;
    }
  }

  const audio = watch.dataset.sounds ? new AudioContext() : null;

  function beep(frequencies, volume) {
    if (audio?.state !== "running") return;
    const tone = new OscillatorNode(audio, { type: "square" });
    frequencies.forEach((hertz, index) => tone.frequency.setValueAtTime(hertz, audio.currentTime + index * 0.22));
    tone.connect(new GainNode(audio, { gain: volume })).connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + frequencies.length * 0.22);
  }
  const siren = () => beep([960, 720, 960, 720], 0.3);

  // Browsers keep a page silent until someone has used it.
  for (const use of ["click", "keydown"]) {
    document.addEventListener(use, (event) => audio?.resume().then(() => {
      if (use === "click" && event.target.closest("[data-test-alarm]")) siren();
    }));
  }

  function sound() {
    const urgent = document.querySelector('[data-alarm="urgent"]');
    const any = document.querySelector("[data-alarm]");
    const deaf = !byId("lost").hidden || !byId("signed-out").hidden;
    if (urgent && ticks % 2 === 0) siren();
    else if (any && !urgent && ticks % 16 === 0) beep([660, 880], 0.12);
    else if (deaf && ticks % 60 === 0) beep([330, 260], 0.12);
    byId("sound-off").hidden = !audio || audio.state === "running" || !(any || byId("console"));
    document.title = any && ticks % 2 ? `⚠ ${title}` : title;
  }

  new Worker(watch.dataset.ticker).onmessage = () => {
    ticks += 1;
    htmx.trigger("#poll", "tick");
    byId("lost").hidden = performance.now() - lastHeard < LOST_AFTER_MS;
    countDown();
    sound();
  };
})();
