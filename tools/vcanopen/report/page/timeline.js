// SPDX-License-Identifier: GPL-2.0
// A lane for each bus and node: its NMT state, its frames, and marks for what stands out.
/* global byId, make, seconds, firstFrom, LABEL_WIDTH, rows, lanes, end, view */
{
  const LANE_HEIGHT = 36, AXIS_HEIGHT = 20, MARGIN = 5, DRAG_MIN = 4, TICK_SPACING = 90;
  const BAND_TOP = 18, BAND_HEIGHT = 10, FRAMES_HEIGHT = 5;
  const STATES = {
    'boot-up': '#b9c0c8', 'pre-operational': '#f2c14e', 'operational': '#57b36b',
    'stopped': '#5b6570',
  };
  // The later are drawn over the earlier.
  const MARKS = {
    'boot-up': ['↑', '#855600', 'boot-up'], 'sdo-failed': ['×', '#b3261e', 'failed SDO'],
    'error': ['■', '#b3261e', 'error frame'], 'emcy': ['▲', '#d9480f', 'EMCY'],
    'finding': ['●', '#b3261e', 'finding'], 'fault': ['◆', '#8a2ba8', 'fault'],
  };

  const canvas = byId('timeline'), pen = canvas.getContext('2d');
  const marks = rows.filter(row => row.kind in MARKS);
  const height = lanes.length * LANE_HEIGHT + AXIS_HEIGHT;
  /** @type {?{from: number, to: number}} */
  let drag = null;
  let width = 0;

  /** @param {number} time */
  const xOf = time => LABEL_WIDTH +
    (time - view.from) / (view.to - view.from) * (width - LABEL_WIDTH - MARGIN);
  /** @param {number} x */
  const timeAt = x => view.from +
    (x - LABEL_WIDTH) / (width - LABEL_WIDTH - MARGIN) * (view.to - view.from);

  /**
   * Calls `draw` for the first row in each pixel, so that a long log takes no longer.
   * @param {Row[]} among
   * @param {(x: number) => void} draw
   */
  const eachPixel = (among, draw) => {
    const seek = time => firstFrom(among.length, place => among[place].time, time);
    for (let place = seek(view.from); place < among.length && among[place].time <= view.to;) {
      const x = Math.floor(xOf(among[place].time));
      draw(x);
      place = Math.max(place + 1, seek(timeAt(x + 1)));
    }
  };

  const drawAxis = () => {
    const rough = (view.to - view.from) / Math.max((width - LABEL_WIDTH) / TICK_SPACING, 1);
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(factor => power * factor >= rough);
    for (let time = Math.ceil(view.from / step) * step; time <= view.to; time += step) {
      pen.fillStyle = '#e6e9ed';
      pen.fillRect(Math.floor(xOf(time)), 0, 1, height - AXIS_HEIGHT);
      pen.fillStyle = '#59636e';
      pen.fillText(`${Number(seconds(time))} s`, xOf(time), height - MARGIN);
    }
  };

  /**
   * @param {Lane} lane
   * @param {number} top
   */
  const drawLane = (lane, top) => {
    for (let place = 0; place < lane.states.length; place += 2) {
      const from = Math.max(lane.states[place], view.from);
      const to = Math.min(place + 2 < lane.states.length ? lane.states[place + 2] : end, view.to);
      pen.fillStyle = STATES[lane.states[place + 1]];
      if (from < to)
        pen.fillRect(xOf(from), top + BAND_TOP, Math.max(xOf(to) - xOf(from), 1), BAND_HEIGHT);
    }
    pen.fillStyle = '#4a78a8';
    eachPixel(lane.rows, x => pen.fillRect(x, top + BAND_TOP + BAND_HEIGHT + 1, 1, FRAMES_HEIGHT));
    pen.font = '14px system-ui, sans-serif';
    for (const [kind, [symbol, colour]] of Object.entries(MARKS)) {
      pen.fillStyle = colour;
      eachPixel(lane.marks[kind], x => pen.fillText(symbol, x, top + BAND_TOP - MARGIN));
    }
    pen.font = '12px system-ui, sans-serif';
    pen.fillStyle = '#d5d9de';
    pen.fillRect(0, top + LANE_HEIGHT - 1, width, 1);
    pen.fillStyle = '#1c2128';
    pen.textAlign = 'left';
    pen.fillText(lane.label, 0, top + BAND_TOP + MARGIN, LABEL_WIDTH - 2 * MARGIN);
    pen.textAlign = 'center';
  };

  const draw = () => {
    width = canvas.clientWidth;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.font = '11px system-ui, sans-serif';
    pen.textAlign = 'center';
    drawAxis();
    lanes.forEach((lane, place) => drawLane(lane, place * LANE_HEIGHT));
    pen.fillStyle = '#0b5cad';
    if (view.selected && view.selected.time >= view.from)
      pen.fillRect(Math.floor(xOf(view.selected.time)), 0, 1, height - AXIS_HEIGHT);
    pen.fillStyle = '#0b5cad30';
    if (drag)
      pen.fillRect(drag.from, 0, drag.to - drag.from, height - AXIS_HEIGHT);
    byId('window').textContent = `It shows ${seconds(view.from)} to ${seconds(view.to)} s.`;
  };

  /** @param {number} factor */
  const zoom = factor => {
    const time = view.selected ? view.selected.time : -1;
    const middle = time >= view.from && time <= view.to ? time : (view.from + view.to) / 2;
    const half = (view.to - view.from) * factor / 2;
    view.show(middle - half, middle + half);
  };

  /** @param {number} part */
  const move = part => {
    const step = (view.to - view.from) * part;
    view.show(view.from + step, view.to + step);
  };

  /** @param {1|-1} direction */
  const goToMark = direction => {
    const place = marks.indexOf(view.selected);
    const next = firstFrom(marks.length, each => marks[each].time,
                           view.selected ? view.selected.time : 0);
    view.select(marks[place >= 0 ? place + direction : direction > 0 ? next : next - 1]);
  };

  const ACTIONS = [
    ['p', 'Previous mark', () => goToMark(-1)], ['n', 'Next mark', () => goToMark(1)],
    ['+', 'Zoom in', () => zoom(1 / 2)], ['-', 'Zoom out', () => zoom(2)],
    ['0', 'All', () => view.show(0, end)], ['=', '', () => zoom(1 / 2)],
    ['ArrowLeft', '', () => move(-1 / 4)], ['ArrowRight', '', () => move(1 / 4)],
  ];

  // They work in the traffic too, so that one need not go back and forth.
  for (const element of [canvas, byId('rows')]) {
    element.addEventListener('keydown', event => {
      const action = ACTIONS.find(([key]) => key === event.key);
      if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
        event.preventDefault();
        action[2]();
      }
    });
  }
  canvas.addEventListener('pointerdown', event => {
    drag = { from: event.offsetX, to: event.offsetX };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', event => {
    if (!drag)
      return;
    drag.to = event.offsetX;
    draw();
  });
  canvas.addEventListener('pointerup', event => {
    const [from, to] = [drag ? drag.from : event.offsetX, event.offsetX].sort((a, b) => a - b);
    const lane = lanes[Math.floor(event.offsetY / LANE_HEIGHT)];
    const mark = marks.find(row => row.lane === lane && Math.abs(xOf(row.time) - to) < MARGIN);
    drag = null;
    if (to - from >= DRAG_MIN)
      view.show(timeAt(from), timeAt(to));
    else if (mark && event.offsetY % LANE_HEIGHT < BAND_TOP)
      view.select(mark);
    else
      view.selectNearest(lane && lane.rows.length ? lane.rows : rows, timeAt(to));
  });

  for (const lane of lanes) {
    const own = lane.rows.filter(row => row.kind in MARKS);
    lane.marks = {};
    for (const kind in MARKS)
      lane.marks[kind] = own.filter(row => row.kind === kind);
  }
  for (const [, label, onclick] of ACTIONS.filter(([, label]) => label))
    byId('timeline-buttons').append(make('button', { onclick }, label));
  for (const [symbol, colour, name] of [
    ...Object.entries(STATES).map(([state, colour]) =>
      ['▬', colour, state.replace('boot-up', 'reset')]),
    ...Object.values(MARKS),
  ]) {
    const sample = make('b', { style: `color: ${colour}` }, symbol);
    byId('legend').append(make('span', {}, sample, name), ' ');
  }
  canvas.style.height = `${height}px`;
  view.addEventListener('window', draw);
  view.addEventListener('select', draw);
  addEventListener('resize', draw);
  draw();
}
