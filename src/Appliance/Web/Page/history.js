// Searches the stored spots, a page at a time. Back and Forward find a search as it was left.

import { Refusal, ask, withToken } from './api.js';
import { $, empty } from './dom.js';
import { counted } from './format.js';
import { queryBox } from './query-box.js';
import { SpotTable } from './spot-table.js';

const PAGE = 100;
const MOST_KEPT = 20;

export function historyView(feed, login) {
  const [box, list] = [queryBox('history', 'search'), $('found')];
  const table = new SpotTable(list, { isDated: true });

  // By the key in each entry of the browser's history.
  const searches = new Map();
  let [search, running, isUnanswered] = [null, null, false];

  function showSummary() {
    const { text, spots, next, hasTimedOut, note } = search;
    $('found-foot').hidden = !next;
    $('found-count').textContent = [
      spots.length && (next ? `the latest ${spots.length}` : counted(spots.length, 'spot')),
      hasTimedOut && 'the search ran out of time before the oldest',
    ].filter(Boolean).join(' · ');
    box.showNote(note);
    table.showOr(hasTimedOut ? empty('Nothing found so far')
      : text ? empty('Nothing found', 'No stored spot fits this search.') : empty('No spots are stored yet'));
  }

  async function fetchPage() {
    const { signal } = running = new AbortController();
    isUnanswered = false;
    box.clearFault();
    $('found-count').textContent = 'searching';
    table.showOr(empty('Searching'));
    try {
      const query = { search: search.text, cursor: search.next, limit: PAGE };
      const answer = await ask('spots', query, { ...withToken(login.token), signal });
      if (signal.aborted) return;
      Object.assign(search, { next: answer.next, hasTimedOut: answer.timed_out, note: answer.note });
      search.spots.push(...answer.spots);
      table.append(answer.spots);
      showSummary();
    } catch (fault) {
      if (signal.aborted) return;
      isUnanswered = !(fault instanceof Refusal);
      showSummary();
      box.showFault(fault, search.text);
      $('found-foot').hidden = search.next === 'start';
      table.showOr(empty('The search did not run'));
    }
    running = null;
  }

  function start(text) {
    const key = `${Math.random()}`;
    history.replaceState({ key }, '');
    searches.set(key, { text, spots: [], next: 'start', tries: 0, top: 0, row: -1 });
    if (searches.size > MOST_KEPT) searches.delete(searches.keys().next().value);
    return searches.get(key);
  }

  $('older').addEventListener('click', async () => {
    if (running) return;
    const [asked, first] = [search, table.length];
    await fetchPage();
    const link = asked === search && (table.linkOf(first) ?? (!search.next && table.linkOf(first - 1)));
    if (!link) return;
    link.focus({ preventScroll: true });
    link.scrollIntoView({ block: 'center' });
  });
  const notePlace = () => {
    if (list.clientHeight === 0) return;
    search.top = list.scrollTop;
    search.row = list.querySelector('tr:focus-within')?.sectionRowIndex ?? -1;
  };
  for (const name of ['scroll', 'click', 'focusin']) list.addEventListener(name, notePlace);

  // The node is there again. A search is repeated only once for that, in case it is the search that fails.
  function recover() {
    if (!isUnanswered || running) return;
    if (search.next !== 'start') box.clearFault();
    else if (search.tries++ === 0) fetchPage();
  }
  feed.on('spot', recover);
  feed.on('ready', () => {
    if (search) search.tries = 0;
    recover();
  });

  // The marks on what was found are another log's.
  login.addEventListener('change', () => searches.clear());
  feed.on('log', () => searches.clear());

  return parameters => {
    const text = box.take(parameters);
    const known = searches.get(history.state?.key);
    running?.abort();
    [search, running, isUnanswered] = [known?.text === text ? known : start(text), null, false];
    const { top, row } = search;
    table.clear();
    table.append(search.spots);
    showSummary();
    table.linkOf(row)?.focus({ preventScroll: true });
    list.scrollTop = top;
    if (search.next !== 'start') return;
    $('found-foot').hidden = true;
    fetchPage();
  };
}
