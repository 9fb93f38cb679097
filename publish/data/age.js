// Keeps #live current without a reload. A page that cannot be refreshed, or is old, says so and shows no calm.
var check;
{
  const EVERY = 20000, OLD_AFTER = 180000; // the page is written again every minute
  const body = document.body, live = document.getElementById("live"), news = document.getElementById("news");
  const frameOf = (page) => page.documentElement.lang + page.querySelector("[rel=stylesheet]").getAttribute("href");
  let latest = live.cloneNode(true), written = Date.parse(body.dataset.written);
  let cut = "offline" in body.dataset; // the service worker served its saved copy
  let clockError = null; // the phone's clock may be wrong, and each answer tells by how much
  let asked = 0;
  const age = () => Date.now() - clockError - written;
  const isOld = () => Math.abs(age()) > OLD_AFTER;

  // Only what differs is changed, so focus, scroll and opened parts stay.
  const morph = (ours, theirs) => {
    if (!ours.attributes) {
      if (ours.data !== theirs.data) ours.data = theirs.data;
      return;
    }
    for (const { name } of [...ours.attributes, ...theirs.attributes]) {
      const value = theirs.getAttribute(name);
      if (name === "open" || value === ours.getAttribute(name)) continue;
      value === null ? ours.removeAttribute(name) : ours.setAttribute(name, value);
    }
    let next = ours.firstChild;
    for (const child of [...theirs.childNodes]) {
      let match = next;
      while (child.id && match && match.id !== child.id) match = match.nextSibling;
      if (!match || match.nodeName !== child.nodeName || match.id !== child.id) {
        ours.insertBefore(child, next);
        continue;
      }
      while (next !== match) next = drop(next);
      morph(match, child);
      next = match.nextSibling;
    }
    while (next) next = drop(next);
  };
  const drop = (node) => {
    const next = node.nextSibling;
    node.remove();
    return next;
  };

  const show = () => {
    const doubt = isOld() ? "old" : cut ? "cut" : "", draft = latest.cloneNode(true);
    for (const part of draft.querySelectorAll(doubt ? "[data-old]" : "[data-fresh]")) {
      part.textContent = part.dataset[doubt || "fresh"] || part.dataset.old;
      part.hidden = false;
    }
    morph(live, draft);
    body.dataset.doubt = doubt;
  };

  const take = (page) => {
    const fresh = page.getElementById("live"), at = Date.parse(page.body.dataset.written);
    // A cache may hand back an older page. But so does a server whose clock has been set back.
    if (at < written && age() > -OLD_AFTER) return;
    // A statement's page has no time once it is final.
    if (!at || frameOf(page) !== frameOf(document)) return location.reload();
    if (news && fresh.dataset.levels !== latest.dataset.levels) news.firstChild.textContent = fresh.dataset.news;
    [latest, written, document.title, body.dataset.written] = [fresh, at, page.title, page.body.dataset.written];
    return true;
  };

  check = async () => {
    if (clockError !== null || cut) show();
    const turn = ++asked, stop = new AbortController();
    let taken = false;
    setTimeout(() => stop.abort(), 8000);
    try {
      const answer = await fetch(location.pathname, { cache: "no-cache", signal: stop.signal });
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      if (turn < asked) return;
      cut = !answer.ok || answer.headers.has("X-TWFP-Offline") || !page.getElementById("live");
      if (!cut) {
        // A cache repeats the date of its copy, and says in Age how long it has held it.
        clockError = Date.now() - Date.parse(answer.headers.get("Date")) - 1000 * answer.headers.get("Age") || 0;
        delete body.dataset.offline;
        taken = take(page);
      }
    } catch {
      if (turn < asked) return;
      cut = true;
    }
    show();
    if (taken) document.dispatchEvent(new Event("twfp:refreshed"));
  };

  cut || isOld() ? check() : show();
  setInterval(check, EVERY);
  for (const name of ["online", "offline"]) addEventListener(name, check);
  document.addEventListener("visibilitychange", () => document.hidden || check());
  news?.addEventListener("click", () => (news.firstChild.textContent = ""));
}
