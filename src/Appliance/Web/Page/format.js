// Numbers and times as the page writes them. Every time is UTC.

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

/** The node's marks for a station that the user needs. */
export const NEEDS = {
  dxcc: 'Needed: a new country', band: 'Needed on this band', mode: 'Needed in this mode', qsl: 'Needed: not confirmed',
};

export const count = number => number.toLocaleString('en');

export const counted = (number, noun) => `${count(number)} ${noun}${number === 1 ? '' : 's'}`;

export const clock = time => new Date(time).toISOString().slice(11, 16);

export const month = time => MONTHS[new Date(time).getUTCMonth()];

export const day = time => `${new Date(time).getUTCDate()} ${month(time)}`;

export const date = time => `${day(time)} ${new Date(time).getUTCFullYear()}`;

/** A time with its day unless that is today, and with its year unless that is this one. */
export function stamp(time, now, alwaysWithDay = false) {
  const isThisYear = new Date(time).getUTCFullYear() === new Date(now).getUTCFullYear();
  return date(time) === date(now) && !alwaysWithDay ? clock(time) : `${isThisYear ? day(time) : date(time)} ${clock(time)}`;
}

export const percent = number => `${number.toFixed(number > 0 && number < 10 ? 1 : 0)}%`;

export function duration(seconds) {
  const [minutes, hours, days] = [60, 3600, 86400].map(unit => Math.floor(seconds / unit));
  if (days) return `${days} d ${hours % 24} h`;
  if (hours) return `${hours} h ${minutes % 60} min`;
  return minutes ? `${minutes} min` : `${Math.max(0, Math.floor(seconds))} s`;
}

export function bytes(number) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, number)) / 10));
  const scaled = number / 1024 ** power;
  return `${scaled.toFixed(power && scaled < 100 ? 1 : 0)} ${['B', 'KiB', 'MiB', 'GiB', 'TiB'][power]}`;
}

/** The smallest step of 1, 2 or 5 times a power of ten that is at least this. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map(factor => factor * power).find(step => step >= least);
}
