// The server acts once on a double click, but a browser drops the first answer, which may hold a new session.
(() => {
  let last = { at: -Infinity };
  document.addEventListener("submit", (event) => {
    if (event.submitter === last.button && event.timeStamp - last.at < 700) event.preventDefault();
    else last = { button: event.submitter, at: event.timeStamp };
  }, { capture: true }); // before a form's own script
})();
