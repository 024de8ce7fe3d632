// The live table and the band map, under one filter.

import { BandMap } from './band-map.js';
import { $, empty, html, onChoice, perFrame } from './dom.js';
import { MOST_SPOTS } from './feed.js';
import { count, counted } from './format.js';
import { queryBox } from './query-box.js';
import { SpotTable } from './spot-table.js';

export function liveView(feed) {
  const [box, table, map] = [queryBox('spots', 'filter'), new SpotTable($('live')), new BandMap()];
  let [waiting, missed, note, shownFilter] = [[], 0, null, null];
  let [isPaused, isLost] = [false, false];

  function nothing() {
    if (isLost) return empty('Not connected', 'Spots will appear when the node answers.');
    if (shownFilter === null) return empty('Connecting');
    const search = `#history?${new URLSearchParams({ search: shownFilter })}`;
    return shownFilter
      ? empty('No recent spot passes this filter', 'New ones will appear here.',
        html('a', { href: search }, 'Search the history'))
      : empty('No spots yet', 'They appear here as they arrive.', html('a', { href: '#terminal' }, 'Log in to post one'));
  }

  const draw = perFrame(() => {
    if (!isPaused) table.prepend(waiting.splice(0).reverse(), MOST_SPOTS);
    table.showOr(nothing());
    $('pause').textContent = isPaused ? 'Resume' : 'Pause';
    $('live-count').textContent = [
      table.length && (table.length < MOST_SPOTS ? counted(table.length, 'spot') : `the latest ${MOST_SPOTS}`),
      shownFilter && 'filtered',
      isPaused && `paused, ${count(waiting.length)} waiting`,
      missed && `${count(missed)} skipped on a slow connection`,
      note,
    ].filter(Boolean).join(' · ');
  });

  feed.on('ready', ready => {
    // After a gap, what is paused stays on the screen, and only what it lacks waits.
    const isKept = isPaused && shownFilter === feed.filter;
    [shownFilter, note, missed, isLost] = [feed.filter, ready.note, 0, false];
    if (isKept) {
      waiting = ready.recent.slice(ready.recent.findLastIndex(spot => table.startsWith(spot)) + 1);
    } else {
      waiting = [];
      table.clear();
      table.append(ready.recent.toReversed());
    }
    map.reset(ready.recent);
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
    draw();
  });
  onChoice($('pane-choice'), pane => $('panes').dataset.pane = pane);
  draw();

  return async parameters => {
    const filter = box.take(parameters);
    if (filter === feed.wanted) return;
    try {
      await feed.start(filter);
    } catch (fault) {
      box.showFault(fault, filter);
    }
  };
}
