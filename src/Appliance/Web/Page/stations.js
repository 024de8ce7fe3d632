// Who is on: for each call on each band, its latest spot of the last half hour.

import { now } from './api.js';

export const LIFE = 30;
const MOST_STATIONS = 25_000;

// Offered even while empty, so that the buttons do not move about.
export const USUAL_BANDS = ['160m', '80m', '60m', '40m', '30m', '20m', '17m', '15m', '12m', '10m', '6m', '2m'];

/** In whole minutes. */
export const age = station => Math.max(0, Math.floor((now() - station.at) / 60_000));

export class Stations {
  #all = new Map();

  clear() {
    this.#all.clear();
  }

  /** A spot that comes late does not move a station back to where it was. */
  add(spot) {
    const [key, at] = [`${spot.band} ${spot.dx}`, Date.parse(spot.time)];
    if (!spot.band || at < this.#all.get(key)?.at) return;
    this.#all.delete(key);
    this.#all.set(key, { ...spot, at });
    if (this.#all.size > MOST_STATIONS) this.#all.delete(this.#all.keys().next().value);
  }

  /** The stations of each of these bands, the latest to arrive last. */
  byBand(bands) {
    const byBand = new Map([...bands].map(band => [band, []]));
    for (const [key, station] of this.#all) {
      if (age(station) >= LIFE) this.#all.delete(key);
      else byBand.get(station.band)?.push(station);
    }
    return byBand;
  }
}
