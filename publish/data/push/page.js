const box = document.getElementById("push");
const form = box.querySelector("form");
const zoneList = form.querySelector("fieldset");
const TRIES = 6;
let options, manager, subscription, choices, isWorking;

function say(name, text) {
  for (const line of box.querySelectorAll("[data-says]")) {
    line.hidden = line.dataset.says !== name;
    if (text && !line.hidden) line.textContent = text;
  }
}

const isOn = () => Boolean(subscription && choices?.endpoint === subscription.endpoint);

function showButtons() {
  const hadFocus = form.contains(document.activeElement);
  for (const button of form.querySelectorAll("[data-when]")) button.hidden = (button.dataset.when === "on") !== isOn();
  if (hadFocus && document.activeElement.hidden) form.querySelector("button:not([hidden])").focus();
}

function showChoices() {
  // With one zone deleted, the server sends for them all.
  const stands = choices?.zones.every((id) => options.zones.some((zone) => zone.id === id));
  for (const label of zoneList.querySelectorAll("label")) label.remove();
  for (const zone of options.zones) {
    const input = Object.assign(document.createElement("input"), { type: "checkbox", name: "zone", value: zone.id });
    input.checked = Boolean(stands && choices.zones.includes(zone.id));
    zoneList.appendChild(document.createElement("label")).append(input, zone.name);
  }
  zoneList.hidden = options.zones.length < 2;
  form.elements.drills.checked = Boolean(choices?.drills);
}

async function activeWorker() {
  const registration = await navigator.serviceWorker.register("/status/worker.js", { scope: "/status/", updateViaCache: "none" });
  const worker = registration.active ?? registration.waiting ?? registration.installing;
  while (!registration.active) {
    if (worker.state === "redundant") throw new Error("The service worker did not install");
    await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
  }
  return registration;
}

// All is fetched before the button is shown, because Safari asks for permission only straight after a tap.
async function prepare() {
  if (!("serviceWorker" in navigator && "PushManager" in window && "Notification" in window)) {
    return say(navigator.standalone === false ? "iphone" : "unsupported"); // only iPhones and iPads have that property
  }
  say("working");
  options = await (await fetch(box.dataset.options)).json();
  manager = (await activeWorker()).pushManager;
  [subscription, choices] = await Promise.all([manager.getSubscription(), recall("choices")]);
  showChoices();
  showButtons();
  form.hidden = false;
  say(Notification.permission === "denied" ? "denied" : isOn() ? "on" : "off");
}

async function refuse(answer) {
  if (answer.status === 503) return say("busy");
  const { detail } = await answer.json();
  say("refused", detail);
}

// In an alert the server turns most of a crowd away, and each phone comes back after a different pause.
async function patiently(ask) {
  for (let tried = 1; ; tried++) {
    const answer = await ask();
    if (answer.status !== 503 || tried === TRIES) return answer;
    await new Promise((resolve) => setTimeout(resolve, (0.5 + Math.random()) * 1000 * (answer.headers.get("Retry-After") ?? 10)));
  }
}

async function drop() {
  await keep("choices", (choices = null));
  await subscription.unsubscribe();
  subscription = null;
}

const actions = {
  async save() {
    if ((await Notification.requestPermission()) !== "granted") return say("denied");
    const held = subscription?.options?.applicationServerKey;
    if (held && String(new Uint8Array(held)) !== String(keyBytes(options.key))) await drop(); // of an earlier installation
    subscription = await subscribeWith(manager, options.key);
    const zones = new FormData(form).getAll("zone").map(Number);
    const wanted = { zones, language: box.dataset.language, drills: form.elements.drills.checked };
    const answer = await patiently(() => register(subscription, wanted));
    if (!answer.ok) return refuse(answer);
    choices = { ...(await answer.json()), endpoint: subscription.endpoint };
    say("on");
  },

  async test() {
    let answer = await post("test", subscription);
    // A server that was restored from a backup may have lost it.
    if (answer.status === 404 && (await register(subscription, choices)).ok) answer = await post("test", subscription);
    if (answer.status === 410) await drop();
    return answer.ok ? say("tested") : refuse(answer);
  },

  async leave() {
    // If the server cannot be told, it learns from the push service at its next message.
    await post("leave", subscription).catch(() => {});
    await drop();
    say("off");
  },
};

// Not every browser tells the service worker of a new subscription, so each visit checks.
async function mend() {
  const kept = await recall("choices");
  if (!kept || window.Notification?.permission !== "granted") return;
  const { pushManager } = await activeWorker();
  const current = (await pushManager.getSubscription()) ?? (await subscribeWith(pushManager, (await (await fetch(box.dataset.options)).json()).key));
  if (current.endpoint !== kept.endpoint) await register(current, kept);
}

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (isWorking) return;
  isWorking = true;
  say("working");
  await actions[event.submitter?.value ?? "save"]().catch(() => say("failed"));
  isWorking = false;
  showButtons();
});

const mended = mend().catch(() => {});
const opened = () => box.open && form.hidden && mended.then(prepare).catch(() => say("failed"));
box.addEventListener("toggle", opened);
box.hidden = false;
opened();
