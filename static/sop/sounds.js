// The alarm's sounds. The tune says what happened, and how loud and often it plays says how urgent it is.
(() => {
  const watch = document.getElementById("watch");
  if (!watch) return;
  const byId = (id) => document.getElementById(id);
  // In hertz, with 0 for a rest. The first that is sounding is the one heard.
  const TUNES = {
    raised: [520, 660, 830, 1050],
    new: [960, 720, 960, 720],
    help: [1200, 0, 1200, 0],
    lowered: [880, 660, 440],
    updated: [660, 660, 880],
    lost: [330, 260],
  };
  const LOUD = 0.3, SOFT = 0.12, NOTE_S = 0.22;
  const audio = "sounds" in watch.dataset ? new AudioContext() : null;
  const title = document.title;
  const newest = () => Number(document.querySelector("[data-newest]")?.dataset.newest ?? 0);
  let beats = 0, heardOf = newest();

  function play(name, volume) {
    if (audio?.state !== "running") return;
    const tone = new OscillatorNode(audio, { type: "square" });
    TUNES[name].forEach((hertz, index) => tone.frequency.setValueAtTime(hertz, audio.currentTime + index * NOTE_S));
    tone.connect(new GainNode(audio, { gain: volume })).connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + TUNES[name].length * NOTE_S);
  }

  function tuneOf(selector) {
    const sounding = [...document.querySelectorAll(selector)].map((element) => element.dataset.sound ?? "new");
    return Object.keys(TUNES).find((name) => sounding.includes(name));
  }

  // Browsers keep a page silent until someone has used it.
  for (const use of ["click", "keydown"]) {
    document.addEventListener(use, (event) => audio?.resume().then(() => {
      const test = use === "click" && event.target.closest("[data-test-alarm]");
      if (test) play(test.dataset.testAlarm || "new", LOUD);
    }));
  }

  watch.addEventListener("beat", () => {
    beats += 1;
    const urgent = tuneOf('[data-alarm="urgent"]'), any = tuneOf("[data-alarm]");
    const deaf = !byId("lost").hidden || !byId("signed-out").hidden;
    if (urgent && beats % 2 === 0) play(urgent, LOUD);
    else if (any && !urgent && beats % 16 === 0) play(any, SOFT);
    else if (!any && newest() > heardOf) play("updated", SOFT); // a bulletin that needs no alarm is heard once
    else if (deaf && beats % 60 === 0) play("lost", SOFT);
    heardOf = Math.max(heardOf, newest());
    if (audio) byId("sound-off").hidden = audio.state === "running" || !(any || byId("console"));
    document.title = any && beats % 2 ? `⚠ ${title}` : title;
  });
})();
