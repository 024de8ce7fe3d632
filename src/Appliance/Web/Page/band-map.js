// The band map: which band, which part of it and at what zoom. All three stand in the address.

import { amend } from './address.js';
import { ask } from './api.js';
import { BandOverview } from './band-overview.js';
import { BandScale } from './band-scale.js';
import { $, empty, html, onChoice, perFrame, say } from './dom.js';
import { counted } from './format.js';
import { LIFE, Stations, USUAL_BANDS } from './stations.js';

// In kHz a row.
const STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000];

// Browsers cannot scroll much further.
const MOST_ROWS = 200_000;

/** The coarsest step, up to a limit, at which most rows have a name or two. FT8 is left out, since no zoom parts it. */
function fittingStep(stations, coarsest) {
  const frequencies = [...new Set(stations.filter(each => !each.mode?.startsWith('ft')).map(each => each.frequency))];
  const isRoomy = step => new Set(frequencies.map(frequency => Math.round(frequency / step))).size * 1.6 >= frequencies.length;
  return STEPS.findLast(step => step <= coarsest && step >= 1 && isRoomy(step)) ?? 1;
}

export class BandMap {
  #stations = new Stations();
  #ranges = null;
  #minutes = LIFE;
  #isCurrent = false;
  #timer = null;
  #scale = null;
  #overview = new BandOverview($('overview'), frequency => this.#scale.scrollTo(frequency));

  // What the address says, with null where the page chooses; and what shows.
  #asked = { band: null, at: null, zoom: null };
  #band = null;
  #centre = null;
  #marked = null;
  #ownScroll = 0;

