// Shows the alarms that dispatch/push_alarms/payloads.py writes. It fetches nothing, so it acknowledges nothing.
let turn = Promise.resolve();

// Both must agree, so that neither a restored backup nor a clock put back can hide a new alarm.
function replaces(one, other) {
  const isNewer = one.release > other.release && one.at >= other.at;
  return isNewer && (one.tag === other.tag || (one.clears && one.event === other.event));
}

async function show(arrived) {
  const shown = (await self.registration.getNotifications().catch(() => [])).filter((each) => each.data);
  // One that comes late gives way. Something must still be shown, or Safari ends the subscription.
  const alarm = shown.map((each) => each.data).find((other) => replaces(other, arrived)) || arrived;
  // The time is in the title because an iPhone keeps replaced notifications, and dates each by its arrival.
  const time = new Date(alarm.at).toLocaleTimeString([], { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  await self.registration.showNotification(`${alarm.title} (${time})`, {
    body: alarm.body,
    lang: alarm.lang,
    tag: alarm.tag,
    timestamp: alarm.at,
    icon: "alarm-icon.png",
    requireInteraction: true,
    renotify: alarm === arrived,
    data: alarm,
  });
  for (const each of shown) if (each.tag !== alarm.tag && replaces(alarm, each.data)) each.close();
  // Chromium forgets a notification if it is asked for its list before that one is on the screen.
  await new Promise((resolve) => setTimeout(resolve, 1000));
}

self.addEventListener("install", () => self.skipWaiting());

self.addEventListener("push", (event) => {
  // In turn, since a phone that comes online gets several at once.
  const next = () => show(event.data.json());
  event.waitUntil((turn = turn.then(next, next)));
});

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(self.clients.openWindow(event.notification.data.url));
});
