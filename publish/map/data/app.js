// On every public page. Nothing here starts until the page, with its level and its action, has loaded.
addEventListener("load", () => {
  if (top !== self) return; // the banner, on another site
  const map = document.getElementById("map");
  if (map) {
    const add = (tag, properties, again) => document.head.append(Object.assign(document.createElement(tag), properties, {
      onerror() {
        this.remove();
        setTimeout(again, 30000);
      },
    }));
    const script = () => add("script", { type: "module", src: map.dataset.script }, script);
    const style = () => add("link", { rel: "stylesheet", href: map.dataset.style, onload: script }, style);
    style();
  }
  const workers = navigator.serviceWorker;
  const keep = () => workers.ready.then(({ active }) => active.postMessage({ keep: document.documentElement.lang }));
  workers?.addEventListener("controllerchange", keep);
  // Left to itself, a browser looks for a new worker when it pleases, and the old zones would be kept until then.
  workers?.register("/status/worker.js", { scope: "/status/", updateViaCache: "none" })
    .then((registration) => registration.active && registration.update()).then(keep, keep);
});
