// One band as rows, each for a fixed step of frequency. A name keeps its row and its place in it, so nothing moves as
// spots arrive, and it always stands beside its own tick. What a row has no room for is behind a button.

import { spotsOf } from './address.js';
import { html, isTouchScreen } from './dom.js';
import { NEEDS, clock, counted } from './format.js';
import { age } from './stations.js';

// In pixels, as in spots.css.
const [TICK_WIDTH, PLACE_WIDTH, MORE_WIDTH, SCROLLBAR] = [66, 72, 36, 10];
const FRESH = 15;
const LONG_CALL = 8;

const isOld = station => age(station) >= FRESH;

const rank = station => (station.need === 'dxcc' ? 4 : station.need ? 2 : 0) + (isOld(station) ? 0 : 1);

const details = station => [station.frequency.toFixed(1), `${age(station)}′`, station.comment].filter(Boolean).join('  ');

function name(station) {
  const kinds = ['call', isOld(station) && 'old', station.dx.length > LONG_CALL && 'long',
    station.need && `need-${station.need}`];
  const title = [
    `${station.dx} on ${station.frequency.toFixed(1)}`, station.dx_country, station.mode?.toUpperCase(), station.comment,
    `${station.spotter} at ${clock(station.time)}`, NEEDS[station.need],
  ].filter(Boolean).join(' · ');
  const classes = kinds.filter(Boolean).join(' ');
  return html('a', { class: classes, href: spotsOf(station.dx), 'data-mode': station.mode ?? '', title }, station.dx);
}

/** Gives each place its station. One keeps its place until it leaves the row, or a worthier one finds no other. */
function assign(calls, stations) {
  const places = calls.map(call => stations.find(station => station.dx === call));
  const others = stations.filter(station => !places.includes(station)).reverse().sort((a, b) => rank(b) - rank(a));
  for (const station of others.slice(0, places.length)) {
    const at = places.includes(undefined) ? places.indexOf(undefined) : places.findLastIndex(each => rank(each) < rank(station));
    if (at >= 0) places[at] = station;
  }
  return places;
}

class Row {
  stations = [];
  #ages = '';
  #calls;
  #places;
  #more = html('button', { class: 'more', 'aria-expanded': false });
  #details = html('span', { class: 'details' });

