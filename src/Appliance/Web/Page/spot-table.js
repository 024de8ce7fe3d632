// The table that live and stored spots share.

import { spotsOf } from './address.js';
import { now } from './api.js';
import { html } from './dom.js';
import { NEEDS, date, stamp } from './format.js';

const HEADINGS = {
  time: 'UTC', frequency: 'kHz', band: 'Band', mode: 'Mode', dx: 'DX', country: 'Country', comment: 'Comment', spotter: 'Spotter',
};

// Nobody can aim anew in less, so a tap that comes this soon after the rows have moved was meant for what was there before.
const REACTION_TIME = 700;

// Only a spot after such a lull flashes. On a busy node all would, and the browser would never rest.
const LULL = 5000;

const identity = spot => [spot.time, spot.frequency, spot.dx, spot.spotter, spot.comment].join();

export class SpotTable {
  #rows = html('tbody');
  #table;
  #notice = html('p');
  #spots = new WeakMap();
  #today = null;
  #move = { at: -Infinity };
  #isDated;

  constructor(parent, { isDated = false } = {}) {
    this.#isDated = isDated;
    const headings = Object.entries(HEADINGS).map(([name, heading]) => html('th', { class: name, scope: 'col' }, heading));
    this.#table = html('table', { class: 'spots' }, html('thead', {}, html('tr', {}, headings)), this.#rows);
    this.#table.hidden = true;
    this.#rows.addEventListener('animationend', event => event.target.classList.remove('fresh'));
    this.#makeRowsTargets();
    parent.append(this.#table, this.#notice);
  }

  get length() {
    return this.#rows.childElementCount;
  }

  startsWith(spot) {
    return this.length > 0 && identity(this.#spots.get(this.#rows.firstChild)) === identity(spot);
  }

  linkOf(row) {
    return this.#rows.children[row]?.querySelector('a');
  }

  clear() {
    this.#rows.replaceChildren();
  }

  /** Adds spots at the bottom, newest first. */
  append(spots) {
    this.#rows.append(...spots.map(spot => this.#row(spot)));
  }

  /** Adds spots at the top, newest first, and keeps no more than so many. */
  prepend(spots, most) {
    const [first, kind] = [this.#rows.firstChild, performance.now() - this.#move.at > LULL ? 'fresh' : null];
    this.#rows.prepend(...spots.map(spot => this.#row(spot, kind)));
    this.#move = { at: performance.now(), first, top: this.#rows.firstChild };
    while (this.length > most) this.#rows.lastChild.remove();
  }

  /** Shows the rows, or this notice if there are none. */
  showOr(notice) {
    if (this.length > 0 && !this.#table.hidden) return;
    this.#notice.replaceWith(notice);
    this.#notice = notice;
    notice.hidden = this.length > 0;
    this.#table.hidden = this.length === 0;
  }

  /** After midnight the rows of yesterday need their date. */
  keepDates() {
    if (this.#today === date(now())) return;
    this.#today = date(now());
    for (const row of this.#rows.children) row.firstChild.textContent = stamp(this.#spots.get(row).time, now());
  }

  #makeRowsTargets() {
    let meant = null;
    this.#rows.addEventListener('pointerdown', ({ pointerType, clientY }) => {
      const { at, first, top } = this.#move;
      const hasJustMoved = pointerType !== 'mouse' && performance.now() - at < REACTION_TIME && first?.isConnected;
      const y = hasJustMoved && clientY + first.getBoundingClientRect().top - top.getBoundingClientRect().top;
      meant = hasJustMoved ? [...this.#rows.children].find(row => row.getBoundingClientRect().bottom > y) : null;
    });
    this.#rows.addEventListener('click', event => {
      const aimedAt = event.detail > 0 ? meant : null;
      const link = (aimedAt ?? event.target.closest('tr'))?.querySelector('a');
      meant = null;
      if (!link || (!aimedAt && (event.target === link || !getSelection().isCollapsed))) return;
      event.preventDefault();
      link.focus({ preventScroll: true });
      location.hash = link.hash;
    });
  }

  #row(spot, kind) {
    const cells = {
      time: stamp(spot.time, now(), this.#isDated),
      frequency: spot.frequency.toFixed(1),
      band: spot.band,
      mode: spot.mode && html('span', { class: 'tag', 'data-mode': spot.mode }, spot.mode),
      dx: [
        html('a', { class: 'call', href: spotsOf(spot.dx) }, spot.dx),
        spot.need && html('span', { class: 'need', 'data-need': spot.need, title: NEEDS[spot.need] }, spot.need),
      ],
      country: spot.dx_country,
      comment: spot.comment,
      spotter: spot.spotter,
    };
    const titles = {
      time: date(spot.time),
      dx: `All spots of ${spot.dx}`,
      country: spot.dx_country && `${spot.dx_country}, CQ zone ${spot.dx_cq}, ITU zone ${spot.dx_itu}`,
      spotter: [spot.spotter, spot.spotter_country, `on ${spot.origin}`].filter(Boolean).join(', '),
    };
    const row = html('tr', { class: kind },
      Object.keys(HEADINGS).map(name => html('td', { class: name, title: titles[name] }, cells[name])));
    this.#spots.set(row, spot);
    return row;
  }
}
