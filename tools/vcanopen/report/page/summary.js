// SPDX-License-Identifier: GPL-2.0
// The title, the findings, the faults that have struck, and the coverage.
/* global byId, make, seconds, data, rows, view */
{
  const FAULTS_LISTED = 20;
  const hits = rows.filter(row => row.kind === 'fault');

  /**
   * @param {number} count
   * @param {string} noun
   */
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

  /**
   * @param {string} text
   * @param {() => Row} find
   */
  const link = (text, find) => make('button', {
    className: 'link',
    onclick: () => {
      view.select(find());
      byId('rows').focus();
    },
  }, text);

  /**
   * A transfer's row stands at its first frame, which may be before this one.
   * @param {Row} near
   * @param {number} time
   * @param {string} frame
   */
  const rowOfFrame = (near, time, frame) => {
    const before = rows.filter(row => row.time <= time && row.lane.bus === near.lane.bus).reverse();
    const own = before.find(row => row.lane === near.lane && row.frames.includes('#'));
    return before.find(row => row.frames.includes(frame) && (row.time === time || row === own)) ||
      own || near;
  };

  const showFinding = ({ row, count, words: [rule, text, demand, advice], frames }) =>
    make('article', {},
         make('h3', {}, `${rule} on ${row.lane.label}${count > 1 ? `, ${count} times` : ''}`),
         make('p', {}, text),
         make('p', { className: 'quiet' }, `${demand} ${advice}`),
         ...frames.map(([time, frame]) =>
           link(`${seconds(time)} ${frame}`, () => rowOfFrame(row, time, frame))));

  const showFaults = () => {
    const firsts = new Map();
    for (const row of hits) {
      const what = row.text.replace(/fault (\S+) strikes, hit \d+$/, 'The fault $1 has struck');
      const name = `${what} on ${row.lane.label}`;
      if (!firsts.has(name) && firsts.size < FAULTS_LISTED)
        firsts.set(name, row);
    }
    return [...firsts].map(([name, row]) =>
      make('article', { className: 'fault' }, make('h3', {}, name),
           link(`${seconds(row.time)} ${row.frames}`, () => row)));
  };

  /** @param {[string, ...number[]]} item */
  const describe = ([name, ...counts]) => {
    const ways = counts.length > 1 ? ['read', 'written', 'in a PDO'] : [''];
    const parts = counts.map((count, place) =>
      count && `${ways[place]} ${counted(count, 'time')}`.trim());
    return counts.some(Boolean) ? `${name}: ${parts.filter(Boolean).join(', ')}` : name;
  };

  /** @param {{title: string, items: [string, ...number[]][]}} group */
  const showGroup = ({ title, items }) => {
    const isMet = item => item.slice(1).some(Boolean);
    const [met, never] = [items.filter(isMet), items.filter(item => !isMet(item))];
    const details = make('details', {}, make('summary', {},
      make('meter', { max: items.length, value: met.length, ariaHidden: 'true' }),
      `${title}: ${met.length} of ${items.length}`));

    // A device can have thousands of entries.
    details.addEventListener('toggle', () => {
      for (const [heading, some] of [['Met', met], ['Never met', never]]) {
        if (!some.length)
          continue;
        const list = make('ul', { tabIndex: 0, ariaLabel: `${title}: ${heading}` });
        for (const item of some)
          list.append(make('li', {}, describe(item)));
        details.append(make('p', {}, heading), list);
      }
    }, { once: true });
    return details;
  };

  document.title = `${data.title} - vcanopen`;
  byId('title').textContent = data.title;
  byId('summary').textContent =
    `${counted(data.frames, 'frame')} in ${(data.duration / 1e6).toFixed(3)} s, ` +
    `${counted(data.findings.length, 'finding')} and ${counted(hits.length, 'fault hit')}. ` +
    `Times count from ${data.origin}.`;
  byId('notes').append(...data.notes.map(note => make('p', { className: 'quiet' }, note)));
  byId('findings').append(...showFaults(), ...data.findings.map(showFinding));
  if (!data.findings.length)
    byId('findings').append(make('p', {}, 'Lint has no finding.'));
  data.coverage.forEach((group, place) => {
    const heading = group.lane < 0 ? 'All nodes' : data.lanes[group.lane].label;
    if (!place || data.coverage[place - 1].lane !== group.lane)
      byId('coverage').append(make('h3', {}, heading));
    byId('coverage').append(showGroup(group));
  });
  view.select(hits[0] || (data.findings.length ? data.findings[0].row : undefined));
}
