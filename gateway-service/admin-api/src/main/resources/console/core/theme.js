// Light or dark: the system's choice, until the operator makes one.

export function applyTheme() {
  document.documentElement.style.colorScheme = localStorage.getItem('theme') ?? '';
}

export function toggleTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const wanted = (localStorage.getItem('theme') ?? system) === 'dark' ? 'light' : 'dark';
  if (wanted === system) localStorage.removeItem('theme');
  else localStorage.setItem('theme', wanted);
  applyTheme();
}
