// Numbers, sizes, money and times as people read and type them. What is unknown is a dash.

export const NANOS = 1e9;
const SIZES = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

const known = (format) => (value) => (value == null ? '–' : format(value));
const digits = (value, options) => value.toLocaleString('en-US', options);

export const count = known((value) => digits(value));

export const rounded = known((value) => digits(value, value < 100 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: 0 }));

export const plural = (number, one, many = `${one}s`) => `${count(number)} ${number === 1 ? one : many}`;

export const percent = known((share) => `${digits(Math.floor(share * 1000 + 1e-6) / 10)}%`);

export const bytes = known((value) => {
  const power = Math.min(SIZES.length - 1, Math.floor(Math.log2(Math.max(1, value)) / 10));
  const scaled = value / 1024 ** power;
  return `${digits(scaled, { maximumFractionDigits: power && scaled < 100 ? 1 : 0 })} ${SIZES[power]}`;
});

export const speed = known((value) => `${bytes(value)}/s`);

/** A read costs a thousandth of a cent, so small amounts keep two significant digits. */
export const money = known((nanos) => {
  if (nanos > 0 && nanos < NANOS / 1e5) return '<$0.00001';
  const small = nanos > 0 && nanos < NANOS * 0.0995;
  return `$${digits(nanos / NANOS, small ? { maximumSignificantDigits: 2 } : { minimumFractionDigits: 2, maximumFractionDigits: 2 })}`;
});

export const millis = known((value) => {
  const units = [[86_400_000, 'd'], [3_600_000, 'h'], [60_000, 'min'], [1000, 's']];
  const [size, unit] = units.find(([least]) => value >= least) ?? [1, 'ms'];
  return `${rounded(value / size)} ${unit}`;
});

export const moment = known((iso) => new Date(iso).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }));

export const day = known((iso) => new Date(iso).toLocaleDateString(undefined, { dateStyle: 'medium' }));

export const clock = known((iso) => new Date(iso).toLocaleTimeString());

export const brief = (address) => `${address.slice(0, 6)}…${address.slice(-4)}`;

export const byName = new Intl.Collator('en', { numeric: true }).compare;

export const sum = (items, value) => items.reduce((total, item) => total + (value(item) ?? 0), 0);

/** A typed number of some unit as a whole number of the API's units, or null if it was left empty. */
export const scaled = (text, unit = 1) => (text === '' ? null : Math.round(Number(text) * unit));
