// The frame of the page: which view shows, the readouts in the header, and whether the node is there.

import { address, markTab } from './address.js';
import { askStatus, explain, now } from './api.js';
import { $, html, remembered, say, setState } from './dom.js';
import { Feed } from './feed.js';
import { clock, day } from './format.js';
import { healthView } from './health.js';
import { historyView } from './history.js';
import { liveView } from './live.js';
import { logView } from './log.js';
import { Login } from './login.js';
import { terminalView } from './terminal.js';

const login = new Login('user', $('user-login-form'));
const feed = new Feed(login);
const views = {
  spots: liveView(feed),
  history: historyView(feed, login),
  log: logView(login),
  terminal: terminalView(),
  health: healthView(feed),
};
let lostAt = null;

function route() {
  const { view, parameters } = address();
  for (const name of Object.keys(views)) $(`${name}-view`).hidden = name !== view;
  markTab();
  views[view](parameters);
  return view;
}

async function showReadouts() {
  const status = await askStatus().catch(() => null);
  if (!status) return;
  const { solar } = status;
  const isCurrent = solar && now() - Date.parse(solar.time) < 86_400_000;
  $('place').textContent = status.place;
  $('solar').title = isCurrent ? `Reported ${day(solar.time)} ${clock(solar.time)} UTC` : '';
  $('solar').replaceChildren(...Object.entries(isCurrent ? { SFI: solar.flux, A: solar.a, K: solar.k } : {})
    .flatMap(([name, value]) => [` ${name} `, html('b', {}, value)]));
  showClock();
}

function showClock() {
  $('clock').replaceChildren(html('b', {}, clock(now())), 'UTC');
}

function showLink(fault) {
  lostAt = fault ? lostAt ?? now() : null;
  setState($('link'), fault ? 'Offline' : 'Live', fault ? 'bad' : 'good');
  document.body.classList.toggle('offline', Boolean(fault));
  say($('outage'), fault && `${explain(fault).replace(/\.?$/, '.')} Nothing new since ${clock(lostAt)} UTC; trying again.`);
}

function setUpTheme() {
  const theme = remembered('localStorage', 'dxnode-theme');
  const system = () => matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  document.documentElement.dataset.theme = theme.get() ?? '';
  $('theme').addEventListener('click', () => {
    const next = (theme.get() ?? system()) === 'dark' ? 'light' : 'dark';
    theme.set(next === system() ? null : next);
    document.documentElement.dataset.theme = theme.get() ?? '';
  });
}

feed.on('ready', () => {
  showLink(null);
  showReadouts();
});
feed.on('lost', showLink);

// A hidden tab costs the node nothing, and leaves the browser's six connections to the others.
document.addEventListener('visibilitychange', () => document.hidden ? feed.stop() : feed.resume());
addEventListener('hashchange', route);
addEventListener('keydown', event => {
  const box = document.querySelector('section:not([hidden]) input[aria-keyshortcuts="/"]');
  if (event.key === '/' && box && !event.target.matches('input')) {
    event.preventDefault();
    box.focus();
  }
});

setUpTheme();
showClock();
setInterval(showClock, 5000);
setInterval(() => document.hidden || showReadouts(), 600_000);
if (route() !== 'spots') feed.resume();
