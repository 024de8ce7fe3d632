// The table that live and stored spots share.

import { html } from './dom.js';
import { clock, date } from './format.js';

const HEADINGS = {
  time: 'UTC', frequency: 'kHz', band: 'Band', mode: 'Mode', dx: 'DX', country: 'Country', comment: 'Comment', spotter: 'Spotter',
};

export class SpotTable {
  #rows = html('tbody');
  #table;
  #notice = html('p');
  #isDated;

  constructor(parent, { isDated = false } = {}) {
    const headings = Object.entries(HEADINGS).map(([name, heading]) => html('th', { class: name, scope: 'col' }, heading));
    this.#isDated = isDated;
    this.#table = html('table', { class: 'spots' }, html('thead', {}, html('tr', {}, headings)), this.#rows);
    this.#table.hidden = true;
    this.#rows.addEventListener('animationend', event => event.target.removeAttribute('class'));
    parent.append(this.#table, this.#notice);
  }

  get length() {
    return this.#rows.childElementCount;
  }

  startsWith(spot) {
    return this.#rows.firstChild?.textContent === this.#row(spot).textContent;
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
    this.#rows.prepend(...spots.map(spot => this.#row(spot, 'fresh')));
    while (this.length > most) this.#rows.lastChild.remove();
  }

  /** Shows the rows, or this notice if there are none. */
  showOr(notice) {
    this.#notice.replaceWith(notice);
    this.#notice = notice;
    notice.hidden = this.length > 0;
    this.#table.hidden = this.length === 0;
  }

  #row(spot, kind) {
    const earlier = `#history?${new URLSearchParams({ search: `exact ${spot.dx}` })}`;
    const cells = {
      time: this.#isDated ? `${date(spot.time)} ${clock(spot.time)}` : clock(spot.time),
      frequency: spot.frequency.toFixed(1),
      band: spot.band,
      mode: spot.mode && html('span', { class: 'tag', 'data-mode': spot.mode }, spot.mode),
      dx: html('a', { class: 'call', href: earlier }, spot.dx),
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
    return html('tr', { class: kind },
      Object.keys(HEADINGS).map(name => html('td', { class: name, title: titles[name] }, cells[name])));
  }
}
