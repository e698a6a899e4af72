// Addresses of the console's own pages.

/** Leaves out what is absent or empty. */
export function queryOf(parameters = {}) {
  const query = new URLSearchParams(Object.entries(parameters).filter(([, value]) => value != null && value !== ''));
  return query.size ? `?${query}` : '';
}

export const link = (page, parameters) => `#/${page}${queryOf(parameters)}`;

export function go(page, parameters) {
  location.hash = link(page, parameters);
}
