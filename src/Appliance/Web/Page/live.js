// The live table and the band map, under one filter.

import { amend, linkTo } from './address.js';
import { BandMap } from './band-map.js';
import { $, empty, html, isTouchScreen, onChoice, perFrame, say, showChoice } from './dom.js';
import { MOST_SPOTS } from './feed.js';
import { filterBuilder } from './filter-builder.js';
import { count, counted } from './format.js';
import { Hold } from './hold.js';
import { queryBox } from './query-box.js';
import { SpotTable } from './spot-table.js';

// The rows stand still for this long between moves. That spares the browser, and on a touch screen gives time to tap one.
const [INTERVAL, TOUCH_INTERVAL] = [400, 3000];

export function liveView(feed) {
  const [box, table, map] = [queryBox('spots', 'filter', ['pane', 'band']), new SpotTable($('live')), new BandMap()];
  const showChoices = filterBuilder(box.submit);
  let [waiting, missed, shownFilter, shownUser] = [[], 0, null, null];
  let [isPaused, isLost, isResting] = [false, false, false];

  function nothing() {
    if (isLost) return empty('Not connected', 'Spots will appear when the node answers.');
    if (shownFilter === null) return empty('Connecting');
    return shownFilter
      ? empty('No recent spot passes this filter', 'New ones will appear here.',
        html('a', { href: linkTo('history', { search: shownFilter }) }, 'Search the history'))
      : empty('No spots yet', 'They appear here as they arrive.', html('a', { href: '#terminal' }, 'Log in to post one'));
  }

  const isStill = () => isPaused || (table.length > 0 && hold.isHeld);

  function showWaiting() {
    table.prepend(waiting.splice(0).reverse(), MOST_SPOTS);
    if (isResting) return;
    isResting = true;
    setTimeout(() => {
      isResting = false;
      draw();
    }, isTouchScreen() ? TOUCH_INTERVAL : INTERVAL);
  }

  const draw = perFrame(() => {
    if (waiting.length && !isStill() && !isResting) showWaiting();
    table.keepDates();
    table.showOr(nothing());
    $('pause').textContent = isPaused ? 'Resume' : 'Pause';
    say($('catch-up'), !isPaused && isStill() && waiting.length && `${count(waiting.length)} new`);
    $('live-count').textContent = [
      isPaused ? `paused, ${count(waiting.length)} waiting` : isStill() && 'held',
      table.length && (table.length < MOST_SPOTS ? counted(table.length, 'spot') : `the latest ${MOST_SPOTS}`),
      shownFilter,
      missed && `${count(missed)} skipped on a slow connection`,
    ].filter(Boolean).join(' · ');
  });
  const hold = new Hold($('live'), draw);

  function showPane(pane) {
    $('panes').dataset.pane = pane;
    showChoice($('pane-choice'), pane);
  }

  feed.on('ready', ready => {
    // After a gap, what is paused or held stays on the screen, and only what it lacks waits.
    const isNewFilter = shownFilter !== null && shownFilter !== feed.filter;
    if (shownFilter === feed.filter && shownUser === ready.user && isStill()) {
      waiting = ready.recent.slice(ready.recent.findLastIndex(spot => table.startsWith(spot)) + 1);
    } else {
      waiting = [];
      table.clear();
      table.append(ready.recent.toReversed());
      $('live').scrollTop = 0;
    }
    [shownFilter, shownUser, missed, isLost] = [feed.filter, ready.user, 0, false];
    document.body.classList.toggle('has-user', Boolean(ready.user));
    box.showNote(ready.note);
    map.reset(ready.stations, ready.minutes, isNewFilter);
    draw();
  });
  feed.on('spot', spot => {
    if (waiting.push(spot) > MOST_SPOTS) waiting.shift();
    map.add(spot);
    draw();
  });
  feed.on('skipped', skipped => missed += skipped.count);
  feed.on('lost', () => {
    isLost = true;
    map.suspend();
    draw();
  });

  $('pause').addEventListener('click', () => {
    isPaused = !isPaused;
    if (!isPaused) $('live').scrollTop = 0;
    draw();
  });
  $('catch-up').addEventListener('click', () => {
    showWaiting();
    $('live').scrollTop = 0;
    $('pause').focus();
    draw();
  });
  onChoice($('pane-choice'), pane => {
    showPane(pane);
    amend('spots', { pane: pane === 'map' ? pane : null });
  });
  setInterval(draw, 60_000);
  draw();

  return async parameters => {
    const filter = box.take(parameters);
    showPane(parameters.get('pane') === 'map' ? 'map' : 'list');
    showChoices(filter);
    map.take(parameters);
    draw();
    if (filter === feed.wanted) return;
    try {
      await feed.start(filter);
    } catch (fault) {
      const inForce = feed.filter ? ['Still filtered by ', html('b', {}, feed.filter), '.'] : ['Still showing all spots.'];
      box.showFault(fault, filter, html('p', { id: 'in-force' }, inForce));
      showChoices(feed.filter);
    }
  };
}
