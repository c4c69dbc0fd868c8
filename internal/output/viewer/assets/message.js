// The panel on the current entry: why it happens, its text with the checks, its SDP and its MSD.

import {callTag, count, el, fill, groupBy, joined, keepingFocus, onEnter, place, reveal, sign, tabButtons} from './dom.js';
import {findingCards} from './findings.js';
import {explain} from './glossary.js';
import {msdPane} from './msd.js';
import {shineOn} from './spotlight.js';

let preferredTab = 'message';

// drawDetail draws one entry. A spotlight, {tab, lines}, opens a tab and folds away all but those lines.
// With onLine the user can point at a line, or at the whole message as line 0.
export function drawDetail(panel, run, index, options = {}) {
  const entry = run.entries[index];
  const {spotlight, onLine} = options;
  const tabs = [
    entry.lines && ['message', 'Message', () => messageLines(run, entry)],
    entry.previous && ['previous', 'SDP changes', () => sdpTable(run, entry, entry.previous, 'Before', 'Now')],
    entry.offer && ['offer', 'Offer and answer', () => sdpTable(run, entry, entry.offer, 'Offer', 'Answer')],
    entry.msd && ['msd', 'MSD', () => msdPane(entry)],
  ].filter(Boolean);
  const [key, , draw] = tabs.find(([name]) => name === (options.tab ?? spotlight?.tab ?? preferredTab)) ?? tabs[0] ?? [];
  const chooseTab = (name) => {
    preferredTab = name;
    drawDetail(panel, run, index, {...options, tab: name});
  };
  // A finding on a line stands at that line; the others come first.
  const loose = (entry.findings ?? []).filter((f) => key !== 'message' || !entry.lines[f.message_line - 1]);
  keepingFocus(() => fill(panel,
    el('header', {'aria-live': 'polite'},
      el('h2.title', entry.step && el('span.number', `Step ${entry.step}`), callTag(entry.call), entry.caption ?? entry.label,
        entry.lines && el(`span.way.side${entry.from % 2}`, `${run.parties[entry.from]} → ${run.parties[entry.to]}`)),
      entry.why && !spotlight && el('p.why', entry.mark === 'FAIL' && el('strong', 'What should happen: '), entry.why)),
    entry.lines && el('div.subbar', el('div.tabs', tabButtons('tab', tabs, key, chooseTab)), onLine
      ? el('button.link.pointable', {id: 'whole-message', 'data-line': 0, title: 'A line is missing, or the message should not have come now'}, 'Whole message')
      : el('span.quiet', checkCount(entry))),
    el('div.scroll', {tabindex: 0, 'aria-label': 'Contents'}, findingCards(loose), draw?.(), entry.kind === 'watch' && watched(run, entry))));
  if (onLine) makePointable(panel, (line) => onLine(index, line));
  if (spotlight?.lines.length > 0 && spotlight.tab === key) shineOn(panel, spotlight.lines);
  else reveal(panel.querySelector('.finding, .differs.direction'), true);
}

function makePointable(panel, onLine) {
  const rows = panel.querySelectorAll('[data-line]:is(button, .line), .sdp [data-line]');
  for (const row of rows) {
    const point = () => {
      rows.forEach((other) => other.classList.toggle('lit', other === row));
      onLine(Number(row.dataset.line));
    };
    row.classList.add('pointable');
    row.addEventListener('click', point);
    if (!row.matches('details, button')) onEnter(row, point);
  }
}

function checkCount({checks = []}) {
  return checks.length > 0 && `${checks.filter((c) => !c.x).length} of ${count(checks.length, 'check')} passed`;
}

function messageLines(run, entry) {
  const checks = groupBy(entry.checks ?? [], (c) => c.l ?? 0);
  const findings = groupBy(entry.findings ?? [], (f) => f.message_line);
  const blank = entry.lines.indexOf('');
  const lines = entry.lines.map((text, i) => {
    const part = i === 0 ? 'start' : blank < 0 || i < blank ? 'header' : 'body';
    return messageLine(run, i + 1, text, part, checks.get(i + 1) ?? [], findings.get(i + 1) ?? []);
  });
  const unplaced = checks.get(0) ?? [];
  return el('div.lines', lines,
    unplaced.length > 0 && el('details.unplaced', el('summary', `${count(unplaced.length, 'check')} on the whole message, or on what must be absent`),
      el('div.about', unplaced.map((c) => checkLine(run, c)))),
    entry.route && el('p.quiet.route', entry.route));
}

