// Makes a filter by clicking, and shows the line that sets the same one at the node's prompt.

import { $, html } from './dom.js';
import { USUAL_BANDS } from './stations.js';

const CONTINENTS = ['af', 'an', 'as', 'eu', 'na', 'oc', 'sa'];
const GROUPS = {
  on: ['Band', USUAL_BANDS],
  mode: ['Mode', ['cw', 'ssb', 'ft8', 'ft4', 'rtty', 'digi']],
  call_cont: ['DX in', CONTINENTS],
  by_cont: ['Spotted from', CONTINENTS],
  activity: ['Activity', ['pota', 'sota', 'wwff', 'iota']],
  need: ['Needed', ['dxcc', 'band', 'mode', 'qsl']],
};

/** The words of an expression. Whatever is in brackets, braces or quotes counts as one. */
function wordsOf(text) {
  const words = [];
  let [depth, start] = [0, 0];
  for (const { 0: word, index } of text.matchAll(/[()]|(?:\{[^}]*\}|"[^"]*"|[^\s()])+/g)) {
    if (depth === 0) start = index;
    depth = Math.max(0, depth + (word === '(') - (word === ')'));
    if (depth === 0) words.push(text.slice(start, index + word.length));
  }
  return depth === 0 ? words : [...words, text.slice(start)];
}

/** Divides a filter into the choices that the buttons can show and the rest, which a click leaves as it is. */
function read(filter) {
  const [words, chosen, rest] = [wordsOf(filter), {}, []];
  if (words.some(word => /^(or|\|\|)$/i.test(word))) return { chosen, rest: `(${filter})` };
  for (let at = 0; at < words.length; at++) {
    const [keyword, values] = [words[at].toLowerCase(), words[at + 1]?.toLowerCase().split(',')];
    const isNegated = /^(not|!)$/i.test(words[at - 1] ?? '');
    const offered = Object.hasOwn(GROUPS, keyword) && !chosen[keyword] && !isNegated ? GROUPS[keyword][1] : [];
    if (values?.every(value => offered.includes(value))) {
      chosen[keyword] = values;
      at++;
    } else if (keyword !== 'and' || (rest.length && rest.at(-1) !== 'and')) {
      rest.push(keyword === 'and' ? keyword : words[at]);
    }
  }
  return { chosen, rest: rest.join(' ').replace(/ and$/, '') };
}

function write({ chosen, rest }) {
  const terms = Object.keys(GROUPS).filter(keyword => chosen[keyword]?.length).map(keyword => `${keyword} ${chosen[keyword]}`);
  return [...terms, rest].filter(Boolean).join(' and ');
}

/** Returns a function that shows a filter. `apply` gets the one that a click has made. */
export function filterBuilder(apply) {
  let filter = '';
  $('choices').append(...Object.entries(GROUPS).map(([keyword, [title, values]]) =>
    html('div', { role: 'group', 'aria-label': title, 'data-keyword': keyword },
      html('span', {}, title),
      html('div', {}, values.map(value => html('button', { name: keyword, value, class: 'chip' }, value))))));

  function show(next) {
    const { chosen } = read(filter = next);
    for (const button of $('choices').querySelectorAll('button')) {
      button.ariaPressed = chosen[button.name]?.includes(button.value) ?? false;
    }
    $('radio-line').textContent = filter ? `accept/spots ${filter}` : 'clear/spots all';
  }

  $('choices').addEventListener('click', ({ target: { name, value } }) => {
    if (!name) return;
    const parts = read(filter);
    const isOn = each => (parts.chosen[name]?.includes(each) ?? false) !== (each === value);
    parts.chosen[name] = GROUPS[name][1].filter(isOn);
    show(write(parts));
    apply(filter);
  });
  return show;
}