  constructor() {
    onChoice($('bands'), band => this.#move({ band, at: null, zoom: null }));
    $('zoom-in').addEventListener('click', () => this.#zoom(-1));
    $('zoom-out').addEventListener('click', () => this.#zoom(1));
    $('map').addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
      const steps = { '+': -1, '=': -1, '-': 1 }[key];
      if (steps && !ctrlKey && !metaKey) this.#zoom(steps);
    });
    $('go-form').addEventListener('submit', event => {
      event.preventDefault();
      $('go').setCustomValidity(this.#goTo($('go').value.trim()) ? '' : 'That is neither in a band nor a station on the map.');
      $('go').reportValidity();
    });
    $('go').addEventListener('input', () => $('go').setCustomValidity(''));
    this.#followScrolling();
    new ResizeObserver(() => this.#draw({ keepsCentre: true })).observe($('map'));
    setInterval(() => this.#isCurrent && !this.#ranges ? this.#askRanges() : this.#drawSoon(), 30_000);
  }

  take(parameters) {
    const zoom = +parameters.get('zoom');
    const asked = { band: parameters.get('band'), at: +parameters.get('at') || null, zoom: STEPS.includes(zoom) ? zoom : null };
    if (JSON.stringify(asked) !== JSON.stringify(this.#asked)) [this.#asked, this.#scale] = [asked, null];
    this.#draw({ keepsCentre: true });
  }

  reset(stations, minutes, isNewFilter) {
    this.#stations.clear();
    stations.toReversed().forEach(station => this.#stations.add(station));
    [this.#minutes, this.#isCurrent] = [minutes, true];
    if (isNewFilter) {
      // A filter for another band would otherwise seem to have found nothing.
      if (stations.length && !stations.some(station => station.band === this.#asked.band)) this.#note({ band: null });
      if (!stations.some(station => station.band === this.#band)) this.#band = null;
      this.#scale = null;
    }
    this.#draw();
    this.#askRanges();
  }

  /** With the node away, an empty map says nothing about the bands. */
  suspend() {
    this.#isCurrent = false;
    this.#draw();
  }

  add(spot) {
    this.#stations.add(spot);
    this.#drawSoon();
  }

  #byBand = () => this.#stations.byBand(this.#ranges?.keys() ?? USUAL_BANDS);

  async #askRanges() {
    const answer = await ask('bands').catch(() => null);
    if (!answer) return;
    this.#ranges = new Map(answer.bands.map(({ name, ranges }) =>
      [name, { low: Math.min(...ranges.map(range => range.low)), high: Math.max(...ranges.map(range => range.high)) }]));
    this.#draw();
  }

  #note(changes) {
    Object.assign(this.#asked, changes);
    amend('spots', this.#asked);
  }

  /** Does what the user has asked for. Whatever else the page had chosen stays as it is. */
  #move(changes, marked = null) {
    const { step } = this.#scale ?? {};
    this.#note({ band: this.#band, at: this.#centre, zoom: step ?? null, ...changes });
    this.#marked = marked;
    if (this.#asked.band !== this.#band || this.#asked.zoom !== step) this.#scale = null;
    this.#centre = this.#asked.at;
    this.#draw({ keepsCentre: true });
  }

  #zoom(steps) {
    const zoom = this.#scale && this.#steps()[this.#steps().indexOf(this.#scale.step) + steps];
    const hadFocus = $('map').contains(document.activeElement);
    const [top, bottom] = this.#scale?.view ?? [];
    if (zoom) this.#move({ zoom, at: this.#marked > top && this.#marked < bottom ? this.#marked : this.#centre }, this.#marked);
    if (hadFocus) $('map').focus();
  }

  #steps() {
    const { low, high } = this.#ranges.get(this.#band);
    return STEPS.filter(step => step * MOST_ROWS >= high - low && step <= Math.max(1, (high - low) / 5));
  }

  /** Goes to a frequency in kHz or MHz, or to a station. */
  #goTo(text) {
    const bandOf = frequency => [...this.#ranges ?? []].find(([, { low, high }]) => frequency >= low && frequency <= high)?.[0];
    const byBand = this.#byBand();
    const stations = [...byBand.get(this.#band) ?? [], ...[...byBand.values()].flat()];
    const station = stations.find(each => each.dx === text.toUpperCase())
      ?? stations.find(each => text && each.dx.startsWith(text.toUpperCase()));
    const number = +text.replace(',', '.');
    const at = [number, Math.round(number * 10_000) / 10, station?.frequency].find(bandOf);
    if (at) this.#move({ band: bandOf(at), at, ...bandOf(at) === this.#band ? {} : { zoom: null } }, at);
    return Boolean(at);
  }

  #followScrolling() {
    let pause;
    const follow = perFrame(() => {
      if (!this.#scale || !$('map').clientHeight) return;
      this.#scale.drawTicks();
      this.#overview.showView(this.#scale.view);
      if (Math.abs($('map').scrollTop - this.#ownScroll) < 1) return;
      this.#ownScroll = -1;
      this.#findCentre();

      // Safari allows only a few changes of the address a second.
      const scale = this.#scale;
      clearTimeout(pause);
      pause = setTimeout(() => scale === this.#scale && $('map').clientHeight
        && this.#note({ band: this.#band, at: this.#centre, zoom: scale.step }), 400);
    });
    $('map').addEventListener('scroll', follow);
  }

  #findCentre() {
    const [top, bottom] = this.#scale.view;
    this.#centre = +((top + bottom) / 2).toFixed(2);
  }

  #drawSoon() {
    this.#timer ??= setTimeout(() => {
      this.#timer = null;
      this.#draw();
    }, 500);
  }

  #draw({ keepsCentre = false } = {}) {
    const byBand = this.#byBand();
    this.#chooseBand(byBand);
    this.#drawButtons([...byBand].filter(([band, spots]) => spots.length || band === this.#band || USUAL_BANDS.includes(band)));
    const reach = `last ${counted(this.#minutes, 'minute')}`;
    $('map-reach').textContent = reach;
    if (!$('map').clientHeight) return;

    const [stations, range] = [byBand.get(this.#band) ?? [], this.#ranges?.get(this.#band)];
    const hasScale = Boolean(range && (stations.length || (this.#asked.at && this.#isCurrent)));
    $('overview').hidden = !hasScale;
    if (hasScale) {
      this.#drawScale(stations, range, keepsCentre);
    } else {
      this.#scale = null;
      $('map').replaceChildren(!this.#isCurrent ? empty('Not connected') : !this.#ranges ? empty('Connecting')
        : empty(this.#band ? `Nothing on ${this.#band}` : 'The bands are quiet', `No spot in the ${reach}.`));
    }
    $('zoom').textContent = this.#scale ? `${this.#scale.step} kHz` : '';
  }

  // Until a band is chosen, the busiest is shown, and stays while it has a station.
  #chooseBand(byBand) {
    const busiest = () => [...byBand].filter(([, spots]) => spots.length).sort((a, b) => b[1].length - a[1].length)[0]?.[0];
    const band = byBand.has(this.#asked.band) ? this.#asked.band : byBand.get(this.#band)?.length ? this.#band : busiest();
    if ((band ?? null) !== this.#band) [this.#band, this.#scale] = [band ?? null, null];
  }

  #drawScale(stations, range, keepsCentre) {
    const [map, isNew] = [$('map'), !this.#scale];
    if (isNew || (keepsCentre && !this.#asked.at && this.#ownScroll >= 0)) this.#centre = this.#asked.at;
    if (isNew || this.#scale.places !== BandScale.placesIn(map)) {
      this.#scale = new BandScale(map, range, this.#scale?.step ?? this.#firstStep(stations, range));
      map.replaceChildren(this.#scale.element);
    }
    this.#scale.show(stations);
    this.#overview.show(stations, range);
    if (!isNew && !keepsCentre) return;

    const lowest = stations.reduce((least, station) => Math.min(least, station.frequency), range.high);
    this.#scale.scrollTo(this.#centre ?? lowest, this.#centre ? 0.5 : 0.15);
    this.#scale.mark(this.#marked);
    this.#overview.showView(this.#scale.view);
    this.#ownScroll = map.scrollTop;
    if (!this.#centre) this.#findCentre();
  }

  // No coarser than fits the band on the screen, or the part of a wide band that is in use.
  #firstStep(stations, { low, high }) {
    const frequencies = stations.map(station => station.frequency).sort((a, b) => a - b);
    const span = Math.min(high - low, Math.max(400, frequencies.at(-1) - frequencies[0] || 0));
    const wanted = this.#asked.zoom ?? fittingStep(stations, span * BandScale.rowHeight / $('map').clientHeight);
    return this.#steps().findLast(step => step <= wanted) ?? this.#steps()[0];
  }

  // The buttons are kept while they can be, or a redraw would take the keyboard's focus or swallow a click.
  #drawButtons(bands) {
    const group = $('bands');
    if ([...group.children].map(button => button.value).join() !== bands.map(([band]) => band).join()) {
      const focused = group.querySelector(':focus')?.value;
      group.replaceChildren(...bands.map(([band]) => html('button', { value: band }, band, ' ', html('small'))));
      [...group.children].find(button => button.value === focused)?.focus();
    }
    for (const [at, [band, spots]] of bands.entries()) {
      group.children[at].ariaPressed = band === this.#band;
      say(group.children[at].lastChild, spots.length > 0 && `${spots.length}`);
    }
  }
}
