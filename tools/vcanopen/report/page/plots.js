// SPDX-License-Identifier: GPL-2.0
// The bus load, the signals and the values, over the same times as the timeline.
/* global Dygraph, byId, make, firstFrom, LABEL_WIDTH, data, rows, end, view */
{
  /** @typedef {{label: string, points: (?number)[], isLoad?: boolean}} Plot */

  const AT_FIRST = 5, HEIGHT = 70, COLUMNS = 1000;
  // What dygraphs adds to the labels of an axis.
  const TICK_WIDTH = 6;

  /** @returns {Plot} */
  const loadOf = bus => {
    const scale = 1e6 / bus.bucket * (bus.bitrate ? 100 / bus.bitrate : 1 / 1000);
    const unit = bus.bitrate ? `% of ${bus.bitrate / 1000} kbit/s` : 'kbit/s';
    return {
      label: `${bus.name}: load in ${unit}, over ${bus.bucket / 1000} ms`,
      points: bus.bits.flatMap((bits, place) => [place * bus.bucket, bits * scale]),
      isLoad: true,
    };
  };

  /** @type {Plot[]} */
  const plots = [
    ...data.buses.map(loadOf),
    ...data.plots.map(({ lane, source, name, points }) =>
      ({ label: `${data.lanes[lane].label}: ${name} (${source})`, points })),
  ];

  /**
   * The place of the last change up to that time, or -2.
   * @param {(?number)[]} points
   * @param {number} time
   */
  const placeAt = (points, time) =>
    2 * firstFrom(points.length / 2, place => points[2 * place], Math.floor(time) + 1) - 2;

  /**
   * What is in view. Where changes crowd, their lowest, highest and last stand for them.
   * @param {(?number)[]} points
   */
  const inView = points => {
    const column = (view.to - view.from) / COLUMNS, shown = [];
    let place = Math.max(placeAt(points, view.from), 0);
    while (place < points.length && points[place] <= view.to) {
      const time = Math.max(points[place], view.from);
      let low = points[place + 1], high = low;
      for (place += 2; place < points.length && points[place] < time + column; place += 2) {
        low = Math.min(low, points[place + 1]);
        high = Math.max(high, points[place + 1]);
      }
      if (low !== high && points[place - 1] !== null)
        shown.push([time, low], [time, high]);
      shown.push([time, points[place - 1]]);
    }
    return [...shown, [view.to, shown.length ? shown[shown.length - 1][1] : null]];
  };

  /** @param {Plot} plot */
  const add = plot => {
    const [area, output] = [make('div', {}), make('output', {})];
    const close = make('button', { className: 'link', ariaLabel: `Close ${plot.label}` }, 'close');
    const figure = make('figure', {}, make('figcaption', {}, plot.label, output, close), area);
    /** @param {number} time */
    const showValue = time => {
      const value = plot.points[placeAt(plot.points, time) + 1];
      output.textContent = typeof value === 'number' ? String(Number(value.toPrecision(12))) : '';
    };

    area.style.cssText = `width: 100%; height: ${HEIGHT}px`;
    byId('plots').append(figure);
    // The library takes labels as HTML, so it gets none from the data.
    const graph = new Dygraph(area, inView(plot.points), {
      labels: ['time', 'value'], legend: 'never', stepPlot: true, colors: ['#0b5cad'],
      dateWindow: [view.from, view.to], includeZero: !!plot.isLoad, fillGraph: !!plot.isLoad,
      yRangePad: 6, gridLineColor: '#e6e9ed', axisLineColor: '#d5d9de',
      axes: {
        x: { drawAxis: false, drawGrid: false },
        y: { axisLabelWidth: LABEL_WIDTH - TICK_WIDTH, pixelsPerLabel: 22, maxNumberWidth: 10 },
      },
      highlightCallback: (event, time) => showValue(time),
      clickCallback: (event, time) => view.selectNearest(rows, time),
      zoomCallback: (from, to) => graph.isZoomed('x') ? view.show(from, to) : view.show(0, end),
      underlayCallback: (pen, place, own) => {
        pen.fillStyle = '#0b5cad';
        if (view.selected)
          pen.fillRect(own.toDomXCoord(view.selected.time), place.y, 1, place.h);
      },
    });
    const update = () => {
      graph.updateOptions({ file: inView(plot.points), dateWindow: [view.from, view.to] });
      showValue(view.selected ? view.selected.time : end);
    };

    view.addEventListener('window', update);
    view.addEventListener('select', update);
    close.onclick = () => {
      view.removeEventListener('window', update);
      view.removeEventListener('select', update);
      graph.destroy();
      figure.remove();
      byId('plot-choice').focus();
    };
    showValue(end);
  };

  for (const plot of plots)
    byId('plot-choice').append(make('option', {}, plot.label));
  byId('plot-add').onclick = () => add(plots[byId('plot-choice').selectedIndex]);

  const moving = plots.filter(plot => !plot.isLoad && plot.points.length > 2)
    .sort((a, b) => b.points.length - a.points.length).slice(0, AT_FIRST);
  plots.filter((plot, place) => plot.isLoad ? place < AT_FIRST : moving.includes(plot))
    .forEach(add);
}
