// SPDX-License-Identifier: GPL-2.0
// The list of all that happened. Only the rows in sight are in the document.
/* global byId, make, seconds, firstFrom, rows, lanes, view */
{
  const ROW_HEIGHT = 20;
  const list = byId('rows'), space = byId('row-space'), search = byId('search');
  /** @type {Map<string, HTMLInputElement>} */
  const boxes = new Map();
  let shown = rows, isStepping = false;

  /** @param {Row} row */
  const stepTo = row => {
    isStepping = true;
    view.select(row);
    isStepping = false;
  };

  const pageRows = () => Math.floor(list.clientHeight / ROW_HEIGHT);

  const draw = () => {
    const first = Math.floor(list.scrollTop / ROW_HEIGHT);
    list.removeAttribute('aria-activedescendant');
    space.replaceChildren(...shown.slice(first, first + pageRows() + 2).map((row, offset) => {
      const element = make('div', {
        id: `row-${first + offset}`, className: `row ${row.kind}`, onclick: () => stepTo(row),
      }, ...[seconds(row.time), row.lane.label, row.text].map(text => make('span', {}, text)));
      element.style.top = `${(first + offset) * ROW_HEIGHT}px`;
      element.setAttribute('role', 'option');
      element.setAttribute('aria-selected', row === view.selected);
      element.setAttribute('aria-posinset', first + offset + 1);
      element.setAttribute('aria-setsize', shown.length);
      if (row === view.selected)
        list.setAttribute('aria-activedescendant', element.id);
      return element;
    }));
  };

  /** That of the selected row, or else of the first after it. */
  const selectedPlace = () => {
    const time = view.selected ? view.selected.time : 0;
    const place = firstFrom(shown.length, each => shown[each].time, time);
    return Math.max(shown.indexOf(view.selected, place), place);
  };

  const scrollToSelected = () => {
    const top = selectedPlace() * ROW_HEIGHT;
    const [earliest, latest] = [top + ROW_HEIGHT - list.clientHeight, top];
    const nearest = Math.min(Math.max(list.scrollTop, earliest), latest);
    // After a jump, the reader wants to see what led up to it and what followed.
    list.scrollTop = isStepping ? nearest : (earliest + latest) / 2;
    draw();
  };

  const filter = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(word => word);
    const lane = lanes[byId('node').selectedIndex - 1];
    const kinds = new Set([...boxes.keys()].filter(kind => boxes.get(kind).checked));
    /** @param {Row} row */
    const matches = row => {
      const text = `${row.lane.label} ${row.text} ${row.frames}`.toLowerCase();
      return words.every(word => text.includes(word));
    };

    // What goes to all nodes of a bus goes to this one too.
    shown = rows.filter(row => kinds.has(row.kind) && (!words.length || matches(row)) &&
      (!lane || row.lane === lane ||
       (row.kind === 'nmt' && row.lane.bus === lane.bus && !row.lane.id)));
    space.style.height = `${shown.length * ROW_HEIGHT}px`;
    byId('shown').textContent = `${shown.length} of ${rows.length} rows`;
    scrollToSelected();
  };

  view.addEventListener('select', () => {
    const row = view.selected;
    if (shown[selectedPlace()] !== row) {
      search.value = '';
      byId('node').selectedIndex = 0;
      boxes.get(row.kind).checked = true;
      filter();
    }
    byId('detail').textContent = `${row.text}\n${row.frames}`;
    scrollToSelected();
  });
  list.addEventListener('keydown', event => {
    const place = selectedPlace(), isOn = shown[place] === view.selected;
    const wanted = {
      ArrowDown: place + isOn, ArrowUp: place - 1, PageDown: place + pageRows(),
      PageUp: place - pageRows(), Home: 0, End: shown.length,
    }[event.key];
    if (wanted === undefined)
      return;
    event.preventDefault();
    stepTo(shown[Math.min(Math.max(wanted, 0), shown.length - 1)]);
  });
  document.addEventListener('keydown', event => {
    if (event.key === '/' && event.target !== search) {
      event.preventDefault();
      search.focus();
    } else if (event.key === 'Enter' && event.target === search) {
      view.select(shown[0]);
      list.focus();
    }
  });

  for (const kind of [...new Set(rows.map(row => row.kind))].sort()) {
    boxes.set(kind, make('input', { type: 'checkbox', checked: true, onchange: filter }));
    byId('kinds').append(make('label', {}, boxes.get(kind), kind), ' ');
  }
  for (const label of ['All nodes', ...lanes.map(lane => lane.label)])
    byId('node').append(make('option', {}, label));
  byId('node').onchange = search.oninput = filter;
  list.onscroll = draw;
  addEventListener('resize', draw);
  filter();
}
