// The stream of live spots. It is read with fetch, since EventSource can show neither a refusal nor a silent line.

import { Refusal, request } from './api.js';

export const MOST_SPOTS = 500;

// The node sends something every 25 s.
const SILENCE = 60_000;
const RETRIES = [1000, 1000, 2000, 3000, 5000, 10_000];

/** Raises `ready` with the recent spots, then `spot` and `skipped`, and `lost` each time that it fails. */
export class Feed extends EventTarget {
  /** The filter of the stream, and the one that has been asked for last. */
  filter = '';
  wanted = null;
  #open = null;
  #attempts = 0;
  #failures = 0;
  #retry;

  /** Connects, or changes the filter. A faulty filter is thrown back, and the stream that is open goes on. */
  async start(filter) {
    this.wanted = filter;
    const [attempt, control] = [++this.#attempts, new AbortController()];
    let watchdog;
    const expectLife = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => control.abort(), SILENCE);
    };
    expectLife();
    const answer = await request('events', { filter, recent: MOST_SPOTS }, { signal: control.signal }).catch(fault => fault);
    if (attempt !== this.#attempts) return control.abort();
    if (answer instanceof Refusal && answer.status === 400) {
      this.wanted = this.filter;
      if (!this.#open && filter !== this.filter) this.resume();
      throw answer;
    }

    this.stop();
    [this.filter, this.#open] = [filter, control];
    (answer instanceof Error ? Promise.reject(answer) : this.#read(answer, expectLife)).catch(fault => {
      if (this.#open === control) this.#lose(fault);
    });
  }

  stop() {
    const open = this.#open;
    this.#open = null;
    open?.abort();
    clearTimeout(this.#retry);
  }

  /** Connects again. The filter may have become faulty meanwhile, if the node's tables have changed. */
  resume() {
    const filter = this.wanted ?? '';
    this.start(filter).catch(fault => filter === this.filter && this.#lose(fault));
  }

  async #read(response, expectLife) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let [text, recent] = ['', []];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      expectLife();
      const events = (text + part.value).split('\n\n');
      text = events.pop();
      for (const [, name, data] of events.map(event => /^event: (\w+)\ndata: (.*)$/.exec(event)).filter(Boolean)) {
        const detail = JSON.parse(data);
        if (name === 'ready') {
          this.#raise(name, { ...detail, recent });
          [this.#failures, recent] = [0, null];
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
    this.#raise('lost', fault);
  }

  #raise(name, detail) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  on(name, listener) {
    this.addEventListener(name, event => listener(event.detail));
  }
}
