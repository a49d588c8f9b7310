/** What has to work before Python has loaded: the views, the theme, samples and copying. */

export const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

const link = () => new URLSearchParams(location.hash.slice(1));

function showView(): void {
  const tabs = [...document.querySelectorAll<HTMLElement>("nav a")];
  const wanted = tabs.find((tab) => tab.dataset.view === link().get("view")) ?? tabs[0];
  for (const tab of tabs) {
    byId(tab.dataset.view as string).hidden = tab !== wanted;
    tab.ariaCurrent = tab === wanted ? "page" : null;
  }
}

function setTheme(theme: string | null): void {
  if (theme) document.documentElement.dataset.theme = theme;
}

function toggleTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const theme = (document.documentElement.dataset.theme ?? system) === "dark" ? "light" : "dark";
  setTheme(theme);
  try {
    localStorage.setItem("theme", theme);
  } catch {} // storage is blocked
}

async function copy(button: HTMLElement): Promise<void> {
  const text = button.previousElementSibling as HTMLElement;
  try {
    await navigator.clipboard.writeText(text.textContent ?? "");
    button.textContent = "Copied";
  } catch {
    getSelection()?.selectAllChildren(text);
    button.textContent = "Selected";
  }
  setTimeout(() => {
    button.textContent = "Copy";
  }, 1500);
}

function useSample(button: HTMLElement, text: string): void {
  const form = button.closest("section")?.querySelector("form") as HTMLFormElement;
  (form.elements[0] as HTMLInputElement).value = text;
  const via = byId<HTMLSelectElement>("via");
  via.value = "sample";
  via.dispatchEvent(new Event("input"));
  form.requestSubmit();
}

export function startShell(): void {
  try {
    setTheme(localStorage.getItem("theme"));
  } catch {} // storage is blocked
  showView();
  addEventListener("hashchange", showView);
  byId("theme").onclick = toggleTheme;
  addEventListener("click", ({ target }) => {
    if (!(target instanceof HTMLElement)) return;
    if (target.dataset.sample) useSample(target, target.dataset.sample);
    if ("copy" in target.dataset) copy(target);
  });
  // Python takes up a form that was sent before it was ready.
  addEventListener("submit", (event) => {
    event.preventDefault();
    (event.target as HTMLElement).dataset.sent = "";
  });
}
