// Searches the stored spots, a page at a time.

import { ask } from './api.js';
import { $, empty } from './dom.js';
import { counted } from './format.js';
import { queryBox } from './query-box.js';
import { SpotTable } from './spot-table.js';

const PAGE = 100;

export function historyView() {
  const [box, table] = [queryBox('history', 'search'), new SpotTable($('found'), { isDated: true })];
  let [search, until, skip, seen, running] = ['', '', 0, new Set(), null];

  async function fetchPage() {
    running?.abort();
    const { signal } = running = new AbortController();
    $('found-count').textContent = 'searching';
    table.showOr(empty('Searching'));
    try {
      const answer = await ask('spots', { search, until, skip, limit: PAGE }, { signal });
      const hasMore = answer.spots.length === PAGE;

      // Later pages end with the first one's minute, so only the spots that still arrive for it can push them down.
      if (hasMore) until ||= new Date(Math.max(...answer.spots.map(spot => Date.parse(spot.time))) + 60_000).toISOString();
      table.append(answer.spots.filter(spot => !seen.has(JSON.stringify(spot)) && seen.add(JSON.stringify(spot))));
      skip += answer.spots.length;
      $('older').hidden = !hasMore;
      $('found-count').textContent = [
        table.length && (hasMore ? `the latest ${table.length}` : counted(table.length, 'spot')),
        answer.timed_out && 'the search ran out of time before the oldest',
        answer.note,
      ].filter(Boolean).join(' · ');
      table.showOr(search ? empty('Nothing found', 'No stored spot fits this search.') : empty('No spots are stored yet'));
    } catch (fault) {
      if (signal.aborted) return;
      box.showFault(fault, search);
      $('found-count').textContent = '';
      table.showOr(empty('The search did not run'));
    }
  }

  $('older').addEventListener('click', async () => {
    const first = table.length;
    await fetchPage();
    $('found').querySelectorAll('tbody tr')[first]?.scrollIntoView({ block: 'center' });
  });

  return parameters => {
    [search, until, skip, seen] = [box.take(parameters), '', 0, new Set()];
    $('older').hidden = true;
    table.clear();
    fetchPage();
  };
}
