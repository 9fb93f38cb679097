// With no script, the link leads to the text, which one click selects. Over plain HTTP there is no clipboard API.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("[data-copy]");
  if (!link) return;
  event.preventDefault();
  const text = document.querySelector(link.hash);
  getSelection().selectAllChildren(text);
  let copied = true;
  try {
    await navigator.clipboard.writeText(text.textContent);
  } catch {
    copied = document.execCommand("copy");
  }
  if (copied) document.getElementById("sit-copied").textContent = link.dataset.done;
});
