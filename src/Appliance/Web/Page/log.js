// A user's log: the login, the upload of an ADIF file, and what the node has kept of it.

import { Refusal, ask, explain, node, upload, withToken } from './api.js';
import { $, empty, html, say } from './dom.js';
import { bytes, count, percent } from './format.js';

function showRecord({ call, countries, worked, confirmed, slots, needed }) {
  const row = (name, kind) => html('tr', {}, html('th', { scope: 'row' }, name),
    [{ worked, confirmed }, ...slots].map(slot => html('td', { class: 'number' }, count(slot[kind]))));
  $('log-call').textContent = call;
  $('log-erase').hidden = $('needed-card').hidden = worked === 0;
  $('worked-count').textContent = worked ? `${worked} of ${countries} countries` : '';
  $('worked').replaceChildren(worked === 0
    ? empty('Nothing is marked as worked', 'Upload your log, and the stations that you need are marked wherever they show.')
    : html('table', {},
      html('thead', {}, html('tr', {}, html('th'),
        ['All', ...slots.map(slot => slot.name)].map(name => html('th', { scope: 'col', class: 'number' }, name)))),
      html('tbody', {}, row('Worked', 'worked'), row('Confirmed', 'confirmed'))));
  $('needed-count').textContent = `${needed.length} never worked`;
  $('needed').replaceChildren(...needed.map(({ prefix, name }) => html('li', {}, html('span', { class: 'call' }, prefix), name)));
}

export function logView(login) {
  const [file, button] = [$('log-file'), $('log-send')];
  let [mostBytes, isUnanswered, sending] = [Infinity, false, null];

  function complain(text, isSilence = false) {
    say($('log-fault'), text);
    isUnanswered = isSilence;
  }

  /** Shows the record that a request ends with, or why it has failed. */
  async function attempt(send) {
    const { token } = login;
    complain(null);
    try {
      const record = await send(token);
      if (token !== login.token) return;
      mostBytes = record.most_bytes;
      showRecord(record);
      if (record.report) say($('log-report'), record.report);
    } catch (fault) {
      if (token !== login.token) return;
      if (fault.status === 403) login.expire(token);
      else complain(explain(fault), !(fault instanceof Refusal));
    }
  }

  function refresh() {
    $('login-ended').hidden = true;
    $('user-login').hidden = Boolean(login.token);
    $('log-panes').hidden = !login.token;
    if (login.token && !sending && !$('log-view').hidden) attempt(token => ask('log', {}, withToken(token)));
  }

  $('log-form').addEventListener('submit', async event => {
    event.preventDefault();
    const [chosen] = file.files;
    say($('log-report'), null);
    if (chosen.size > mostBytes) return complain(`Nothing is changed: a log can have at most ${bytes(mostBytes)}.`);
    [button.disabled, sending] = [true, new AbortController()];
    const onProgress = part => button.textContent = part < 1 ? `Sending ${percent(part * 100)}` : 'Reading';
    const query = { replace: $('log-replace').checked };
    await attempt(token => upload('log', query, chosen, { ...withToken(token), signal: sending.signal, onProgress }));
    [button.disabled, button.textContent, sending] = [false, 'Upload', null];
  });
  $('log-erase').addEventListener('click', () => {
    if (!confirm('Erase all that the node knows of your log?')) return;
    say($('log-report'), null);
    attempt(token => ask('log', {}, { method: 'DELETE', ...withToken(token) }));
  });
  $('user-log-out').addEventListener('click', () => login.logOut());
  login.addEventListener('change', () => {
    sending?.abort();
    $('log-form').reset();
    for (const id of ['log-call', 'worked', 'worked-count', 'needed']) $(id).replaceChildren();
    say($('log-report'), null);
    refresh();
    if (!$('log-view').hidden) (login.token ? file : $('user-login-form')[0]).focus();
  });
  login.addEventListener('expire', () => $('login-ended').hidden = !$('log-view').hidden);
  node.addEventListener('answered', () => isUnanswered && complain(null));
  return refresh;
}