function messageLine(run, number, text, part, checks, findings) {
  const explanation = explain(text, part);
  let tone = checks.length > 0 && 'pass';
  if (checks.some((c) => c.x)) tone = findings.length > 0 || checks.every((c) => !c.x || run.rules[c.r].level !== 'shall') ? 'warn' : 'fail';
  if (findings.length > 0) tone = findings.some((f) => f.fails) ? 'fail' : 'warn';
  const source = checks.length > 0 && run.rules[(checks.find((c) => c.x) ?? checks[0]).r].source;
  const cells = [el('span.n', number), tone ? sign(tone) : el('span'), highlighted(text, part), el('span.source', source)];
  const classes = joined('.', 'line', part, tone, text.startsWith('m=') && 'section');
  if (!tone && !explanation) return el(`div.${classes}`, {'data-line': number}, el('div.text', cells));
  return el(`details.${classes}`, {open: findings.length > 0, 'data-line': number}, el('summary.text', cells),
    el('div.about', findingCards(findings), explanation && el('p', explanation),
      checks.filter((c) => !c.x || findings.length === 0).map((c) => checkLine(run, c))));
}

function highlighted(text, part) {
  const name = part === 'start' ? '' : (/^[a-z]=([A-Za-z-]+:)?|^[\w.-]+ *:/.exec(text)?.[0] ?? '');
  return el('code', name && el('b', name), text.slice(name.length));
}

function checkLine(run, check) {
  const rule = run.rules[check.r];
  return el('p.check', sign(check.x ? 'fail' : 'pass'), el('span', check.w && [el('code', check.w), ' '],
    el('span.quiet', joined(' · ', rule.id, rule.source, `${rule.level}, ${rule.basis}`, place({file: run.files[check.f ?? 0], line: check.n})))));
}

function sdpTable(run, entry, comparison, earlierName, laterName) {
  const earlier = run.entries[comparison.entry];
  const heading = (name, e) => el('th', {scope: 'col'}, name, el('span.quiet', ` ${run.parties[e.from]}, ${e.step ? `step ${e.step}` : e.label}`));
  const rows = comparison.rows.map(([a, b]) => {
    const [before, after] = [earlier.lines[a - 1], entry.lines[b - 1]];
    const text = after ?? before;
    const mark = before === after ? '' : a === 0 ? '+' : b === 0 ? '−' : '≠';
    const classes = joined('.', mark && 'differs', text.startsWith('m=') && 'section', /^a=(send|recv|inactive)/.test(text) && 'direction');
    return el(`tr.${classes}`, {title: explain(text, 'body'), 'data-line': b},
      el('td', markedWords(before, after)), el('td.mark', mark), el('td', markedWords(after, before)));
  });
  return el('table.sdp', el('thead', el('tr', heading(earlierName, earlier), el('td.mark'), heading(laterName, entry))), el('tbody', rows));
}

// markedWords underlines the words of a line that its counterpart lacks.
export function markedWords(text = '', other = text) {
  const words = (s) => s.split(/([ :;=,]+)/);
  const known = new Set(words(other));
  return el('code', words(text).map((word, i) => (i % 2 || known.has(word) ? word : el('mark', word))));
}

// watched gives the lanes' own figures for the phases that a wait falls in.
function watched(run, entry) {
  const middle = (entry.at + (entry.lasts ?? 0) / 2) * 1000;
  const packets = (n) => (n ? count(n, 'packet') : 'none');
  const rows = run.media.map((flow, i) => {
    const phase = flow.phases.find((p) => p.from_ms <= middle && middle <= p.to_ms);
    return phase && el('tr', el('th', {scope: 'row'}, callTag(run.lanes[i].call), `${flow.kind}, ${flow.from} → ${flow.to}`),
      el('td', `${phase.name}, ${(phase.from_ms / 1000).toFixed(1)} to ${(phase.to_ms / 1000).toFixed(1)} s`),
      el('td', packets(phase.packets)), el('td', packets(phase.rtcp)));
  }).filter(Boolean);
  return rows.length > 0 && el('table.fields', el('tr', ['Stream', 'Phase', 'RTP', 'RTCP'].map((t) => el('th', {scope: 'col'}, t))), rows);
}
