// The stream of live spots. It is read with fetch, since EventSource can show neither a refusal nor a silent line.

import { Refusal, node, request, withToken } from './api.js';

export const MOST_SPOTS = 500;

// The node sends something every 25 s.
const SILENCE = 60_000;
const RETRIES = [1000, 1000, 2000, 3000, 5000, 10_000];

const station = ([time, frequency, band, mode, dx, dx_country, spotter, comment, need]) =>
  ({ time, frequency, band, mode, dx, dx_country, spotter, comment, need });

/** Raises `ready` with the recent spots and the stations, then `spot` and `skipped`, and `lost` each time that it fails. */
export class Feed extends EventTarget {
  /** The filter of the stream, and the one that has been asked for last. */
  filter = '';
  wanted = null;
  #open = null;
  #attempts = 0;
  #failures = 0;
  #retry;
  #isUnanswered = false;
  #login;

  /** The spots are marked for the user of this login. */
  constructor(login) {
    super();
    this.#login = login;
    login.addEventListener('change', () => document.hidden || this.resume());
    this.on('log', () => this.resume());

    // Or the page would go on saying that the node does not answer, beside its answer.
    node.addEventListener('answered', () => this.#isUnanswered && this.resume());
  }

  /** Connects, or changes the filter. A faulty filter is thrown back, and the stream that is open goes on. */
  async start(filter) {
    [this.wanted, this.#isUnanswered] = [filter, false];
    clearTimeout(this.#retry);
    const [attempt, control] = [++this.#attempts, new AbortController()];
    let watchdog;
    const expectLife = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => control.abort(), SILENCE);
    };
    expectLife();
    const [query, { token }] = [{ filter, recent: MOST_SPOTS, stations: true }, this.#login];
    const answer = await request('events', query, { ...withToken(token), signal: control.signal }).catch(fault => fault);
    if (attempt !== this.#attempts) return control.abort();
    if (answer instanceof Refusal && answer.status === 400) {
      this.wanted = this.filter;
      if (!this.#open && filter !== this.filter) this.resume();
      throw answer;
    }

    this.stop();
    [this.filter, this.#open] = [filter, control];
    (answer instanceof Error ? Promise.reject(answer) : this.#read(answer, token, expectLife)).catch(fault => {
      if (this.#open === control) this.#lose(fault);
    });
  }

  stop() {
    const open = this.#open;
    [this.#open, this.#isUnanswered] = [null, false];
    this.#attempts++;
    open?.abort();
    clearTimeout(this.#retry);
  }

  /** Connects again. The filter may have become faulty meanwhile, if the node's tables have changed. */
  resume() {
    const filter = this.wanted ?? '';
    this.start(filter).catch(fault => filter === this.filter && this.#lose(fault));
  }

  async #read(response, token, expectLife) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let [text, recent, stations] = ['', [], []];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      expectLife();
      const events = (text + part.value).split('\n\n');
      text = events.pop();
      for (const [, name, data] of events.map(event => /^event: (\w+)\ndata: (.*)$/.exec(event)).filter(Boolean)) {
        const detail = JSON.parse(data);
        if (name === 'ready') {
          this.#raise(name, { ...detail, recent, stations });
          [this.#failures, recent, stations] = [0, null, null];
          if (!detail.user) this.#login.expire(token);
        } else if (name === 'stations') {
          stations.push(...detail.stations.map(station));
        } else if (recent) {
          recent.push(detail);
        } else {
          this.#raise(name, detail);
        }
      }
    }
    throw new Error('The stream has ended');
  }

  #lose(fault) {
    this.stop();
    this.#retry = setTimeout(() => this.resume(), RETRIES[Math.min(this.#failures++, RETRIES.length - 1)]);
    this.#isUnanswered = !(fault instanceof Refusal);
    this.#raise('lost', fault);
  }

  #raise(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  on(name, listener) {
    this.addEventListener(name, event => listener(event.detail));
  }
}
