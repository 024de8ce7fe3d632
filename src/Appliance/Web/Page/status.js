// Draws the answer of api/status.

import { $, empty, html, patch } from './dom.js';
import { bytes, count, counted, duration, percent } from './format.js';

const state = (isUp, word = isUp ? 'Up' : 'Down') => html('span', { class: `state ${isUp ? 'good' : 'bad'}` }, word);

const askForLogin = () => html('button', { class: 'link', 'data-login': '' }, 'Log in to see why');

/** A column is [heading, class, cell]; one that is false is left out. */
function showTable(id, items, columns, nothing, kind) {
  const shown = columns.filter(Boolean);
  const next = items.length === 0 ? nothing : html('table', { class: kind },
    html('thead', {}, html('tr', {}, shown.map(([heading, kind]) =>
      html('th', { scope: 'col', class: kind === 'number' ? kind : null }, heading)))),
    html('tbody', {}, items.map(item => html('tr', {}, shown.map(([heading, kind, cell]) =>
      html('td', { class: kind, 'data-label': heading }, cell(item) ?? null))))));
  patch($(id).firstChild ?? $(id).appendChild(html('p')), next);
}

function showFigures(status) {
  const up = status.links.filter(link => link.up).length;
  const sensor = (value, digits, unit, what) =>
    value === null ? ['–', 'no sensor'] : [`${value.toFixed(digits)} ${unit}`, what];
  const written = status.flash_written_bytes;
  const figures = {
    'Users': [count(status.users.now), `most ${count(status.users.most)}`],
    'Links up': status.links.length ? [`${up} of ${status.links.length}`, `${counted(status.network_nodes, 'node')} in all`, !up]
      : ['0', 'none set up'],
    'Spots': [count(status.spots), 'since the start'],
    'Running for': [duration(status.uptime_seconds), `dxnode ${status.version}`],
    'Memory': [bytes(status.memory_bytes), 'resident'],
    'Written to flash': written === null ? ['–', 'not counted here'] : [bytes(written), 'since the start'],
    'Temperature': sensor(status.temperature_celsius, 0, '°C', 'processor'),
    'Supply': sensor(status.supply_volts, 2, 'V', 'at the monitor'),
  };
  $('figures').replaceChildren(...Object.entries(figures).map(([name, [value, detail, isBad]]) =>
    html('div', {}, html('dt', {}, name), html('dd', { class: isBad ? 'bad' : null }, value, html('small', {}, detail)))));
}

function showLinks({ links, sysop }, ago) {
  const roundTrip = seconds => seconds < 1 ? `${Math.max(1, Math.round(seconds * 1000))} ms` : `${seconds.toFixed(1)} s`;
  const drops = link => link.drops.toSorted((a, b) => b.count - a.count)
    .map(drop => `${count(drop.count)} ${drop.reason}${drop.direction === 'out' ? ' (out)' : ''}`).join(', ');
  const detail = link => {
    const { state, last_loss: loss } = sysop.links.find(each => each.name === link.name);
    return loss ? `${state}; last lost: ${loss}` : state;
  };
  const backlog = link => link.backlog_bytes > 0 && link.backlog_seconds >= 1
    ? `${bytes(link.backlog_bytes)} · ${duration(link.backlog_seconds)}`
    : link.behind ? 'some' : 'none';
  const saving = link => `${percent(100 - link.packed_bytes * 100 / link.packed_text_bytes)} of ${bytes(link.packed_text_bytes)}`;
  const trouble = link => link.behind ? html('span', { class: 'warn' }, `Behind ${link.behind}`)
    : link.up || sysop ? null : askForLogin();
  showTable('links', links, [
    ['Name', 'call', link => link.name],
    ['State', null, link => link.behind ? html('span', { class: 'state warn' }, 'Behind') : state(link.up)],
    ['For', null, link => link.since && ago(link.since)],
    ['Kind', 'muted', link => link.kind],
    ['Round trip', 'number', link => link.round_trip_seconds === null ? null : roundTrip(link.round_trip_seconds)],
    ['In', 'number', link => link.up ? bytes(link.bytes_in) : null],
    ['Out', 'number', link => link.up ? bytes(link.bytes_out) : null],
    ['Backlog', 'number', link => link.up && link.kind !== 'feed' ? backlog(link) : null],
    links.some(link => link.packed_text_bytes) && ['Packing saves', 'number',
      link => link.packed_text_bytes ? saving(link) : null],
    ['Times lost', 'number', link => link.kind === 'feed' ? null : count(link.losses)],
    ['Dropped', 'wraps muted', link => drops(link) || null],
    links.some(trouble) && ['Trouble', 'wraps', trouble],
    sysop && ['Address or cause', 'wraps muted', detail],
  ], empty('No links or feeds', 'This node stands alone, so its spots are those of its own users.'), 'stacks');
}

