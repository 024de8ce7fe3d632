// The terminal's WebSocket. It notices a line that has gone silent, and pairs each typed line with the node's receipt.

const [QUIET, ANSWER_TIME, GIVE_UP] = [7000, 5000, 120_000];

export class TerminalSocket {
  /** What the node last said of the session. */
  state = { secret: false, call: null, draft: false };
  hasAnswered = false;
  isInDoubt = false;

  /** The lines that the node has not taken yet. */
  pending = [];
  #socket = new WebSocket(new URL('api/terminal?receipts=true', location.href).href.replace(/^http/, 'ws'));
  #listening = new AbortController();
  #typed = 0;
  #timer;
  #on;

  /** `on` has `text`, `taken`, `changed` and `closed`, which is told whether the user said bye. */
  constructor(on) {
    this.#on = on;
    const listen = (name, listener) => this.#socket.addEventListener(name, listener, { signal: this.#listening.signal });
    listen('open', () => this.pending.forEach(line => this.#socket.send(`${line.text}\n`)));
    listen('message', ({ data }) => this.#receive(JSON.parse(data)));
    listen('close', ({ reason }) => this.close(reason === 'bye'));
    this.#awaitAnswer();
  }

  send(text, isMasked) {
    this.pending.push({ number: ++this.#typed, text, isMasked });
    if (this.#socket.readyState === WebSocket.OPEN) this.#socket.send(`${text}\n`);
  }

  /** At once: the browser would first wait for the node to agree. */
  close(isWished) {
    clearTimeout(this.#timer);
    this.#listening.abort();
    this.#socket.close();
    this.#on.closed(isWished);
  }

  #receive(message) {
    [this.hasAnswered, this.isInDoubt] = [true, false];
    this.#wait(QUIET, () => {
      this.#socket.send('');
      this.#awaitAnswer();
    });
    if (message.line) {
      const line = this.pending.find(each => each.number === message.line);
      this.pending = this.pending.filter(each => each.number > message.line);
      if (line) this.#on.taken(line, message);
    } else {
      this.state = message;
      this.#on.text(message.text);
    }
    this.#on.changed();
  }

  // It does not hang up at once, since the line may recover with a draft still on it.
  #awaitAnswer() {
    this.#wait(ANSWER_TIME, () => {
      this.isInDoubt = true;
      this.#on.changed();
      this.#wait(GIVE_UP, () => this.close(false));
    });
  }

  #wait(time, then) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(then, time);
  }
}
