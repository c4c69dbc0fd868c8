// The state after the current entry. What that entry changed is marked.

import {el, fill, joined, sign} from './dom.js';
import {shortName} from './ladder.js';

export function drawState(panel, run, index) {
  const stateAt = (i) => run.states?.[run.entries[i]?.state] ?? {};
  const now = stateAt(index);
  const before = stateAt(run.entries.findLastIndex((_, i) => i < index && [now.call, undefined].includes(stateAt(i).call)));
  fill(panel,
    el('h2', 'State after this step'),
    el('dl.facts', run.states?.some((s) => s.registration) && stateFact('Registration', now, before, (s) => s.registration || 'none'),
      stateFact(now.call ? `Call ${now.call}` : 'Dialog', now, before, (s) => s.dialog || 'none')),
    (now.streams ?? []).map((stream, i) => streamState(run.parties.map((name) => shortName(run, name)), stream, before.streams?.[i])));
}

function stateFact(name, now, before, read) {
  return [el('dt', name), el('dd', changedIf(!before || read(before) !== read(now), read(now)))];
}

const changedIf = (changed, text) => (changed ? el('mark', {title: 'changed by this step'}, text) : text);

function streamState([first, second], stream, before) {
  if (stream.removed) return el('div.stream', el('h3', stream.kind, el('span.quiet', changedIf(!before?.removed, 'removed (port 0)'))));
  const flow = (s) => ({sendrecv: `${first} ⇄ ${second}`, sendonly: `${first} → ${second}`, recvonly: `${first} ← ${second}`})[s.direction];
  return el('div.stream',
    el('h3', stream.kind, el('span.quiet', joined(' · ', stream.codec || 'no common codec', stream.avpf && 'AVPF'))),
    el('dl.facts',
      [first, second].map((party, i) => stateFact(`${party} said`, stream, before, (s) => s.declared[i])),
      stateFact('RTP allowed', stream, before, (s) => flow(s) ?? 'none'),
      stateFact('RS / RR', stream, before, (s) => (s.rs || s.rr ? `${s.rs} / ${s.rr} bit/s` : '0 / 0: no RTCP'))),
    stream.preconditions && el('table.qos',
      el('tr', ['QoS', 'current', 'desired'].map((t) => el('th', {scope: 'col'}, t))),
      stream.preconditions.map((row, i) => el('tr',
        el('th', {scope: 'row'}, sign(row.met ? 'pass' : 'warn', row.met ? 'met' : 'not met'), [first, second][i]),
        el('td', changedIf(row.current !== before?.preconditions?.[i].current, row.current)),
        el('td', row.desired)))),
    stream.waiting && el('p.quiet', 'The last offer and answer leave a precondition unmet.'));
}
