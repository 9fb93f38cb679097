// Subscribes this browser to its owner's alarms, and shows whether it is. The page holds all the words.
(() => {
  const form = document.getElementById("this-device");
  if (!form) return;
  const { key, worker, known } = form.dataset;
  // A scope for each owner gives each a subscription of their own, in a browser that two of them share.
  const scope = new URL(`alarms/${form.dataset.scope}/`, new URL(worker, location)).href;
  let isSubscribing = false;

  function show(state) {
    for (const part of form.querySelectorAll("[data-when]")) part.hidden = !part.dataset.when.split(" ").includes(state);
  }

  async function digestOf(subscription) {
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(subscription.endpoint));
    return [...new Uint8Array(digest)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  async function findState() {
    const registration = await navigator.serviceWorker.getRegistration(scope);
    const subscription = await registration?.pushManager.getSubscription();
    const digest = subscription && (await digestOf(subscription));
    if (!digest || !known.includes(digest)) return "off";
    for (const tag of document.querySelectorAll(`[data-digest="${digest}"]`)) tag.hidden = false;
    form.elements.subscription.value = JSON.stringify(subscription);
    return "on"; // a browser ends the subscription when it withdraws permission
  }

  // The worker controls no page, so `navigator.serviceWorker.ready` would never come.
  function activation(registration) {
    return new Promise((resolve, reject) => {
      if (registration.active) return resolve();
      (registration.installing || registration.waiting).addEventListener("statechange", ({ target }) => {
        if (target.state === "activated") resolve();
        if (target.state === "redundant") reject(new Error("The worker was not installed"));
      });
    });
  }

  async function subscribe() {
    const registration = await navigator.serviceWorker.register(worker, { scope });
    await activation(registration);
    // One that the server does not know may be dead, or tied to another key.
    await (await registration.pushManager.getSubscription())?.unsubscribe();
    const bytes = Uint8Array.from(atob(key.replace(/-/g, "+").replace(/_/g, "/")), (letter) => letter.charCodeAt(0));
    return registration.pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: bytes });
  }

  async function turnOn(event) {
    event.preventDefault();
    if (isSubscribing) return;
    isSubscribing = true;
    try {
      // First, because Safari asks only while the tap is fresh.
      if ((await Notification.requestPermission()) !== "granted") return show("denied");
      form.elements.subscription.value = JSON.stringify(await subscribe());
      form.requestSubmit(event.target);
    } catch {
      show("failed");
    } finally {
      isSubscribing = false;
    }
  }

  if (!("serviceWorker" in navigator && "PushManager" in window && "Notification" in window)) return show("unable");
  form.querySelector("[value=on]")?.addEventListener("click", turnOn);
  findState().then(show, () => show("off"));
})();