function showRadio({ ports, heard, netrom, sysop }, ago) {
  const airtime = (sent, heard, word) => sent === null ? null : `${word(sent)} sent · ${word(heard)} heard`;
  const device = port => {
    const { device, outage } = sysop.ports.find(each => each.name === port.name);
    return outage ? `${device}: ${outage}` : device;
  };
  showTable('ports', ports, [
    ['Port', 'call', port => port.name],
    ['State', null, port => state(port.up, port.up && !port.transmits ? 'Listening' : undefined)],
    ['Baud', 'number', port => port.baud],
    ['Links', 'number', port => port.links],
    ['Airtime, last minute', 'wide', port => airtime(port.recent_sent_percent, port.recent_heard_percent, percent)],
    ['Since the start', 'wide muted', port => airtime(port.sent_seconds, port.heard_seconds, duration)],
    ['Frames sent', 'number', port => count(port.frames_sent)],
    ['Frames heard', 'number', port => count(port.frames_heard)],
    ['Retries', 'number', port => count(port.retries)],
    ['Timeouts', 'number', port => count(port.timeouts)],
    sysop && ['Device', 'wraps muted', device],
    !sysop && ports.some(port => !port.up) && ['Trouble', 'wraps', port => port.up ? null : askForLogin()],
  ], empty('No radio ports', 'So there is no airtime, no station heard and no NET/ROM.'), 'stacks');
  $('radio').hidden = ports.length === 0;
  showTable('heard', heard, [
    ['Call', 'call', station => station.call],
    ['Port', 'muted', station => station.via ? `${station.port} via ${station.via}` : station.port],
    ['Frames', 'number', station => count(station.frames)],
    ['Last heard', 'number', station => `${ago(station.time)} ago`],
  ], empty('No station heard yet'));
  showTable('netrom', netrom?.nodes ?? [], [
    ['Alias', 'call', node => node.alias],
    ['Call', null, node => node.call],
    ['Through', 'muted', node => node.neighbour && `${node.neighbour} on ${node.port}`],
    ['Quality', 'number', node => node.quality],
  ], empty(netrom ? 'No node heard of yet' : 'This node does not run NET/ROM'));
}

function showUsers({ users, sysop }, ago) {
  const ways = { telnet: 'by telnet', radio: 'by radio', web: 'on the web', console: 'at the console' };
  $('ways').textContent =
    Object.entries(ways).filter(([way]) => users[way]).map(([way, words]) => `${count(users[way])} ${words}`).join(' · ');
  $('login-form').hidden = Boolean(sysop);
  $('log-out').hidden = $('users').hidden = !sysop;
  showTable('users', sysop?.users ?? [], [
    ['Call', 'call', user => user.call],
    ['Name', null, user => user.name],
    ['Way', 'muted', user => user.way],
    ['From', 'muted', user => user.from],
    ['On for', 'number', user => ago(user.since)],
    ['Unsent', 'number', user => bytes(user.unsent_bytes)],
  ], empty('Nobody is on'));
}

export function showStatus(status) {
  const ago = time => duration((Date.parse(status.time) - Date.parse(time)) / 1000);
  $('storage-trouble').hidden = status.storage_ok;
  $('storage-trouble').textContent =
    `Nothing is being saved: ${status.sysop?.storage_trouble ?? 'the database cannot be written'}.`;
  showFigures(status);
  showLinks(status, ago);
  showRadio(status, ago);
  showUsers(status, ago);
}