  constructor(number, places) {
    this.#calls = Array(places).fill(null);
    this.#places = this.#calls.map(() => html('span'));
    this.element = html('div', { class: 'row', 'data-row': number }, this.#places, this.#details, this.#more);
  }

  show(stations) {
    const ages = stations.map(age).join();
    if (ages === this.#ages && stations.every((station, at) => station === this.stations[at])) return;
    this.#ages = ages;
    const places = assign(this.#calls, this.stations = stations);
    for (const [at, station] of places.entries()) {
      const [place, next] = [this.#places[at], station && name(station)];
      if (station?.dx === this.#calls[at]) Object.assign(place.firstChild, { className: next.className, title: next.title });
      else if (station || this.#calls[at]) place.replaceChildren(...station ? [next] : []);
      if (station) place.firstChild.dataset.mode = next.dataset.mode;
    }
    this.#calls = places.map(station => station?.dx ?? null);
    const unseen = stations.length - places.filter(Boolean).length;
    Object.assign(this.#more, { hidden: unseen === 0, textContent: `+${unseen}`, ariaLabel: `All ${stations.length} here` });
    this.#details.textContent = stations.length === 1 && places[0] ? details(places[0]) : '';
  }
}

export class BandScale {
  element = html('div', { class: 'scale' });
  #ticks = html('div', { 'aria-hidden': true });
  #names = html('div');
  #rows = new Map();
  #marked = null;
  #list = null;
  #scroller;
  #first;
  #last;

  static get rowHeight() {
    return isTouchScreen() ? 30 : 22;
  }

  static placesIn(scroller) {
    return Math.max(1, Math.floor((scroller.offsetWidth - TICK_WIDTH - MORE_WIDTH - SCROLLBAR) / PLACE_WIDTH));
  }

  /** `step` is the kHz of a row. */
  constructor(scroller, { low, high }, step) {
    [this.#scroller, this.step, this.places] = [scroller, step, BandScale.placesIn(scroller)];
    [this.#first, this.#last, this.rowHeight] = [this.#rowOf(low), this.#rowOf(high), BandScale.rowHeight];
    this.element.append(this.#ticks, this.#names);
    this.element.style.setProperty('--row', `${this.rowHeight}px`);
    this.element.style.height = `${this.#topOf(this.#last + 1)}px`;
    this.element.addEventListener('click', ({ target }) => {
      const wasOpen = target.ariaExpanded === 'true';
      if (!target.closest('.crowd')) this.#closeList();
      if (target.matches('.more') && !wasOpen) this.#openList(target);
    });
    this.element.addEventListener('keydown', ({ key }) => key === 'Escape' && this.#closeList()?.focus());
  }

  /** The frequencies at the top and the bottom of what shows. */
  get view() {
    const { scrollTop, clientHeight } = this.#scroller;
    return [scrollTop, scrollTop + clientHeight].map(y => (this.#first + y / this.rowHeight - 0.5) * this.step);
  }

  /** Scrolls until a frequency is this part of the way down. */
  scrollTo(frequency, part = 0.5) {
    this.#scroller.scrollTop = this.#topOf(frequency / this.step + 0.5) - this.#scroller.clientHeight * part;
    this.drawTicks();
  }

  mark(frequency) {
    this.#marked = frequency === null ? null : this.#rowOf(frequency);
    this.drawTicks();
  }

  /** Only those near the view, since a band may have a hundred thousand. */
  drawTicks() {
    const [from, to] = this.view.map(frequency => this.#rowOf(frequency));
    const first = Math.max(this.#first, from - 20);
    this.#ticks.replaceChildren(...Array.from({ length: Math.min(this.#last, to + 20) - first + 1 }, (_, at) => {
      const row = first + at;
      const isRound = row % (`${this.step}`.includes('5') ? 10 : 5) === 0;
      const kinds = ['tick', isRound && 'round', row === this.#marked && 'marked'].filter(Boolean).join(' ');
      return this.#put(html('div', { class: kinds }, html('span', {}, (row * this.step).toFixed(this.step < 1 ? 1 : 0))), row);
    }));
  }

  show(stations) {
    const wanted = new Map([...this.#rows.keys()].map(number => [number, []]));
    for (const station of stations) {
      const number = this.#rowOf(station.frequency);
      (wanted.get(number) ?? wanted.set(number, []).get(number)).push(station);
    }

    // Nothing changes under a pointer or the keyboard.
    const inUse = [...this.#names.querySelectorAll(isTouchScreen() ? ':focus-visible' : '.row:hover, :focus-visible')]
      .map(element => element.closest('.row'));

    // In the order of frequency, which the Tab key follows.
    let previous = null;
    for (const [number, those] of [...wanted].sort(([a], [b]) => a - b)) {
      if (!this.#rows.has(number)) {
        const { element } = this.#rows.set(number, new Row(number, this.places)).get(number);
        this.#names.insertBefore(this.#put(element, number), previous ? previous.nextSibling : this.#names.firstChild);
      }
      const row = this.#rows.get(number);
      const isKept = inUse.includes(row.element) || row.element.contains(this.#list);
      if (!isKept) row.show(those);
      if (isKept || those.length) {
        previous = row.element;
      } else {
        row.element.remove();
        this.#rows.delete(number);
      }
    }
  }

  #rowOf = frequency => Math.round(frequency / this.step + 1e-6);

  #topOf = row => (row - this.#first) * this.rowHeight;

  #put(element, row) {
    element.style.top = `${this.#topOf(row)}px`;
    return element;
  }

  #openList(button) {
    const stations = this.#rows.get(+button.parentNode.dataset.row).stations
      .toSorted((a, b) => a.frequency - b.frequency || a.dx.localeCompare(b.dx));
    button.ariaExpanded = true;
    button.after(this.#list = html('ul', { class: 'crowd', 'aria-label': counted(stations.length, 'station') },
      stations.map(station => html('li', {}, name(station), html('span', { class: 'details' }, details(station))))));
    this.#list.style.maxHeight = `${Math.min(280, this.#scroller.clientHeight - this.rowHeight - 8)}px`;
    this.#list.scrollIntoView({ block: 'nearest' });
  }

  /** Returns the button that had opened it. */
  #closeList() {
    const button = this.#list?.previousSibling;
    if (button) button.ariaExpanded = false;
    this.#list?.remove();
    this.#list = null;
    return button;
  }
}
