// What the page and the service worker share. The choices are in IndexedDB, which both can read.
const inStore = (mode, act) => new Promise((resolve, reject) => {
  const opening = indexedDB.open("twfp-push");
  opening.onupgradeneeded = () => opening.result.createObjectStore("kept");
  opening.onerror = () => reject(opening.error);
  opening.onsuccess = () => {
    const transaction = opening.result.transaction("kept", mode);
    const request = act(transaction.objectStore("kept"));
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
    opening.result.close();
  };
}).catch(() => undefined); // a browser that stores nothing still gets its alerts
const recall = (name) => inStore("readonly", (store) => store.get(name));
const keep = (name, value) => inStore("readwrite", (store) => store.put(value, name));

const post = (route, subscription, choices) => fetch(`/status/push/${route}`, {
  method: "POST",
  credentials: "omit",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify({ ...subscription.toJSON(), ...choices }),
  signal: AbortSignal.timeout?.(20000),
});

const keyBytes = (key) => Uint8Array.from(atob(key.replace(/-/g, "+").replace(/_/g, "/")), (each) => each.charCodeAt(0));
const subscribeWith = (manager, key) => manager.subscribe({ userVisibleOnly: true, applicationServerKey: keyBytes(key) });

async function register(subscription, { zones, language, drills }) {
  let answer = await post("", subscription, { zones, language, drills });
  // A zone may have been deleted. Hearing of every zone is better than hearing nothing.
  if (answer.status === 400 && zones?.length) answer = await post("", subscription, { language, drills });
  if (answer.ok) await keep("choices", { ...(await answer.clone().json()), endpoint: subscription.endpoint });
  return answer;
}
