// Builds elements. Text always goes in as text nodes, so nothing that a user wrote can become markup.

export const $ = id => document.getElementById(id);

/** Nothing hovers here, so the page cannot tell where a finger is about to land. */
export const isTouchScreen = () => matchMedia('(pointer: coarse)').matches;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter(child => child != null && child !== false));
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const empty = (title, ...advice) => html('p', { class: 'empty' }, html('strong', {}, title), ...advice);

/** Shows a state by word and colour. An unchanged word is left alone, or a screen reader would say it again. */
export function setState(element, word, tone = '') {
  if (element.textContent !== word) element.textContent = word;
  element.className = `state ${tone}`;
}

/** Shows a text, or hides its element if there is none. */
export function say(element, text) {
  if (element.textContent !== (text || '')) element.textContent = text || '';
  element.hidden = !text;
}

/** Makes an element like another by replacing only what differs, so that the focus and a selection stay. */
export function patch(old, next) {
  if (old.isEqualNode(next)) return;
  const parts = [...next.childNodes];
  if (parts.length === 0 || parts.length !== old.childNodes.length || !old.cloneNode().isEqualNode(next.cloneNode())) {
    old.replaceWith(next);
  } else {
    [...old.childNodes].forEach((part, at) => patch(part, parts[at]));
  }
}

export function showChoice(group, value) {
  for (const button of group.children) button.ariaPressed = button.value === value;
}

/** Makes a group of buttons act as one choice. */
export function onChoice(group, choose) {
  group.addEventListener('click', ({ target }) => {
    const chosen = target.closest('button');
    if (!chosen) return;
    showChoice(group, chosen.value);
    choose(chosen.value);
  });
}

/** Wraps a drawing function so that it runs once in the next frame, however often it is asked for. */
export function perFrame(draw) {
  let asked = false;
  return () => {
    if (asked) return;
    asked = true;
    requestAnimationFrame(() => {
      asked = false;
      draw();
    });
  };
}

/** Storage that a browser may forbid, in which case nothing is remembered. */
export function remembered(area, key) {
  const attempt = use => {
    try {
      return use(window[area]);
    } catch {
      return null;
    }
  };
  let value = attempt(storage => storage.getItem(key));
  return {
    get: () => value,
    set(next) {
      value = next;
      attempt(storage => next === null ? storage.removeItem(key) : storage.setItem(key, next));
    },
  };
}
