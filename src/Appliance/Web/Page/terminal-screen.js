// What the terminal shows. It follows the output until the reader scrolls back.

import { html } from './dom.js';

const MOST_LINES = 2000;
const KINDS = { spot: /^DX de /, solar: /^(WWV|WCY) de /, prompt: / >$/, message: /^(To \S+|WX|\S+) de \S+:/ };

// A line with padding is a row of a table, which keeps its columns. Any other wraps.
const WIDEST_TABLE = 132;
const PADDING = /^ +\d|[^.!?\s] {2,}\S/;

export class TerminalScreen {
  #screen;
  #unfinished = null;
  #follows = true;

  constructor(screen) {
    this.#screen = screen;

    // Only scrolling back ends it. A box that shrinks, as under a phone's keyboard, also leaves the end out of sight.
    let lastTop = 0;
    screen.addEventListener('scroll', () => {
      const { scrollTop, scrollHeight, clientHeight } = screen;
      this.#follows = scrollHeight - scrollTop - clientHeight < 8 || (this.#follows && scrollTop >= lastTop);
      lastTop = scrollTop;
    });
    new ResizeObserver(() => this.#follow()).observe(screen);
  }

  write(text) {
    for (const piece of text.replaceAll('\x07', '').match(/[^\n]*\n|[^\n]+/g) ?? []) {
      const line = this.#unfinished ?? this.#add(html('div'));
      line.append(piece.replace('\n', ''));
      line.className = Object.keys(KINDS).find(kind => KINDS[kind].test(line.textContent)) ?? '';
      line.classList.toggle('columns', line.textContent.length <= WIDEST_TABLE && PADDING.test(line.textContent));
      this.#unfinished = piece.endsWith('\n') ? null : line;
    }
    this.#follow();
  }

  echo(text) {
    (this.#unfinished ?? this.#add(html('div'))).append(html('kbd', {}, text));
    this.#unfinished = null;
    this.#follow();
  }

  notify(text) {
    this.#add(html('div', { class: 'notice' }, text));
    this.#unfinished = null;
    this.#follow();
  }

  /** Leaves nothing but this. */
  clear(notice) {
    this.#screen.replaceChildren(notice);
    this.#unfinished = null;
  }

  toEnd() {
    [this.#follows, this.#screen.scrollLeft] = [true, 0];
    this.#follow();
  }

  #add(line) {
    if (this.#screen.firstChild?.matches('.empty') || this.#screen.childElementCount >= MOST_LINES) {
      this.#screen.firstChild.remove();
    }
    return this.#screen.appendChild(line);
  }

  #follow() {
    if (this.#follows) this.#screen.scrollTop = this.#screen.scrollHeight;
  }
}
