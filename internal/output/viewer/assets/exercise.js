// Find the fault: a run with nothing judged, in which the student points at what is wrong.

import {request} from './api.js';
import {caseOptions, linkTo} from './choice.js';
import {badge, byID, dropdown, el, fill, joined, labelled} from './dom.js';
import {byLine} from './findings.js';
import {flowView} from './flow.js';

const freshExercise = () => String(1 + Math.floor(Math.random() * 9999));

// exerciseView calls onRun with the run, and again with the query that makes it once the fault is known.
export async function exerciseView(catalogue, choice, signal, onRun) {
  const name = choice.get('case') ?? catalogue.start;
  const number = choice.get('exercise') ?? freshExercise();
  const query = new URLSearchParams({case: name, exercise: number});
  history.replaceState(null, '', linkTo({view: 'exercise', case: name, exercise: number}));
  const blind = await request(`exercise?${query}`, signal);
  const guessing = new AbortController();
  let guess;

  const status = el('p', {id: 'guess', role: 'status'}, 'Nothing is picked yet.');
  const check = el('button.primary', {id: 'check', disabled: true, onclick: () => solve(guess)}, 'Check');
  const another = (caseName) => { location.hash = linkTo({view: 'exercise', case: caseName, exercise: freshExercise()}); };
  const bannerOf = (tone, title, text, buttons) => el(`section.card.banner.${tone}`, {id: 'exercise', 'aria-label': 'Exercise'},
    el('div', el('h2.title', el('span.number', `Exercise ${number}`), title), text),
    el('nav', labelled('Case', dropdown('exercise-case', caseOptions(catalogue.cases), name, another)), el('div.buttons', buttons)));

  function point(picked, text) {
    guess = picked;
    check.disabled = false;
    fill(status, 'Your pick: ', el('strong', text));
  }

  async function solve(picked) {
    const answer = await request(`solve?${query}&${new URLSearchParams(picked)}`, signal).catch((error) => ({error}));
    if (signal.aborted) return;
    if (!answer.run) {
      const near = picked?.lane === undefined ? 'Right message, but not that.' : 'Right lane, but not at that time.';
      fill(status, badge('warn', answer.error?.message ?? (answer.near ? near : 'Nothing is wrong there.')), ' Try again.');
      return;
    }
    guessing.abort();
    const {run, entry, fault} = answer;
    const [finding] = byLine(run.entries[entry].findings).find((card) => card.some((f) => f.message === answer.finding.message));
    onRun(run, new URLSearchParams({case: name, fault: fault.name}));
    const banner = bannerOf(answer.right ? 'pass' : '', answer.right ? '✓ You found it' : 'The answer',
      [el('p', el('code', fault.name), ` ${fault.text}`), el('p', el('strong', 'The rule: '), finding.source, el('span.quiet', ` ${finding.rule}`))],
      [el('a', {href: linkTo({case: name, fault: fault.name, view: 'compare'})}, 'Compare with a correct UE'),
        el('button.primary', {id: 'another', onclick: () => another(name)}, 'Another exercise')]);
    flowView(run, {signal, banner, at: entry, spotlight: {entry, tab: 'message', lines: finding.message_line ? [finding.message_line] : []}});
    byID('another').focus({preventScroll: true});
  }

  const stepOf = (entry) => joined(', ', entry.step && `step ${entry.step}`, entry.caption ?? entry.label);
  onRun(blind);
  flowView(blind, {
    signal: AbortSignal.any([signal, guessing.signal]),
    banner: bannerOf('', 'Find the fault', [el('p', 'This UE makes one mistake. Click the wrong line or the wrong stretch of a lane. If a line is missing, click “Whole message”.'), status],
      [el('button', {id: 'give-up', onclick: () => solve()}, 'Show the answer'), check]),
    onLine: (entry, line) => point({entry, line}, `${stepOf(blind.entries[entry])}, ${line ? `line ${line}` : 'as a whole'}`),
    onLane: (lane, time) => point({lane, time}, `${blind.media[lane].kind} from the ${blind.media[lane].from} at ${time.toFixed(1)} s`),
  });
}
