// The node's health, asked for every few seconds while it is on the screen, and the sysop's login.

import { ask, askStatus } from './api.js';
import { $, onChoice } from './dom.js';
import { Graph } from './graph.js';
import { Login } from './login.js';
import { showStatus } from './status.js';

const [STATUS_INTERVAL, GRAPH_INTERVAL] = [5000, 60_000];

export function healthView(feed) {
  const login = new Login('sysop', $('login-form'));
  const graphs = [
    new Graph($('graphs'), 'Spots a minute', { spots_per_minute: '' }),
    new Graph($('graphs'), 'Users', { users: '' }),
  ];
  const portGraphs = new Map();
  let [span, shown] = ['day', null];

  const isShown = () => !$('health-view').hidden && !document.hidden;

  // The banner says when the node is away, so a failure here just leaves the last figures.
  async function refreshStatus() {
    const sent = login.token;
    const status = isShown() && await askStatus(sent).catch(() => null);
    if (!status || sent !== login.token) return;
    const hasEnded = sent && !status.sysop;
    showStatus(shown = status);
    if (!hasEnded) return;
    login.expire(sent);
    $('login-fault').scrollIntoView({ block: 'nearest' });
  }

  async function refreshGraphs() {
    const asked = span;
    const data = isShown() && await ask('graphs', { span }).catch(() => null);
    if (!data || asked !== span) return;
    graphs.forEach(graph => graph.show(span, data));
    for (const [name, graph] of portGraphs) graph.element.hidden = !data.ports.some(port => port.name === name);
    for (const port of data.ports) {
      const graph = portGraphs.get(port.name)
        ?? new Graph($('graphs'), `Airtime on ${port.name}`, { sent_percent: 'sent', heard_percent: 'heard' }, '%');
      portGraphs.set(port.name, graph);
      graph.show(span, { ...data, ...port });
    }
  }

  const refresh = () => Promise.all([refreshStatus(), refreshGraphs()]);

  login.addEventListener('change', async () => {
    if (login.token) {
      await refreshStatus();
      $('log-out').focus();
    } else if (shown) {
      // At once, since the node may be away.
      showStatus(shown = { ...shown, sysop: null });
    }
  });
  $('log-out').addEventListener('click', () => login.logOut());
  $('health-view').addEventListener('click', ({ target }) => target.matches('[data-login]') && $('login-form')[0].focus());
  onChoice($('span-choice'), chosen => {
    span = chosen;
    refreshGraphs();
  });
  feed.on('ready', refresh);
  setInterval(refreshStatus, STATUS_INTERVAL);
  setInterval(refreshGraphs, GRAPH_INTERVAL);
  return refresh;
}
