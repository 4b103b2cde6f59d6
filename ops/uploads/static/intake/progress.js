// Follows the worker until the file is read, then loads the page that says how it went.

const panel = document.getElementById("progress");
const status = panel.querySelector("[role=status]");

/** @param {string} words @param {boolean} trouble */
function say(words, trouble) {
  status.textContent = words;
  status.classList.toggle("errornote", trouble);
}

async function follow() {
  try {
    const response = await fetch(panel.dataset.address, { signal: AbortSignal.timeout(15000) });
    // Logged out, or discarded elsewhere: the page itself says so.
    if (response.redirected || response.status === 404) return location.reload();
    const { busy, done, words, silent } = await response.json();
    if (!busy) return location.reload();
    panel.querySelector("progress").value = done;
    panel.querySelector("[name=again]").hidden = !silent;
    say(words, silent);
  } catch {
    say(panel.dataset.unanswered, true);
  }
  setTimeout(follow, 500);
}

follow();
