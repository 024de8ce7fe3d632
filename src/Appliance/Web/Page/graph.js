// One graph over time. A step in which the node did not run is a gap, never a zero.

import { html, svg } from './dom.js';
import { clock, date, day, month, roundStep } from './format.js';

const [HEIGHT, TOP, BOTTOM, LEFT] = [150, 8, 20, 34];
const DAY = 86_400_000;

const AXES = {
  day: { isTick: time => time % (DAY / 4) === 0, tick: clock, moment: time => `${clock(time)} UTC` },
  week: {
    isTick: time => time % DAY === 0,
    tick: time => new Date(time).toUTCString().slice(0, 3),
    moment: time => `${day(time)} ${clock(time)} UTC`,
  },
  year: {
    isTick: time => new Date(time).getUTCDate() === 1 && new Date(time).getUTCMonth() % 2 === 0,
    tick: month,
    moment: date,
  },
};

const figure = value => `${+value.toFixed(value < 1 ? 2 : value < 100 ? 1 : 0)}`;

/** The runs of steps that have a value, each as a list of their numbers. */
function runsOf(values) {
  const runs = [];
  for (const [at, value] of values.entries()) {
    if (value === null) continue;
    if ((values[at - 1] ?? null) === null) runs.push([]);
    runs.at(-1).push(at);
  }
  return runs;
}

export class Graph {
  #plot = svg('svg', { tabindex: 0, role: 'img' });
  #readout = html('output', { 'aria-live': 'off' });
  #cursor = svg('path', { class: 'cursor' });
  #title;
  #unit;
  #series;
  #data = null;
  #at = null;

  /** `series` names each line by its key in the node's answer. */
  constructor(parent, title, series, unit = '') {
    [this.#title, this.#series, this.#unit] = [title, Object.entries(series), unit];
    const keys = this.#series.map(([, name], at) => name && html('span', { class: `key ${at ? 'second' : 'first'}` }, name));
    this.element = html('figure', {}, html('figcaption', {}, html('span', {}, title, keys), this.#readout), this.#plot);
    parent.append(this.element);
    new ResizeObserver(() => this.#draw()).observe(this.element);
    for (const name of ['pointerdown', 'pointermove']) {
      this.#plot.addEventListener(name, ({ clientX }) => {
        const { left, width } = this.#plot.getBoundingClientRect();
        this.#point(Math.round((clientX - left - LEFT) / (width - LEFT - 2) * this.#last));
      });
    }
    this.#plot.addEventListener('keydown', event => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) this.#point((this.#at ?? this.#last + 1) + step * (event.shiftKey ? 12 : 1));
    });

    // A finger leaves as soon as it has tapped, and hides the graph until it does.
    this.#plot.addEventListener('pointerleave', ({ pointerType }) => pointerType === 'mouse' && this.#point(null));
    this.#plot.addEventListener('blur', () => this.#point(null));
  }

  show(span, data) {
    this.#data = { ...data, axis: AXES[span] };
    this.#draw();
  }

  get #last() {
    return (this.#data?.[this.#series[0][0]].length ?? 1) - 1;
  }

  #x = at => +(LEFT + at / this.#last * (this.#plot.clientWidth - LEFT - 2)).toFixed(1);

  #time = at => Date.parse(this.#data.start) + at * this.#data.step_seconds * 1000;

  #draw() {
    const width = this.#plot.clientWidth;
    if (!this.#data || !width) return;
    const { axis } = this.#data;
    const lines = this.#series.map(([key]) => this.#data[key]);
    const most = Math.max(2, ...lines.flat());
    const step = roundStep(Math.max(1, most / 4));
    const levels = Array.from({ length: Math.ceil(most / step) + 1 }, (_, at) => at * step);
    const y = value => +(HEIGHT - BOTTOM - value / levels.at(-1) * (HEIGHT - BOTTOM - TOP)).toFixed(1);
    const ticks = [...lines[0].keys()].filter(at => axis.isTick(this.#time(at)) && this.#x(at) < width - 16);
    const first = lines[0].findIndex(value => value !== null);
    const trace = (values, run) => run.map(at => `${this.#x(at)} ${y(values[at])}`).join('L');
    this.#plot.replaceChildren(
      svg('path', { class: 'grid', d: levels.map(level => `M${LEFT} ${y(level)}H${width}`).join('') }),
      ...levels.map(level => svg('text', { x: LEFT - 7, y: y(level) + 4, 'text-anchor': 'end' }, level)),
      ...ticks.map(at => svg('text', { x: this.#x(at), y: HEIGHT - 3, 'text-anchor': 'middle' }, axis.tick(this.#time(at)))),
      ...lines.map((values, at) => svg('g', { class: at ? 'second' : 'first' }, runsOf(values).flatMap(run => [
        svg('path', { class: 'area', d: `M${this.#x(run[0])} ${y(0)}L${trace(values, run)}V${y(0)}z` }),
        svg('path', { class: 'line', d: `M${trace(values, run)}h${run.length > 1 ? 0 : -2}` }),
      ]))),
      svg('text', { x: (LEFT + this.#x(first)) / 2, y: HEIGHT / 3, 'text-anchor': 'middle' },
        this.#x(first) > 240 && `No record before ${axis.moment(this.#time(first))}`),
      this.#cursor);
    this.#plot.ariaLabel = `${this.#title}: ${this.#summary()}`;
    this.#point(this.#at);
  }

  #describe(say) {
    return this.#series.map(([key, name]) => `${name} ${say(this.#data[key])}`.trim()).join(' · ');
  }

  #summary() {
    const known = this.#series.map(([key]) => this.#data[key].filter(value => value !== null));
    const each = reduce => known.map(values => figure(reduce(values)) + this.#unit).join(' and ');
    return known[0].length === 0 ? 'nothing recorded yet'
      : `mean ${each(values => values.reduce((a, b) => a + b) / values.length)}, peak ${each(values => Math.max(...values))}`;
  }

  #point(step) {
    if (!this.#data) return;
    const at = this.#at = step === null ? null : Math.max(0, Math.min(this.#last, step));
    this.#cursor.setAttribute('d', at === null ? '' : `M${this.#x(at)} ${TOP}V${HEIGHT - BOTTOM}`);
    this.#readout.textContent = at === null ? this.#summary() : `${this.#data.axis.moment(this.#time(at))}: ${
      this.#data[this.#series[0][0]][at] === null ? 'no record' : this.#describe(values => figure(values[at]) + this.#unit)}`;
  }
}
