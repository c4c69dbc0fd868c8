// The table of the calls in a file, or of the runs of an SS.

import {currentChoice, linkTo, remember} from './choice.js';
import {badge, byID, count, el, fill, joined, keepingFocus, toneOf, verdictBadge} from './dom.js';
import {findingCard} from './findings.js';
import {drawHeadline} from './outcome.js';

// More rows than this are for the search to find.
const MOST_ROWS = 300;
const OUTCOME_TONES = {failed: 'fail', answered: 'pass', registered: 'pass', deregistered: 'pass', accepted: 'pass', incomplete: 'warn'};

const shortURI = (uri) => uri.replace(/^(sips?|tel):|;.*/g, '');
const inSeconds = (ms, decimals) => (ms === undefined ? '–' : (ms / 1000).toFixed(decimals));
export const runBadge = (verdict) => (verdict ? verdictBadge(verdict) : badge('idle', 'RUNNING'));
const rulesBadge = (call) => (call.findings > 0 ? badge(call.verdict === 'fail' ? 'fail' : 'warn', count(call.findings, 'finding')) : el('span.quiet', 'none'));

// ending says how a call ended, unless that was a BYE with nothing to tell.
export function ending({outcome, ending: end} = {}) {
  if (!end || (outcome === 'answered' && end.reasons.length + end.warnings.length === 0 && !end.cause)) return '';
  return joined('. ', end.message && `${end.message} from ${end.by}`, ...end.reasons.map((r) => `Reason: ${r}`), ...end.warnings.map((w) => `Warning: ${w}`),
    end.cause && `Cause: ${joined('; ', end.cause, end.evidence)}`);
}

const FILE_COLUMNS = [
  ['Time/s', ({overview: o}) => inSeconds(o.at_ms, 3)], ['Request', ({overview: o}) => o.method],
  ['From', ({overview: o}) => shortURI(o.from)], ['To', ({overview: o}) => shortURI(o.to)],
  ['Outcome', ({overview: o}) => badge(OUTCOME_TONES[o.outcome] ?? 'idle', o.outcome)],
  ['Lasted/s', ({overview: o}) => inSeconds(o.duration_ms, 1)], ['Codec', ({overview: o}) => o.codecs.join(', ')], ['Findings', rulesBadge]];
const RUN_COLUMNS = [['Case', (call) => call.title], ['Verdict', (call) => runBadge(call.verdict)], ['Findings', rulesBadge]];

export function callsView(table, key) {
  const columns = table.calls[0]?.overview ? FILE_COLUMNS : RUN_COLUMNS;
  const list = el('div');
  const search = el('input', {id: 'search', type: 'search', value: currentChoice().get('find') ?? '', 'aria-label': 'Search the calls',
    placeholder: 'Search: a number, a Call-ID, failed', oninput() {
      remember({find: search.value});
      drawRows();
    }});
  const rowOf = (call) => {
    const href = linkTo({traffic: key, call: call.number});
    return el('tbody', {onclick() { location.hash = href; }},
      el('tr', el('td', el('a', {href}, call.number)), columns.map(([, cell]) => el('td', cell(call)))),
      ending(call.overview) && el('tr.ending', el('td'), el('td', {colspan: columns.length}, ending(call.overview))));
  };
  function drawRows() {
    const words = search.value.toLowerCase().split(/\s+/);
    const textOf = ({title, verdict, overview: o}) => joined(' ', title, verdict, o?.call_id, o?.method, o?.from, o?.to, o?.outcome, o?.codecs.join(' '), ending(o));
    const fitting = table.calls.filter((call) => words.every((word) => textOf(call).toLowerCase().includes(word)));
    const unshown = Math.max(0, fitting.length - MOST_ROWS);
    fill(list,
      fitting.length > 0 && el('table.call-table', el('thead', el('tr', ['No.', ...columns.map(([name]) => name)].map((t) => el('th', {scope: 'col'}, t)))),
        fitting.slice(0, MOST_ROWS).map(rowOf)),
      fitting.length === 0 && el('p.padded', table.running && table.calls.length === 0 ? 'Waiting for the UE…' : 'There is no call to show.'),
      unshown > 0 && el('p.quiet.padded', `${unshown} more. Search to find them.`));
  }
  drawRows();
  drawHeadline(table.name, table.verdict && badge(toneOf(table.verdict), `rules: ${table.verdict}`), table.running && badge('idle', 'RUNNING'));
  const scrolled = byID('calls')?.scrollTop ?? 0;
  keepingFocus(() => fill(byID('view'), el('section.card.traffic',
    el('div.subbar', el('h2', joined(', ', count(table.calls.length, 'row'), table.unlisted && `${table.unlisted} not listed`)), search),
    el('div.scroll', {id: 'calls'}, list, table.findings?.map(findingCard), (table.streams || table.notes) && el('div.padded',
      table.streams?.map((s) => el('p.quiet', `RTP without SDP: ${s.from} → ${s.to}, payload type ${s.payload_type}, ${count(s.packets, 'packet')}, ${s.lost} lost`)),
      table.notes?.map((note) => el('p.quiet', note)))))));
  byID('calls').scrollTop = scrolled;
}
