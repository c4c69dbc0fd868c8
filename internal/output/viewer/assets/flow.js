// The call-flow view: ladder, message, state and media lanes, all following one current entry.

import {remember} from './choice.js';
import {byID, dropdown, el, fill, labelled, option, reveal, sign, toneOf} from './dom.js';
import {byLine, findingCard} from './findings.js';
import {ladderPane} from './ladder.js';
import {mediaPane} from './media.js';
import {drawDetail} from './message.js';
import {drawState} from './state.js';

const STEP_MS = 2400;
const LONGEST_WAIT_MS = 12000;
const SPEEDS = ['0.25', '0.5', '1', '2', '4'];
let speed = '1';

// timeFor is how many milliseconds an entry's media plays: a wait in real time, unless it is a long one.
const timeFor = ({lasts = 0}) => Math.min(lasts * 1000, LONGEST_WAIT_MS) / speed;

function firstEntry(run, at) {
  const named = Number.parseInt(at, 10);
  if (run.entries[named]) return named;
  const failed = run.entries.findIndex((entry) => entry.mark === 'FAIL');
  return failed >= 0 ? failed : Math.min(run.fold.entries, run.entries.length - 1);
}

// flowView draws a run from the entry at. Its keys and its timer last until the signal aborts. The other options may be left out:
// the UE's fault, a banner to stand above it all, a spotlight on some lines of one entry, further keys,
// and onLine(entry, line) and onLane(lane, time), which are told what the user points at.
export function flowView(run, {signal, at, fault, banner, spotlight, keys, onLine, onLane}) {
  const notes = [
    ...(run.unjudged ?? []).map((what) => `Not judged: ${what}.`),
    ...(run.waived ?? []).map(({rule, fired}) => `Waived: ${rule}, which fired ${fired} ${fired === 1 ? 'time' : 'times'}.`),
    ...run.notes,
  ].map((note) => el('p.quiet', note));
  if (run.entries.length === 0) {
    fill(byID('view'), el('section.card.alone', el('div.scroll.padded', banner, run.findings.map(findingCard), notes)));
    return undefined;
  }
  let current;
  let timer;
  const pick = (index) => { pause(); show(index); };
  const ladder = ladderPane(run, pick);
  let media = mediaPane(run, pickInLane, signal);
  const detail = el('section.card.detail', {id: 'detail', 'aria-label': 'Current step'});
  const state = el('div', {id: 'state'});
  const playButton = el('button.play.primary', {id: 'play', title: 'Play or pause (Space)', onclick: toggle}, 'Play');
  const last = run.entries.length - 1;

  function show(index) {
    current = Math.max(0, Math.min(index, last));
    ladder.mark(current);
    const {at: from, lasts = 0} = run.entries[current];
    media?.sweep(from, from + lasts, timer || !matchMedia('(prefers-reduced-motion: reduce)').matches ? timeFor(run.entries[current]) : 0);
    drawDetail(detail, run, current, {spotlight: spotlight?.entry === current ? spotlight : undefined, onLine});
    drawState(state, run, current);
  }
  function pickInLane(index, lane, time) {
    pick(index);
    media.sweep(time, time, 0);
    onLane?.(lane, time);
  }
  // redrawMedia is for a run in progress whose rows are as they were.
  function redrawMedia(grown) {
    if (!media) return;
    const before = media;
    before.stop();
    media = mediaPane(grown, pickInLane, signal);
    before.node.replaceWith(media.node);
    const {at: from, lasts = 0} = grown.entries[current];
    media.sweep(from, from + lasts, 0);
    if (lasts > 0) drawDetail(detail, grown, current);
  }
  function go(index) {
    pick(Math.max(index, ladder.first()));
  }
  function pause() {
    clearTimeout(timer);
    timer = undefined;
    media?.stop();
    playButton.textContent = 'Play';
    queueMicrotask(() => signal.aborted || spotlight || remember({at: String(current)}));
  }
  function play(index) {
    timer = setTimeout(() => (current < last ? play(current + 1) : pause()), Math.max(timeFor(run.entries[index]), STEP_MS / speed));
    playButton.textContent = 'Pause';
    show(index);
  }
  function toggle() {
    if (timer) pause();
    else play(current < last ? current + 1 : ladder.first());
  }

  const next = () => go(current + 1);
  const previous = () => go(current - 1);
  listenToKeys({ArrowDown: next, ArrowRight: next, PageDown: next, j: next,
    ArrowUp: previous, ArrowLeft: previous, PageUp: previous, k: previous,
    Home: () => go(0), End: () => go(last), ' ': toggle, ...keys}, signal);
  signal.addEventListener('abort', () => clearTimeout(timer));

  fill(byID('view'), el('div.flow', {style: {'--parties': run.parties.length}, 'data-spotlight': spotlight?.pane}, banner,
    el('section.card.calls', {'aria-label': 'Ladder'}, ladder.node, el('div.transport',
      el('button', {id: 'previous', title: 'Previous step (↑)', onclick: previous}, '↑ Back'),
      el('button', {id: 'next', title: 'Next step (↓)', onclick: next}, '↓ Next'),
      playButton,
      labelled('Speed', dropdown('speed', SPEEDS.map((s) => option(s, `${s}×`)), speed, (value) => { speed = value; })))),
    detail,
    el('aside.card.side', el('div.scroll.padded', {tabindex: 0, 'aria-label': 'State and results'},
      fault && el('p.fault', el('strong', `${fault.name}: `), fault.text), state, results(run, pick), notes.length > 0 && [el('h2', 'Notes'), notes])),
    media?.node));
  show(firstEntry(run, at));
  reveal(byID(`entry-${current}`), true);
  return {redrawMedia};
}

// listenToKeys takes keys that the focused control has no use for.
function listenToKeys(actions, signal) {
  document.addEventListener('keydown', (event) => {
    const action = actions[event.key];
    const owners = event.key === ' ' ? 'select, input, button, a, summary' : 'select, input, .menu, .scroll[tabindex]:focus-visible';
    if (!action || event.ctrlKey || event.metaKey || event.altKey || event.target.closest?.(owners)) return;
    event.preventDefault();
    action();
  }, {signal});
}

// results lists the test purposes and the findings, a wrong line once, each leading to its entry.
function results(run, pick) {
  const same = (a, b) => a.rule === b.rule && a.step === b.step && a.message === b.message;
  const placed = run.entries.flatMap((entry, index) => byLine(entry.findings).map(([finding]) => ({finding, index})));
  const loose = run.findings.filter((f) => !run.entries.some((entry) => entry.findings?.some((other) => same(f, other))));
  const link = ({finding, index}) => (index === undefined ? findingCard(finding)
    : el('button.result', {onclick: () => pick(index)}, sign(finding.fails ? 'fail' : 'warn'),
      el('span', finding.step && el('strong', `Step ${finding.step} `), finding.message)));
  // The findings of a validation are about the case, and take the place of those of its run.
  const all = [...placed.filter(({finding}) => !run.validation || run.findings.some((f) => same(f, finding))), ...loose.map((finding) => ({finding}))];
  const section = (title, some) => some.length > 0 && [el('h2', title), some.map(link)];
  return el('div', {id: 'results'},
    section('Findings', all.filter(({finding}) => finding.basis !== 'added')),
    section('Added checks, beyond the clause', all.filter(({finding}) => finding.basis === 'added')),
    run.purposes.length > 0 && [el('h2', 'Test purposes'), run.purposes.map((p) =>
      el('p.result', sign(toneOf(p.verdict), p.verdict), el('span', el('strong', `${p.id} `), p.text)))]);
}
