// The page is written again every minute. One that is older is reloaded, or else says that it is out of date.
const OLD_AFTER = 3 * 60 * 1000;
const written = Date.parse(document.body.dataset.written);
let clockError = 0; // the phone's clock may be wrong, and each answer from the server tells by how much
const age = () => Date.now() - clockError - written;
const isOld = () => Math.abs(age()) > OLD_AFTER; // a page dated ahead was written before the server's clock was set back

async function check() {
  if (!isOld()) return;
  try {
    const answer = await fetch(location.href, { cache: "no-cache", signal: AbortSignal.timeout?.(5000) });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const latest = Date.parse(page.body.dataset.written);
    if (latest > written) return location.reload();
    // A cache repeats the date of its copy, and says in Age how long it has held it.
    clockError = Date.now() - Date.parse(answer.headers.get("Date")) - 1000 * answer.headers.get("Age") || 0;
    if (latest < written && age() < -OLD_AFTER) return location.reload();
  } catch {
    // With no answer, the phone's clock decides.
  }
  if (isOld()) for (const part of document.querySelectorAll("[data-old]")) {
    part.textContent = part.dataset.old;
    part.hidden = false;
  }
}

check();
setInterval(check, 30 * 1000);
document.addEventListener("visibilitychange", check);
