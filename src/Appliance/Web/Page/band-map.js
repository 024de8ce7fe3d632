// The stations of one band along a frequency scale, each at its latest spot.

import { ask, now } from './api.js';
import { $, empty, html, onChoice, svg } from './dom.js';
import { MOST_SPOTS } from './feed.js';
import { clock, counted, roundStep } from './format.js';

const [MINUTE, LIFE, FRESH] = [60_000, 30, 15];
const MOST_STATIONS = 3000;
const [ROW, LETTER, MARGIN, SCALE_X, LABEL_X] = [18, 7.6, 16, 66, 106];

// Offered even while empty, so that the buttons do not move about.
const USUAL_BANDS = ['160m', '80m', '60m', '40m', '30m', '20m', '17m', '15m', '12m', '10m', '6m', '2m'];

const age = spot => Math.max(0, Math.floor((now() - Date.parse(spot.time)) / MINUTE));

/** Moves labels apart by as little as may be: those that collide form a block, centred on where they would like to be. */
function spread(wanted, top, bottom) {
  const blocks = [];
  const startOf = ({ sum, size }) => Math.max(top, Math.min(sum / size - (size - 1) * ROW / 2, bottom - (size - 1) * ROW));
  for (const y of wanted) {
    const block = { sum: y, size: 1 };
    while (blocks.length && startOf(blocks.at(-1)) + blocks.at(-1).size * ROW > startOf(block)) {
      const above = blocks.pop();
      block.sum += above.sum;
      block.size += above.size;
    }
    blocks.push(block);
  }
  return blocks.flatMap(block => Array.from({ length: block.size }, (_, at) => startOf(block) + at * ROW));
}

function chart(spots, ranges, width, leastHeight) {
  const height = Math.max(leastHeight, spots.length * ROW + 2 * MARGIN);
  const [lowest, highest] = [spots[0].frequency, spots.at(-1).frequency];
  const step = roundStep(Math.max(1, Math.max(highest - lowest, 40) / Math.max(2, height / 56)));
  const margin = Math.max(0, 40 - (highest - lowest)) / 2;
  const low = Math.floor(Math.max(lowest - margin, Math.min(lowest, ...ranges.map(range => range.low))) / step) * step;
  const high = Math.max(low + step,
    Math.ceil(Math.min(highest + margin, Math.max(highest, ...ranges.map(range => range.high))) / step) * step);
  const yOf = frequency => MARGIN + (frequency - low) / (high - low) * (height - 2 * MARGIN);
  const ticks = Array.from({ length: Math.round((high - low) / step) + 1 }, (_, at) => low + at * step);
  const marks = ticks.map(at => `M${SCALE_X} ${yOf(at)}h-6`).join('');
  const rows = spread(spots.map(spot => yOf(spot.frequency)), MARGIN, height - MARGIN);

  const hasRoom = spot => `${spot.dx} ${spot.frequency.toFixed(1)} 00′`.length * LETTER < width - LABEL_X;
  const station = (spot, y) => svg('g', { 'data-mode': spot.mode ?? '', class: age(spot) < FRESH ? null : 'old' },
    svg('title', {}, [spot.dx_country, spot.mode?.toUpperCase(), spot.comment, `${spot.spotter} at ${clock(spot.time)}`]
      .filter(Boolean).join(' · ')),
    svg('path', { class: 'leader', d: `M${SCALE_X} ${yOf(spot.frequency)}h6L${LABEL_X - 10} ${y}h5` }),
    svg('circle', { cx: SCALE_X, cy: yOf(spot.frequency), r: 2.5 }),
    svg('text', { class: 'call', x: LABEL_X, y }, spot.dx),
    svg('text', { x: Math.min(width - 14, LABEL_X + 260), y, 'text-anchor': 'end' },
      hasRoom(spot) && spot.frequency.toFixed(1), ` ${String(age(spot)).padStart(2, '\u00a0')}′`));
  return svg('svg', { width, height },
    svg('path', { class: 'scale', d: `M${SCALE_X} ${yOf(low)}V${yOf(high)}${marks}` }),
    ticks.map(at => svg('text', { x: SCALE_X - 10, y: yOf(at), 'text-anchor': 'end' }, at)),
    spots.map((spot, at) => station(spot, rows[at])));
}

export class BandMap {
  #stations = new Map();
  #bands = new Map(USUAL_BANDS.map(band => [band, []]));
  #band = null;
  #isChosen = false;
  #isCurrent = false;
  #horizon = null;
  #timer = null;

  constructor() {
    onChoice($('bands'), band => {
      [this.#band, this.#isChosen] = [band, true];
      this.#draw();
    });
    new ResizeObserver(() => this.#drawSoon(0)).observe($('map'));
    setInterval(() => this.#drawSoon(0), MINUTE / 2);
  }

  async reset(spots) {
    this.#stations.clear();
    this.#isCurrent = true;

    // On a busy node the spots that it sends at first do not reach back the whole time.
    this.#horizon = spots.length < MOST_SPOTS ? null : spots[0];
    if (!this.#isChosen) this.#band = null;
    spots.forEach(spot => this.add(spot));
    this.#draw();
    const answer = await ask('bands').catch(() => null);
    if (answer) this.#bands = new Map(answer.bands.map(band => [band.name, band.ranges]));
    this.#draw();
  }

  /** With the node away, an empty map says nothing about the bands. */
  suspend() {
    this.#isCurrent = false;
    this.#draw();
  }

  add(spot) {
    const key = `${spot.band} ${spot.dx}`;
    this.#stations.delete(key);
    if (spot.band) this.#stations.set(key, spot);
    if (this.#stations.size > MOST_STATIONS) this.#stations.delete(this.#stations.keys().next().value);
    this.#drawSoon(500);
  }

  #drawSoon(delay) {
    this.#timer ??= setTimeout(() => {
      this.#timer = null;
      this.#draw();
    }, delay);
  }

  #draw() {
    const byBand = new Map([...this.#bands.keys()].map(band => [band, []]));
    for (const [key, spot] of this.#stations) {
      if (age(spot) >= LIFE) this.#stations.delete(key);
      else byBand.get(spot.band)?.push(spot);
    }

    // Until a band is chosen, the busiest is shown, and stays while it has a station.
    if (!this.#isChosen && !byBand.get(this.#band)?.length) {
      this.#band = [...byBand].filter(([, spots]) => spots.length).sort((a, b) => b[1].length - a[1].length)[0]?.[0] ?? null;
    }

    this.#drawButtons([...byBand].filter(([band, spots]) => spots.length || band === this.#band || USUAL_BANDS.includes(band)));
    const reach = `last ${counted(this.#horizon ? Math.max(1, Math.min(LIFE, age(this.#horizon))) : LIFE, 'minute')}`;
    $('map-reach').textContent = reach;
    const { clientWidth, clientHeight } = $('map');
    if (!clientWidth) return;
    const spots = (byBand.get(this.#band) ?? []).sort((a, b) => a.frequency - b.frequency);
    $('map').replaceChildren(spots.length
      ? chart(spots, this.#bands.get(this.#band), clientWidth, clientHeight - 1)
      : !this.#isCurrent ? empty('Not connected')
        : empty(this.#band ? `Nothing on ${this.#band}` : 'The bands are quiet', `No spot in the ${reach}.`));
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
      group.children[at].lastChild.textContent = spots.length || '';
    }
  }
}
