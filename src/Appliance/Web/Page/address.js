// What a view shows stands in the address, as in #spots?filter=on+20m&band=20m, so it can be bookmarked.

const VIEWS = [...document.querySelectorAll('nav a')].map(tab => tab.hash.slice(1));

export function address() {
  const [, asked, query] = /^#?([^?]*)\??(.*)$/s.exec(location.hash);
  return { view: VIEWS.includes(asked) ? asked : VIEWS[0], parameters: new URLSearchParams(query) };
}

/** The address of a view. A parameter that is null or empty is left out. */
export function linkTo(view, parameters) {
  const query = `${new URLSearchParams(Object.entries(parameters).filter(([, value]) => value != null && value !== ''))}`;
  return query ? `#${view}?${query}` : `#${view}`;
}

export const spotsOf = call => linkTo('history', { search: `exact ${call}` });

/** Marks the tab of the view that shows, and makes it lead back to what that shows now. */
export function markTab() {
  const { view, parameters } = address();
  for (const [at, tab] of document.querySelectorAll('nav a').entries()) {
    tab.ariaCurrent = VIEWS[at] === view ? 'page' : null;
    if (VIEWS[at] === view) tab.setAttribute('href', linkTo(view, Object.fromEntries(parameters)));
  }
}

/** Notes what a view has already done, such as a zoom. That is no step for Back to undo. */
export function amend(name, changes) {
  const { view, parameters } = address();
  if (view !== name) return;
  history.replaceState(history.state, '', linkTo(view, { ...Object.fromEntries(parameters), ...changes }));
  markTab();
}

/** Goes to an address, and has its view start afresh even if it is there already. */
export function go(link) {
  const before = location.hash;
  location.hash = link;
  if (location.hash !== before) return;
  history.replaceState(null, '');
  dispatchEvent(new HashChangeEvent('hashchange'));
}
