// A box for an expression in the node's language, with its help and its faults.

import { explain } from './api.js';
import { $, html } from './dom.js';

/** Puts what is typed in the address, from where the view takes it. */
export function queryBox(view, name) {
  const [input, fault, help, toggle] = ['', '-fault', '-help', '-help-toggle'].map(part => $(name + part));
  const submit = () => {
    const before = location.hash;
    const text = input.value.trim();
    location.hash = text ? `${view}?${new URLSearchParams({ [name]: text })}` : view;
    if (location.hash === before) dispatchEvent(new HashChangeEvent('hashchange'));
  };
  input.form.addEventListener('submit', event => {
    event.preventDefault();
    submit();
  });
  input.addEventListener('input', () => input.value || submit());
  toggle.addEventListener('click', () => {
    help.hidden = !help.hidden;
    toggle.ariaExpanded = !help.hidden;
  });

  return {
    /** Shows the expression that the address holds, and returns it. */
    take(parameters) {
      fault.hidden = true;
      input.ariaInvalid = null;
      return input.value = parameters.get(name) ?? '';
    },

    showFault(problem, text) {
      fault.replaceChildren(explain(problem));
      if (problem.position != null) {
        const [, word, rest] = /^(\S*)(.*)$/s.exec(text.slice(problem.position));
        fault.append(html('code', {}, text.slice(0, problem.position), html('mark', {}, word || ' …'), rest));
      }
      fault.hidden = false;
      input.ariaInvalid = problem.status === 400;
    },
  };
}
