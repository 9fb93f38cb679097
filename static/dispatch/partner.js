// A page left open must not go on showing an order that has been replaced. All else works without this script.
const notice = document.getElementById("newer");

async function check() {
  if (document.hidden) return;
  const address = notice.querySelector("a").href;
  const answer = await fetch(address, { method: "HEAD", cache: "no-store" }).catch(() => null);
  const state = answer && answer.headers.get("X-TWFP-State");
  if (!state || state === notice.dataset.state) return;
  // Never swap the message under a thumb that is about to acknowledge it, or take away half a note.
  notice.hidden = false;
}

document.addEventListener("visibilitychange", check);
setInterval(check, 60000);
