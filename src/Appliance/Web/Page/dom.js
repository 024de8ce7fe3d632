// Builds elements. Text always goes in as text nodes, so nothing that a user wrote can become markup.

export const $ = id => document.getElementById(id);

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

/** Makes a group of buttons act as one choice. */
export function onChoice(group, choose) {
  group.addEventListener('click', ({ target }) => {
    const chosen = target.closest('button');
    if (!chosen) return;
    for (const button of group.children) button.setAttribute('aria-pressed', button === chosen);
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
