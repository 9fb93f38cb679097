let showing = Promise.resolve();

// Every push shows a notification, since Safari withdraws its permission otherwise.
async function show(data) {
  let message;
  try {
    message = data.json();
  } catch {
    // The site's name stands in for a message that cannot be read.
  }
  if (!message?.title) return self.registration.showNotification(self.location.hostname, { tag: "tsunami-unread" });
  const last = message.number ? await recall(`last ${message.tag}`) : null;
  // It must be older by both measures: a restored server numbers again, and a clock can be set back.
  const isLate = Boolean(last && message.number < last.number && message.at <= last.at);
  const isNews = !isLate && !(last && message.number === last.number && message.at === last.at);
  if (isLate) message = last;
  await self.registration.showNotification(message.title, {
    body: message.body,
    lang: message.lang,
    tag: message.tag,
    timestamp: message.at,
    renotify: isNews && Boolean(message.tag),
    requireInteraction: Boolean(message.stays),
    data: { url: message.url },
  });
  if (message.number) await keep(`last ${message.tag}`, message);
}

async function openStatus(path) {
  const url = new URL(path?.startsWith("/status/") ? path : "/status/", self.location.origin).href;
  const open = (await self.clients.matchAll({ type: "window" })).find((each) => each.url === url);
  try {
    if (open) return await (await open.focus()).navigate(url);
  } catch {
    // It has closed meanwhile.
  }
  return self.clients.openWindow(url);
}

async function renew({ oldSubscription, newSubscription }) {
  const choices = await recall("choices");
  if (choices === null) return; // they have left
  const manager = self.registration.pushManager;
  const subscription = newSubscription ?? (await subscribeWith(manager, (await (await fetch("/status/push/key")).json()).key));
  const answer = await register(subscription, choices ?? {});
  if (answer.ok && oldSubscription && oldSubscription.endpoint !== subscription.endpoint) await post("leave", oldSubscription);
}

self.addEventListener("push", (event) => {
  showing = showing.catch(() => {}).then(() => show(event.data)); // one at a time, or two could cross
  event.waitUntil(showing);
});
self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(openStatus(event.notification.data?.url));
});
self.addEventListener("pushsubscriptionchange", (event) => event.waitUntil(renew(event)));
