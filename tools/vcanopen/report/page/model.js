// SPDX-License-Identifier: GPL-2.0
// The data of the page, and what is in view. Times are microseconds from the first frame.
// Text from the data reaches the page only as text nodes, or on the canvas.
/* exported byId, make, seconds, firstFrom, LABEL_WIDTH, lanes, view */
'use strict';

/**
 * @typedef {{bus: number, id: number, name: string, states: (number|string)[], label: string,
 *            rows: Row[]}} Lane
 * @typedef {{time: number, lane: Lane, kind: string, text: string, frames: string}} Row
 */

const ROW_NUMBERS = 5;
const SPAN_MIN = 200;
const LABEL_WIDTH = 110;

/** @param {string} id */
const byId = id => document.getElementById(id);

/**
 * @param {string} tag
 * @param {object} properties
 * @param {...(Node|string)} children
 */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {number} time */
const seconds = time => (time / 1e6).toFixed(6);

/**
 * The first of `count` places whose time is not before this one.
 * @param {number} count
 * @param {(place: number) => number} timeAt
 * @param {number} time
 */
function firstFrom(count, timeAt, time) {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (timeAt(middle) < time)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

const data = JSON.parse(byId('data').textContent);

for (const lane of data.lanes) {
  const bus = data.buses.find(each => each.number === lane.bus).name;
  const node = lane.name ? `${lane.name} (${lane.id})` : `node ${lane.id}`;
  lane.label = !lane.id ? bus : data.buses.length > 1 ? `${bus} ${node}` : node;
  lane.rows = [];
}

/** @type {Row[]} */
const rows = [];
for (let place = 0; place < data.rows.length; place += ROW_NUMBERS) {
  const [time, lane, kind, text, frames] = data.rows.slice(place, place + ROW_NUMBERS);
  rows.push({
    time, lane: data.lanes[lane], kind: data.texts[kind], text: data.texts[text],
    frames: data.texts[frames],
  });
}
for (const finding of data.findings)
  finding.row = rows[finding.row];
rows.sort((a, b) => a.time - b.time);
for (const row of rows)
  row.lane.rows.push(row);

/** @type {Lane[]} */
const lanes = [...data.lanes].sort((a, b) => a.bus - b.bus || a.id - b.id);
const end = Math.max(data.duration, rows.length ? rows[rows.length - 1].time : 0, SPAN_MIN);

/** It sends the event "window" when the times in view change, and "select" for another row. */
const view = Object.assign(new EventTarget(), {
  from: 0,
  to: end,
  /** @type {?Row} */
  selected: null,

  /**
   * @param {number} from
   * @param {number} to
   */
  show(from, to) {
    const span = Math.min(Math.max(to - from, SPAN_MIN), end);
    this.from = Math.min(Math.max((from + to - span) / 2, 0), end - span);
    this.to = this.from + span;
    this.dispatchEvent(new Event('window'));
  },

  /** @param {Row} [row] */
  select(row) {
    if (!row)
      return;
    const half = (this.to - this.from) / 2;
    this.selected = row;
    if (row.time < this.from || row.time > this.to)
      this.show(row.time - half, row.time + half);
    this.dispatchEvent(new Event('select'));
  },

  /**
   * @param {Row[]} among
   * @param {number} time
   */
  selectNearest(among, time) {
    const place = firstFrom(among.length, each => among[each].time, time);
    const [before, after] = [among[place - 1], among[place]];
    this.select(before && (!after || time - before.time < after.time - time) ? before : after);
  },
});
