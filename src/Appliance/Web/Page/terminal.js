// A line terminal on the node, as telnet gives. It connects only once a callsign is typed, since a login has a time limit.
// The box never changes its meaning under someone who is typing: only they can make it the callsign's again.

import { Refusal, ask } from './api.js';
import { $, empty, remembered, say, setState } from './dom.js';
import { TerminalScreen } from './terminal-screen.js';
import { TerminalSocket } from './terminal-socket.js';

const MOST_RECALLED = 100;

// The node has the last word on what is secret. These cover the time before it has seen the line.
const ASKS_FOR_SECRET = /^\s*\/?(se\w*\/pass|sysop)/i;
const HOLDS_SECRET = /(^|\s)\/?se\w*\/pass\w*\s/i;

const LABELS = { call: 'Callsign', password: 'Password', command: 'Command' };

export function terminalView() {
  const [screen, input] = [new TerminalScreen($('screen')), $('line')];
  const lastCall = remembered('localStorage', 'dxnode-accepted-call');
  let [typed, recalled] = [[], 0];

  // While there is no socket, `wanted` is what the box takes. `setAside` is a line that waits for a login to end.
  let [socket, call, wanted, setAside, isMasked] = [null, '', 'call', '', false];

  function purpose() {
    if (!socket) return wanted;
    const mayBeAsked = socket.pending.some(line => ASKS_FOR_SECRET.test(line.text));
    return socket.state.secret || !socket.state.call || mayBeAsked ? 'password' : 'command';
  }

  function showState() {
    // What was begun under the mask stays there, whatever the node does meanwhile.
    isMasked = purpose() === 'password' || (isMasked && input.value !== '') || HOLDS_SECRET.test(input.value);
    const [word, tone] = !socket ? ['Not connected'] : socket.isInDoubt ? ['No answer', 'bad']
      : socket.hasAnswered ? ['Connected', 'good'] : ['Connecting'];
    setState($('session'), word, tone);
    say($('hang-up'), socket ? 'Disconnect' : wanted !== 'call' && 'Change callsign');
    $('line-label').textContent = LABELS[purpose()];
    $('send').textContent = socket ? 'Send' : 'Log in';
    if ((input.type === 'password') !== isMasked) input.type = isMasked ? 'password' : 'text';
    input.placeholder = purpose() === 'call' ? 'Your callsign'
      : purpose() === 'password' ? `Password of ${call.toUpperCase()}${socket?.state.secret ? '' : ', if any'}`
        : socket ? '' : 'Enter logs in again';
  }

  function remember(line) {
    if (line && line !== typed.at(-1) && typed.push(line) > MOST_RECALLED) typed.shift();
    recalled = typed.length;
  }

  // A line that was typed under the mask and is no command may be a password that nobody asked for.
  function taken({ number, text, isMasked }, receipt) {
    const hideFrom = receipt.hide_from ?? (isMasked && !receipt.command ? 0 : text.length);
    const isWhole = text.slice(hideFrom).trim() === '';
    screen.echo(isWhole ? text : `${text.slice(0, hideFrom)} ••••••`.trim());
    if (isWhole && number > 1) remember(text);
  }

  function changed() {
    const accepted = socket.state.call;
    if (accepted && wanted !== 'command') {
      wanted = 'command';
      lastCall.set(call = accepted);
    }
    if (accepted && setAside) {
      remember(setAside);
      if (!input.value) [input.value, isMasked] = [setAside, false];
      setAside = '';
    }
    showState();
  }

  /** Leaves nothing of this user to the next but their callsign. */
  function leave(title) {
    [typed, recalled, wanted, setAside, isMasked] = [[], 0, 'call', '', false];
    input.value = lastCall.get() ?? '';
    screen.clear(empty(title, 'Give your callsign below. Then h lists the main commands.'));
    showState();
  }

  async function closed(isWished) {
    const { state, hasAnswered, pending } = socket;
    socket = null;
    if (isWished) return leave('Disconnected, and the screen is cleared');

    const isRefusedCall = hasAnswered && !state.call && !state.secret;
    if (isRefusedCall && wanted === 'call' && !input.value && !pending.some(line => line.isMasked)) input.value = call;
    else wanted = state.secret || (!state.call && wanted !== 'command') ? 'password' : 'command';
    if (wanted === 'command' && setAside && !input.value) [input.value, setAside] = [setAside, ''];
    if (wanted === 'call' || !input.value) isMasked = false;
    showState();

    for (const line of pending.filter(each => each.number > 1 && each.text && !each.isMasked)) {
      screen.notify(`Not delivered: ${line.text}`);
      remember(line.text);
    }

    // The browser does not say why a WebSocket was refused, so the node is asked.
    const why = fault => fault instanceof Refusal ? fault.message : 'The node did not answer.';
    screen.notify(hasAnswered ? 'Disconnected.' : await ask('terminal', {}, { method: 'POST' }).catch(why));
    if (state.draft) screen.notify('Your text was not saved. Its lines are above, and the up key recalls them.');
  }

  function send(line) {
    socket.send(line, isMasked || purpose() === 'password' || HOLDS_SECRET.test(line));
    screen.toEnd();
  }

  function logIn(line) {
    if (wanted === 'call') call = line.trim();
    if (wanted === 'command' && !isMasked) setAside = line;
    socket = new TerminalSocket({ text: text => screen.write(text), taken, changed, closed });
    socket.send(call, false);
    if (wanted === 'password' && line) send(line);
  }

  input.form.addEventListener('submit', event => {
    event.preventDefault();
    if (socket) send(input.value);
    else if (wanted !== 'call' || input.value.trim()) logIn(input.value);
    input.value = '';
    input.focus();
    showState();
  });
  input.addEventListener('input', showState);
  input.addEventListener('keydown', event => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!step || isMasked) return;
    event.preventDefault();

    // Or a slip of the finger would destroy what is half typed.
    if (recalled === typed.length && input.value && purpose() === 'command') {
      if (step > 0) return;
      remember(input.value);
      recalled--;
    }
    recalled = Math.max(0, Math.min(typed.length, recalled + step));
    if (typed.length) input.value = typed[recalled] ?? '';
  });

  // A field would join the lines of a pasted message into one.
  input.addEventListener('paste', event => {
    const pasted = event.clipboardData.getData('text');
    if (!/[\r\n]/.test(pasted) || (!socket && wanted !== 'call')) return;
    event.preventDefault();
    const whole = input.value.slice(0, input.selectionStart) + pasted + input.value.slice(input.selectionEnd);
    const lines = whole.split(/\r\n|\r|\n/);
    const rest = lines.pop();
    lines.forEach(line => socket ? send(line) : line.trim() && logIn(line));
    input.value = rest;
    showState();
  });
  $('hang-up').addEventListener('click', () => {
    if (socket?.state.draft && !confirm('Your text has not been sent. Disconnect all the same?')) return;
    if (socket) socket.close(true);
    else leave('The node’s prompt, as by telnet');
    input.focus();
  });
  $('wrap').addEventListener('click', () => {
    $('wrap').ariaPressed = $('screen').classList.toggle('wrapped');
    screen.toEnd();
  });
  addEventListener('beforeunload', event => {
    if (socket?.state.draft || setAside || (purpose() === 'command' && !isMasked && input.value)) event.preventDefault();
  });

  // An earlier version kept whatever was typed here, which may have been a password.
  remembered('localStorage', 'dxnode-call').set(null);
  leave('The node’s prompt, as by telnet');
  return () => {
    screen.toEnd();
    input.focus();
  };
}
