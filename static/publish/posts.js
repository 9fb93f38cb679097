// Copy and Share, for a statement that an officer posts by hand.
(() => {
  document.documentElement.classList.toggle("can-share", Boolean(navigator.share));

  async function copy(draft, text) {
    getSelection().selectAllChildren(text);
    try {
      await navigator.clipboard.writeText(text.textContent);
    } catch {
      // Over plain HTTP there is no clipboard API.
      if (!document.execCommand("copy")) return draft.dataset.uncopied;
    }
    return draft.dataset.copied;
  }

  async function share(draft, text) {
    const shared = { text: text.textContent };
    // A browser allows sharing only soon after the click, so a slow card is left behind.
    const reply = await fetch(draft.dataset.card, { signal: AbortSignal.timeout(3000) }).catch(() => null);
    if (reply?.status === 410) return reply.text(); // it has just been replaced
    try {
      if (reply?.headers.get("Content-Type") === "image/png") {
        const files = [new File([await reply.blob()], draft.dataset.fileName, { type: "image/png" })];
        if (navigator.canShare?.({ files })) shared.files = files;
      }
      await navigator.share(shared);
    } catch (error) {
      if (error.name !== "AbortError") return draft.dataset.unshared;
    }
    return "";
  }

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("[data-post]");
    if (!button) return;
    const draft = button.closest(".post-draft"), act = { copy, share }[button.dataset.post];
    draft.querySelector("[role=status]").textContent = await act(draft, draft.querySelector(".post-text"));
  });
})();
