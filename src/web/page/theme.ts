// Light or dark: as the system has it, until the user says otherwise.
const system = matchMedia("(prefers-color-scheme: dark)");
const root = document.documentElement;

export const THEME_CHANGE = "themechange";

function apply(): void {
  root.dataset.theme = localStorage.getItem("theme") ?? (system.matches ? "dark" : "light");
  dispatchEvent(new Event(THEME_CHANGE));
}

export function followTheme(): void {
  system.addEventListener("change", apply);
  apply();
}

export function switchTheme(): void {
  localStorage.setItem("theme", root.dataset.theme === "dark" ? "light" : "dark");
  apply();
}

/** A canvas cannot use the style sheet's variables by itself. */
export const colour = (name: string): string => getComputedStyle(root).getPropertyValue(`--${name}`).trim();
