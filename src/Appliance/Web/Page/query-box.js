// A box for an expression in the node's language, with its help, its faults and the node's note on it.

import { address, go, linkTo } from './address.js';
import { explain } from './api.js';
import { $, html, say } from './dom.js';

/** Puts what is typed in the address, from where the view takes it. The parameters `kept` stay there. */
export function queryBox(view, name, kept = []) {
  const [input, fault, note, help, toggle] = ['', '-fault', '-note', '-help', '-help-toggle'].map(part => $(name + part));
  const submit = (text = input.value.trim()) =>
    go(linkTo(view, { [name]: text, ...Object.fromEntries(kept.map(key => [key, address().parameters.get(key)])) }));
  const clearFault = () => [fault.hidden, input.ariaInvalid] = [true, null];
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
    submit,
    clearFault,

    /** Shows the expression that the address holds, and returns it. */
    take(parameters) {
      clearFault();
      return input.value = parameters.get(name) ?? '';
    },

    showNote: text => say(note, text),

    showFault(problem, text, ...consequence) {
      fault.replaceChildren(explain(problem));
      if (problem.position != null) {
        const [, word, rest] = /^(\S*)(.*)$/s.exec(text.slice(problem.position));
        fault.append(html('code', {}, text.slice(0, problem.position), html('mark', {}, word || ' …'), rest));
      }
      fault.append(...consequence);
      fault.hidden = false;
      input.ariaInvalid = problem.status === 400;
    },
  };
}
