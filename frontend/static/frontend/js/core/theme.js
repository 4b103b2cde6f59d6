// Light or dark. Not a module: it must run before the first paint, or a dark room gets a white flash.

{
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = "auto";

  function apply() {
    const theme = chosen === "auto" ? (system.matches ? "dark" : "light") : chosen;
    for (const select of document.querySelectorAll("select.theme")) select.value = chosen;
    if (document.documentElement.dataset.theme === theme) return;
    document.documentElement.dataset.theme = theme;
    dispatchEvent(new Event("themechange"));
  }

  function recall() {
    try {
      const stored = localStorage.getItem("theme");
      chosen = stored === "light" || stored === "dark" ? stored : "auto";
    } catch {
      // Storage is forbidden here: a choice lasts as long as the page.
    }
    apply();
  }

  recall();
  system.addEventListener("change", apply);
  addEventListener("storage", recall); // chosen in another tab, or in the page round this frame
  addEventListener("DOMContentLoaded", apply);
  addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLSelectElement && target.matches(".theme"))) return;
    chosen = target.value;
    apply();
    try {
      localStorage.setItem("theme", chosen);
    } catch {
      // As above.
    }
  });
}
