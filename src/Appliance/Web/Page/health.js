// The node's health, asked for every few seconds while it is on the screen, and the sysop's login.

import { ask, askStatus, explain } from './api.js';
import { $, onChoice, remembered } from './dom.js';
import { Graph } from './graph.js';
import { showStatus } from './status.js';

const [STATUS_INTERVAL, GRAPH_INTERVAL] = [5000, 60_000];

export function healthView(feed) {
  const token = remembered('sessionStorage', 'dxnode-token');
  const graphs = [
    new Graph($('graphs'), 'Spots a minute', { spots_per_minute: '' }),
    new Graph($('graphs'), 'Users', { users: '' }),
    new Graph($('graphs'), 'Airtime', { sent_percent: 'sent', heard_percent: 'heard' }, '%'),
  ];
  let span = 'day';

  const isShown = () => !$('health-view').hidden && !document.hidden;

  // The banner says when the node is away, so a failure here just leaves the last figures.
  async function refreshStatus() {
    const sent = token.get();
    const status = isShown() && await askStatus(sent).catch(() => null);
    if (!status || sent !== token.get()) return;
    if (!status.sysop) token.set(null);
    graphs[2].element.hidden = !status.ports.some(port => port.baud);
    showStatus(status);
  }

  async function refreshGraphs() {
    const asked = span;
    const data = isShown() && await ask('graphs', { span }).catch(() => null);
    if (data && asked === span) graphs.forEach(graph => graph.show(span, data));
  }

  const refresh = () => Promise.all([refreshStatus(), refreshGraphs()]);

  $('login-form').addEventListener('submit', async event => {
    event.preventDefault();
    const [form, button] = [event.target, event.target.querySelector('button')];
    [button.disabled, $('login-fault').hidden] = [true, true];
    try {
      token.set((await ask('login', {}, { method: 'POST', body: new URLSearchParams(new FormData(form)) })).token);
      await refreshStatus();
      $('log-out').focus();
    } catch (fault) {
      Object.assign($('login-fault'), { textContent: explain(fault), hidden: false });
    }
    [button.disabled, form.elements.password.value] = [false, ''];
  });
  $('log-out').addEventListener('click', async () => {
    ask('logout', {}, { method: 'POST', headers: { 'Dxnode-Token': token.get() } }).catch(() => null);
    token.set(null);
    $('users').replaceChildren();
    await refreshStatus();
  });
  onChoice($('span-choice'), chosen => {
    span = chosen;
    refreshGraphs();
  });
  feed.on('ready', refresh);
  setInterval(refreshStatus, STATUS_INTERVAL);
  setInterval(refreshGraphs, GRAPH_INTERVAL);
  return refresh;
}
