// The rows of a ladder, shared by the call flow and the comparison.

import {badge, callTag, el, joined, reveal} from './dom.js';

// shortName names a party where room is short. The addresses of a capture go by letters, which the ladder's head explains.
export function shortName(run, name) {
  const index = run.parties.indexOf(name);
  return name?.length > 3 && index >= 0 && index < 26 ? String.fromCharCode(65 + index) : name;
}

export function ladderHead(run) {
  return el('div.row.head', {style: {'--parties': Math.max(run.parties.length, 2)}, 'aria-hidden': 'true'},
    el('span.time', 'time/s'), el('span.step', 'step'),
    el('div.track', run.parties.map((name, i) => el(`span.party.side${i % 2}.${name.length > 3 ? 'address' : ''}`, {style: {'--at': i}, title: name},
      shortName(run, name) !== name && `${shortName(run, name)}: `, name))));
}

export function entryTitle(run, entry) {
  return entry.kind === 'message' ? `${entry.caption ?? entry.label}, ${run.parties[entry.from]} to ${run.parties[entry.to]}` : entry.label;
}

export function ladderRow(run, entry, attributes = {}) {
  const mark = entry.mark && badge(entry.mark.toLowerCase(), entry.mark);
  const label = joined(', ', entry.step && `step ${entry.step}`, entry.call && `call ${entry.call}`, entryTitle(run, entry), remarks(entry), entry.mark);
  return el(`div.row.${entry.kind}.${entry.section}`, {...attributes, 'aria-label': label, style: {'--parties': Math.max(run.parties.length, 2)}},
    el('span.time', entry.at.toFixed(3)),
    el('span.step', {title: entry.step}, entry.step),
    el('div.track', entry.kind === 'message' ? arrow(entry, mark) : el('span.event', callTag(entry.call), entry.label, mark)));
}

const remarks = (entry) => joined(' · ', entry.retransmission && 'retransmitted', entry.lost && 'lost', entry.summary);

function arrow(entry, mark) {
  const classes = joined('.', entry.to < entry.from ? 'left' : 'right', `side${entry.from % 2}`,
    entry.retransmission && 'again', entry.lost && 'lost');
  const style = {'--at': Math.min(entry.from, entry.to), '--span': Math.abs(entry.to - entry.from) || 0.5};
  return el(`div.arrow.${classes}`, {style},
    el('span.label', callTag(entry.call), entry.caption ?? entry.label, mark),
    el('span.shaft'),
    remarks(entry) && el('span.remarks', remarks(entry)));
}

// ladderPane is the ladder as a list to pick from. It returns its nodes, and how to mark and list its rows.
export function ladderPane(run, pick) {
  const rows = run.entries.map((entry, i) => ladderRow(run, entry, {id: `entry-${i}`, role: 'option', onclick: () => pick(i)}));
  const list = el('div', {id: 'ladder', role: 'listbox', tabindex: 0, 'aria-label': 'Call flow'}, rows);
  const foldButton = run.fold.entries > 0 && el('button.fold', {id: 'fold', onclick: () => setOpen(!open)}, run.fold.text);
  let open;
  function setOpen(value) {
    open = value;
    rows.slice(0, run.fold.entries).forEach((row) => { row.hidden = !open; });
    if (foldButton) foldButton.setAttribute('aria-expanded', String(open));
  }
  setOpen(run.fold.open || run.fold.entries === rows.length);
  return {
    node: el('div.scroll', el('div.ladder', {style: {'--parties': run.parties.length}}, ladderHead(run), foldButton, list)),
    first: () => (open ? 0 : run.fold.entries),
    mark(index) {
      if (index < run.fold.entries) setOpen(true);
      rows.forEach((row, i) => row.setAttribute('aria-selected', String(i === index)));
      list.setAttribute('aria-activedescendant', rows[index].id);
      reveal(rows[index]);
    },
  };
}
