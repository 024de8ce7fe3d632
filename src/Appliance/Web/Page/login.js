// A login with a callsign and its password. Its token ends with the tab.

import { Refusal, ask, explain, node, withToken } from './api.js';
import { remembered, say } from './dom.js';

/** Raises `change` when it begins or ends, and then `expire` if that was not the user's doing. */
export class Login extends EventTarget {
  #stored;
  #fault;
  #isUnanswered = false;

  // Tokens that the node still honours, since it was away when they were given up.
  #abandoned = [];

  /** `role` is `sysop` or `user`. */
  constructor(role, form) {
    super();
    [this.#stored, this.#fault] = [remembered('sessionStorage', `dxnode-${role}-token`), form.querySelector('.fault')];
    form.addEventListener('submit', async event => {
      event.preventDefault();
      const button = form.querySelector('button');
      const body = new URLSearchParams([...new FormData(form), ['role', role]]);
      button.disabled = true;
      this.#complain(null);
      try {
        this.#set((await ask('login', {}, { method: 'POST', body })).token);
      } catch (fault) {
        this.#complain(explain(fault), !(fault instanceof Refusal));
      }
      [button.disabled, form.elements.password.value] = [false, ''];
    });
    node.addEventListener('answered', () => {
      if (this.#isUnanswered) this.#complain(null);
      this.#abandoned.splice(0).forEach(token => this.#revoke(token));
    });
  }

  get token() {
    return this.#stored.get();
  }

  logOut() {
    this.#revoke(this.token);
    this.#set(null);
  }

  /** The node no longer knows this token. */
  expire(token) {
    if (!token || token !== this.token) return;
    this.#complain('Your login has ended: the node has restarted, 12 hours have passed, or your account has changed.');
    this.#set(null);
    this.dispatchEvent(new Event('expire'));
  }

  #complain(text, isUnanswered = false) {
    this.#isUnanswered = isUnanswered;
    say(this.#fault, text);
  }

  #revoke(token) {
    ask('logout', {}, { method: 'POST', ...withToken(token) })
      .catch(fault => fault instanceof Refusal || this.#abandoned.push(token));
  }

  #set(token) {
    this.#stored.set(token);
    this.dispatchEvent(new Event('change'));
  }
}
