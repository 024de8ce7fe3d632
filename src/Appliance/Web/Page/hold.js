// Tells whether someone is aiming at the rows of a list or reading them, so that they must not move.

// A mouse that was left lying on the list must not stop it for good. A finger comes back soon after a swipe.
const [RESTING_MOUSE, LIFTED_FINGER] = [60_000, 3000];

export class Hold {
  #list;
  #changed;
  #isPointedAt = false;
  #isTyping = false;
  #timer;

  constructor(list, changed) {
    [this.#list, this.#changed] = [list, changed];
    let pressedAt = -Infinity;
    const on = (names, listener) => names.forEach(name => list.addEventListener(name, listener, { passive: true }));
    on(['pointerenter', 'pointermove', 'pointerdown', 'wheel'], () => this.#point(RESTING_MOUSE));
    on(['pointerleave', 'pointercancel'], ({ pointerType }) => this.#point(pointerType === 'mouse' ? 0 : LIFTED_FINGER));

    // A click leaves the focus in the list too, and that is no sign that anybody is still there.
    on(['pointerdown', 'pointerup'], ({ timeStamp }) => [pressedAt, this.#isTyping] = [timeStamp, false]);
    on(['focusin', 'keydown'], ({ type, timeStamp }) => this.#isTyping = type === 'keydown' || timeStamp - pressedAt > 500);
    on(['focusin', 'focusout', 'scroll'], changed);
  }

  get isHeld() {
    const isFocused = this.#isTyping && this.#list.contains(document.activeElement);
    return this.#list.clientHeight > 0 && (this.#isPointedAt || isFocused || this.#list.scrollTop > 0);
  }

  #point(time) {
    clearTimeout(this.#timer);
    this.#isPointedAt = time > 0;
    this.#timer = setTimeout(() => {
      this.#isPointedAt = false;
      this.#changed();
    }, time);
  }
}
