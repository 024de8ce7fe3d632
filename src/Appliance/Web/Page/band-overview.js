// A whole band in one strip: where its stations are, and which part the map shows. A click or a drag goes there.

import { html, svg } from './dom.js';

const [BARS, HEIGHT] = [100, 20];

export class BandOverview {
  #bars = svg('path');
  #window = svg('rect', { height: HEIGHT });
  #ends = [html('span'), html('span')];
  #range = null;

  constructor(parent, goTo) {
    const strip = svg('svg', { viewBox: `0 0 ${BARS} ${HEIGHT}`, preserveAspectRatio: 'none' }, this.#window, this.#bars);
    parent.append(this.#ends[0], strip, this.#ends[1]);
    const follow = ({ clientX }) => {
      const [{ left, width }, { low, high }] = [strip.getBoundingClientRect(), this.#range];
      goTo(Math.round(low + Math.max(0, Math.min(1, (clientX - left) / width)) * (high - low)));
    };
    strip.addEventListener('pointerdown', event => {
      strip.setPointerCapture(event.pointerId);
      follow(event);
    });
    strip.addEventListener('pointermove', event => strip.hasPointerCapture(event.pointerId) && follow(event));
  }

  show(stations, range) {
    this.#range = range;
    [this.#ends[0].textContent, this.#ends[1].textContent] = [range.low, range.high];
    const counts = Array(BARS).fill(0);
    for (const { frequency } of stations) counts[Math.min(BARS - 1, Math.floor(this.#x(frequency)))]++;

    // By the root, or the crowd on FT8 would flatten all else.
    const most = Math.max(4, ...counts);
    const bar = (count, at) => `M${at} ${HEIGHT}v-${(Math.sqrt(count / most) * (HEIGHT - 2)).toFixed(1)}h.8V${HEIGHT}z`;
    this.#bars.setAttribute('d', counts.map(bar).join(''));
  }

  showView([top, bottom]) {
    this.#window.setAttribute('x', this.#x(top));
    this.#window.setAttribute('width', Math.max(1, this.#x(bottom) - this.#x(top)));
  }

  #x = frequency => (frequency - this.#range.low) / (this.#range.high - this.#range.low) * BARS;
}
