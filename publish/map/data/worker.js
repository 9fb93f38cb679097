// The service worker. KEPT, which is written above, lists the files for offline use as [address, integrity]:
// `shared`, and `languages` by code. So this script changes, and the browser replaces it, whenever one of them does.
const CACHE = "twfp-public";
const LAST_STATUS = "/status/last-seen"; // one copy, so that an older one in another language is never shown
const PATIENCE_MS = 4000;

const everyFile = [...KEPT.shared, ...Object.values(KEPT.languages).flat()];
const pathOf = (address) => new URL(address, location).pathname;
const keptPaths = new Set(everyFile.map(([address]) => pathOf(address)));
const statusPaths = new Set(["/status/", ...Object.keys(KEPT.languages).map((code) => `/status/${code}/`)]);
// A phone that is full, or that forbids storage, must still get the network's answer.
const copyOf = (address, options) => caches.match(address, { cacheName: CACHE, ignoreVary: true, ...options }).catch(() => undefined);
const anyCopyOf = (address) => copyOf(address, { ignoreSearch: true });

// Installing fetches nothing, so that push works even where the files cannot be kept.
addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));
addEventListener("message", (event) => event.data?.keep && event.waitUntil(keepInTurn(event.data.keep)));

addEventListener("fetch", (event) => {
  const { request } = event, url = new URL(request.url);
  if (request.method !== "GET" || url.origin !== location.origin) return;
  if (statusPaths.has(url.pathname)) event.respondWith(page(event, () => copyOf(LAST_STATUS), keepStatus));
  else if (!url.pathname.endsWith("/")) {
    if (keptPaths.has(url.pathname)) event.respondWith(file(request));
  } else if (keptPaths.has(url.pathname)) event.respondWith(page(event, () => anyCopyOf(url.pathname)));
  else if (request.destination === "document") event.respondWith(otherPage(request));
});

async function page(event, findCopy, keepCopy) {
  const { request } = event, isOpening = request.mode === "navigate";
  const asked = fetch(request.url, { cache: "no-cache", redirect: isOpening ? "manual" : "follow", signal: request.signal })
    .then(async (answer) => {
      await answer.clone().arrayBuffer(); // on a choked network, the headers can come and the rest never
      if (answer.ok && keepCopy) event.waitUntil(keepCopy(answer.clone()).catch(() => {}));
      return answer;
    });
  const usable = asked.then((answer) => (answer.status >= 500 || answer.status === 429 ? undefined : answer), () => undefined);
  event.waitUntil(usable); // a late answer is still kept
  // A page that is open is not hurried, or a slow network could never bring it up to date.
  const late = new Promise((resolve) => isOpening && setTimeout(resolve, PATIENCE_MS));
  const answer = await Promise.race([usable, late]);
  if (answer) return answer;
  const copy = await findCopy();
  return copy ? markedAsOld(copy) : asked;
}

// The words are changed here and not left to the page's script, which may not load.
async function markedAsOld(copy) {
  const html = (await copy.text())
    .replace(/(<\w+[^<>]*?) data-old="([^"]+)"([^<>]*>)[^<]*/g, (_all, start, words, end) =>
      `${start} data-old="${words}"${end}`.replace(/ hidden(?=[ >])(?=(?:[^"]*"[^"]*")*[^"]*$)/, "") + words)
    .replace("<body", "<body data-offline");
  const headers = new Headers(copy.headers);
  for (const name of ["Content-Encoding", "Content-Length", "ETag", "Date", "Age"]) headers.delete(name);
  headers.set("X-TWFP-Offline", "1");
  headers.set("Cache-Control", "no-store");
  return new Response(html, { headers });
}

async function file(request) {
  const exact = await copyOf(request.url);
  if (exact) return exact;
  const asked = fetch(request), older = await anyCopyOf(request.url);
  if (!older) return asked;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, older));
  return Promise.race([asked.then((answer) => (answer.status >= 500 ? older : answer), () => older), late]);
}

// A statement's page, say, opened from a notification after the network has gone.
async function otherPage(request) {
  const toStatus = async () => (await copyOf(LAST_STATUS)) && Response.redirect("/status/");
  try {
    const answer = await fetch(request);
    return (answer.status >= 500 && (await toStatus())) || answer;
  } catch {
    return (await toStatus()) || Response.error();
  }
}

async function keepStatus(answer) {
  // Not a proxy's page of apology.
  if ((await answer.clone().text()).includes(" data-written=")) await (await caches.open(CACHE)).put(LAST_STATUS, answer);
}

let keeping = Promise.resolve();
const keepInTurn = (language) => (keeping = keeping.then(() => keep(language)).catch(() => {}));

// Every page asks for this as it opens, so what one visit failed to fetch, the next one does.
async function keep(language) {
  if (!KEPT.languages[language]) return;
  const cache = await caches.open(CACHE), wanted = [...KEPT.shared, ...KEPT.languages[language]];
  const held = async () => new Set((await cache.keys()).map(({ url }) => url.slice(location.origin.length)));
  const before = await held(), missing = wanted.filter(([address, integrity]) => integrity && !before.has(address));
  await Promise.allSettled([
    // The hash refuses an old file that a proxy still holds under the new address.
    ...missing.map(async ([address, integrity]) => cache.put(address, await fetched(address, { integrity }))),
    (missing.length || !before.has(LAST_STATUS)) && fetched(`/status/${language}/`).then(keepStatus),
  ]);
  const after = await held(), current = new Set([LAST_STATUS, ...everyFile.map(([address]) => address)]);
  const lacking = new Set(everyFile.filter(([address]) => !after.has(address)).map(([address]) => pathOf(address)));
  // An old version stays until its successor has come.
  for (const address of after) if (!current.has(address) && !lacking.has(pathOf(address))) await cache.delete(address, { ignoreVary: true });
}

async function fetched(address, options) {
  const answer = await fetch(address, { cache: "no-cache", signal: AbortSignal.timeout?.(120000), ...options });
  if (!answer.ok) throw new Error(`${address} answered ${answer.status}`);
  return answer;
}

try {
  importScripts("/status/push-worker.js");
} catch (error) {
  // Offline use goes on without push. But if its script only failed to come, this worker would be deaf to alerts for
  // as long as it lasted: so it is not installed, and the browser tries again at the next visit.
  if (KEPT.push.length && error.name === "NetworkError") throw error;
}
