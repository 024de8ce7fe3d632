// A line terminal on the node, as telnet gives. It connects only once a callsign is typed, since a login has a time limit.

import { explain, request } from './api.js';
import { $, empty, html, remembered, setState } from './dom.js';

const MOST_LINES = 2000;
const MOST_RECALLED = 100;

// On a phone a longer line wraps, and its padding would only scatter it.
const PHONE_COLUMNS = 48;
const KINDS = { spot: /^DX de /, solar: /^(WWV|WCY) de /, prompt: / >$/, message: /^(To \S+|WX|\S+) de \S+:/ };

export function terminalView() {
  const [screen, input] = [$('screen'), $('line')];
  const lastCall = remembered('localStorage', 'dxnode-call');
  const typed = [];
  let [socket, unfinished, recalled, isSecret] = [null, null, 0, false];

  function write(change) {
    const follows = screen.scrollHeight - screen.scrollTop - screen.clientHeight < 40;
    screen.querySelector('.empty')?.remove();
    change();
    while (screen.childElementCount > MOST_LINES) screen.firstChild.remove();
    if (follows) screen.scrollTop = screen.scrollHeight;
  }

  const currentLine = () => unfinished ??= screen.appendChild(html('div'));

  function receive({ text, secret }) {
    write(() => {
      for (const piece of text.replaceAll('\x07', '').match(/[^\n]*\n|[^\n]+/g) ?? []) {
        const line = currentLine();
        line.append(piece.replace('\n', ''));
        line.className = Object.keys(KINDS).find(kind => KINDS[kind].test(line.textContent)) ?? '';
        line.classList.toggle('long', line.textContent.length > PHONE_COLUMNS);
        if (piece.endsWith('\n')) unfinished = null;
      }
    });
    isSecret = secret;
    showState();
  }

  function send(line) {
    socket.send(`${line}\n`);
    write(() => currentLine().append(html('kbd', {}, isSecret ? '' : line)));
    unfinished = null;
    screen.scrollTop = screen.scrollHeight;
    if (!isSecret && line && line !== typed.at(-1) && typed.push(line) > MOST_RECALLED) typed.shift();
    recalled = typed.length;
  }

  function showState() {
    const isOpen = socket?.readyState === WebSocket.OPEN;
    setState($('session'), isOpen ? 'Connected' : socket ? 'Connecting' : 'Not connected', isOpen ? 'good' : '');
    $('line-label').textContent = isSecret ? 'Password' : socket ? 'Command' : 'Callsign';
    $('send').textContent = socket ? 'Send' : 'Log in';
    $('hang-up').hidden = !socket;
    input.type = isSecret ? 'password' : 'text';
    input.placeholder = isSecret ? 'Not shown' : socket ? '' : 'Your callsign';
  }

  function connect(call) {
    let hasAnswered = false;
    lastCall.set(call);
    socket = new WebSocket(new URL('api/terminal', location.href).href.replace(/^http/, 'ws'));
    socket.addEventListener('message', ({ data }) => {
      receive(JSON.parse(data));
      if (!hasAnswered && unfinished) send(call);
      hasAnswered = true;
    });
    socket.addEventListener('close', async () => {
      [socket, unfinished, isSecret, input.value] = [null, null, false, call];
      showState();

      // The browser does not say why a WebSocket was refused, so the node is asked.
      const notice = hasAnswered ? 'Disconnected.' : await request('terminal', {}, { method: 'POST' }).catch(explain);
      write(() => screen.append(html('div', { class: 'notice' }, notice)));
    });
    showState();
  }

  input.form.addEventListener('submit', event => {
    event.preventDefault();
    if (socket?.readyState === WebSocket.OPEN) send(input.value);
    else if (!socket && input.value.trim()) connect(input.value.trim());
    else return;
    input.value = '';
    input.focus();
  });
  input.addEventListener('keydown', event => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step || isSecret) return;
    event.preventDefault();
    recalled = Math.max(0, Math.min(typed.length, recalled + step));
    input.value = typed[recalled] ?? '';
  });

  // A field would join the lines of a pasted message into one.
  input.addEventListener('paste', event => {
    const pasted = event.clipboardData.getData('text');
    if (socket?.readyState !== WebSocket.OPEN || !pasted.includes('\n')) return;
    event.preventDefault();
    const lines = (input.value.slice(0, input.selectionStart) + pasted + input.value.slice(input.selectionEnd)).split(/\r?\n/);
    input.value = lines.pop();
    lines.forEach(send);
  });
  $('hang-up').addEventListener('click', () => {
    socket?.close();
    input.focus();
  });

  screen.append(empty('The node’s prompt, as by telnet', 'Give your callsign below. Then h lists the main commands.'));
  input.value = lastCall.get() ?? '';
  showState();
  return () => {
    screen.scrollTop = screen.scrollHeight;
    input.focus();
  };
}
