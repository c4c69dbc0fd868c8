// Media on a time axis: a lane for each stream and direction, RTP as a band and RTCP as ticks.

import {callTag, el, onEnter, SIGNS} from './dom.js';
import {shortName} from './ladder.js';

// mediaSpan is the time that the lanes of some runs cover, in seconds.
export function mediaSpan(...runs) {
  const phases = runs.flatMap((run) => run.media.flatMap((flow) => flow.phases));
  if (phases.length === 0) return undefined;
  const from = phases.reduce((least, p) => Math.min(least, p.from_ms), Infinity) / 1000;
  const to = phases.reduce((most, p) => Math.max(most, p.to_ms), 0) / 1000;
  const margin = Math.max(to - from, 0.1) * 0.012;
  return {from: from - margin, to: to + margin};
}

// lanesPane returns the lanes and a way to move their cursor, or nothing for a run without media.
// pick, if given, is called with the entry nearest to a click, and the click's lane and time.
export function lanesPane(run, pick, span = mediaSpan(run)) {
  if (!span || run.media.length === 0) return undefined;
  const share = (t) => Math.max(0, Math.min(1, (t - span.from) / (span.to - span.from)));
  const between = (from, to) => ({left: `${share(from) * 100}%`, width: `${(share(to) - share(from)) * 100}%`});
  const at = (t) => ({left: `${share(t) * 100}%`});
  const cursor = el('div.cursor', {hidden: true});

  function onclick(event, lane) {
    const box = event.currentTarget.getBoundingClientRect();
    pickAt(lane, span.from + (span.to - span.from) * (event.clientX - box.left) / box.width);
  }
  function pickAt(lane, t) {
    const distances = run.entries.map((e) => Math.max(e.at - t, t - e.at - (e.lasts ?? 0), 0));
    pick(distances.indexOf(distances.reduce((a, b) => Math.min(a, b))), lane, t);
  }

  const node = el('div.lanes',
    el('div.legend', el('span', el('i.band'), 'RTP'), el('span', el('i.tick'), 'RTCP'),
      run.audio && el('button.link', {id: 'audio-button', popovertarget: 'export', title: 'Download the audio that each side received'}, 'Audio ↓')),
    el('div.axis', axisTicks(span).map((t) => el('span', {style: at(t)}, `${t} s`))),
    run.media.map((flow, i) => [
      el('div.name', callTag(run.lanes[i].call), el('strong', flow.kind), el('span.quiet', flow.codec),
        el(`span.way.side${sideOf(run, flow)}`, `${shortName(run, flow.from)} → ${shortName(run, flow.to)}`)),
      el(`div.lane.side${sideOf(run, flow)}`, {role: 'group', 'aria-label': describeLane(flow, run.lanes[i]), onclick: pick && ((event) => onclick(event, i))},
        run.lanes[i].rtp.map(([from, to]) => el('div.band', {style: between(from, to)})),
        flow.phases.map((p) => el(`div.phase.${p.name}.${startsInBand(run.lanes[i], p) ? 'flowing' : 'silent'}`,
          {style: between(p.from_ms / 1000, p.to_ms / 1000), title: describePhase(p)},
          el('span', el('strong', p.name),
            el('span.figures', ` ${p.packets || 'no'} RTP · ${p.rtcp || 'no'} RTCP`, p.lost > 0 && ` · ${p.lost} lost`)))),
        run.lanes[i].marks?.map((m) => el(`div.breach.${m.kind}.${m.finding.fails ? 'fail' : 'warn'}`, {style: between(m.from, m.to), title: m.finding.message},
          el('span', `${SIGNS[m.finding.fails ? 'fail' : 'warn']} ${m.label}`))),
        run.lanes[i].rtcp.map((t) => el(`div.tick.${silentAt(flow, t) ? 'alone' : ''}`, {style: at(t)})))]),
    el('div.overlay', cursor));

  if (pick) {
    node.querySelectorAll('.lane').forEach((lane, i) => lane.querySelectorAll('.phase').forEach((phase, j) => {
      const {from_ms: from, to_ms: to} = run.media[i].phases[j];
      if (to - from >= 500) onEnter(phase, () => pickAt(i, (from + to) / 2000));
    }));
  }

  function mark(from, now) {
    cursor.hidden = false;
    Object.entries(between(from, now)).forEach(([key, value]) => cursor.style.setProperty(key, value));
  }
  return {node, mark};
}

// A phase's name is set on the band only if there is one under it: a last packet in flight makes none.
const startsInBand = (lane, p) => p.packets > 0 && lane.rtp.some(([from, to]) => from * 1000 < p.from_ms + 500 && to * 1000 > Math.min(p.from_ms + 500, (p.from_ms + p.to_ms) / 2));
const silentAt = (flow, t) => flow.phases.some((p) => p.packets === 0 && p.from_ms <= t * 1000 && t * 1000 < p.to_ms);
const sideOf = (run, flow) => Math.max(run.parties.indexOf(flow.from), 0) % 2;

const describeLane = (flow, lane) => [...flow.phases.map(describePhase), ...(lane.marks ?? []).map((m) => m.finding.message)].join('; ');

function describePhase(p) {
  return `${p.name}: ${p.packets} RTP packets, ${p.lost} lost, jitter ${p.jitter_ms.toFixed(1)} ms, ${p.rtcp} RTCP packets`;
}

// axisTicks are round times, ten at most.
function axisTicks({from, to}) {
  const power = 10 ** Math.floor(Math.log10((to - from) / 10));
  const step = [1, 2, 5, 10].map((n) => n * power).find((n) => (to - from) / n <= 10);
  const ticks = [];
  for (let n = Math.max(0, Math.ceil(from / step)); n * step < to - step / 3; n++) ticks.push(Number((n * step).toPrecision(12)));
  return ticks;
}
