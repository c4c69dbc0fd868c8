// The choice of run and view. The URL's fragment holds all of it, so a link reproduces the page.

import {badge, byID, dropdown, el, fill, groupBy, joined, labelled, option, SIGNS, toneOf} from './dom.js';
import {faultOptions} from './faults.js';

const VIEW_KEYS = ['view', 'at', 'against', 'find', 'exercise'];
const YES_NO = {true: 'yes', false: 'no'};
const LOSSES = ['0', '0.02', '0.05', '0.1', '0.2', '0.3'];

export const currentChoice = () => new URLSearchParams(location.hash.slice(1));

export function withChanges(choice, changes) {
  const changed = new URLSearchParams(choice);
  for (const [key, value] of Object.entries(changes)) {
    if (value) changed.set(key, value);
    else changed.delete(key);
  }
  return changed;
}

const fragmentOf = (choice) => '#' + choice.toString().replaceAll('%2F', '/');

export const linkTo = (keys) => fragmentOf(new URLSearchParams(keys));

// visit follows a link, and draws the page anew even if it is there already.
export function visit(link) {
  history.pushState(null, '', link);
  dispatchEvent(new Event('hashchange'));
}

// choose changes the choice, which draws the page anew. An empty value goes back to the default.
export function choose(changes) {
  location.hash = fragmentOf(withChanges(currentChoice(), changes));
}

// remember notes a change that is already on the screen.
export function remember(changes) {
  history.replaceState(null, '', fragmentOf(withChanges(currentChoice(), changes)));
}

// runQuery is the part of a choice that the server needs.
export function runQuery(choice) {
  return new URLSearchParams([...choice].filter(([key]) => !VIEW_KEYS.includes(key))).toString();
}

export const ueSettings = (choice) => [...choice].filter(([key]) => key.startsWith('ue.'));
const percent = (share) => `${Math.round(share * 1000) / 10} %`;

export function describeChoice(choice) {
  return joined(', ',
    choice.get('fault') ? `fault ${choice.get('fault')}` : 'correct UE',
    choice.get('printed') === '1' ? 'tables as printed' : 'corrected tables',
    Number(choice.get('loss')) > 0 && `${percent(choice.get('loss'))} loss`,
    ...ueSettings(choice).map(([key, value]) => `${key.slice(3)} ${value}`));
}

export function caseOptions(cases) {
  const groups = groupBy(cases, (c) => c.name.slice(0, Math.max(c.name.lastIndexOf('/'), 0)));
  return [...groups].map(([group, members]) => el('optgroup', {label: group || 'Your files'},
    members.map((c) => option(c.name, `${c.name.slice(group ? group.length + 1 : 0)}  ${c.text}`))));
}

// serverControls builds the controls once, and returns the function that sets them to a choice.
export function serverControls(catalogue) {
  const controls = new Map();
  const control = (key, options) => {
    const node = dropdown(`choose-${key}`, options, '', (value) => choose({[key]: value, at: ''}));
    controls.set(key, node);
    return node;
  };
  const seed = el('input', {id: 'choose-seed', inputmode: 'numeric', size: 6, onchange: () => choose({seed: seed.value.trim(), at: ''})});
  const optionsButton = el('button', {id: 'options-button', popovertarget: 'options'});
  fill(byID('choices'),
    labelled('Case', control('case', caseOptions(catalogue.cases))),
    labelled('Fault', control('fault', faultOptions(catalogue.faults))),
    labelled('Loss', control('loss', LOSSES.map((loss) => option(Number(loss) ? loss : '', percent(loss))))),
    labelled('Tables', control('printed', [option('', 'corrected'), option('1', 'as printed')])),
    optionsButton,
    el('div.menu.options', {id: 'options', popover: true},
      catalogue.options.map((o) => labelled(o.text, control(`ue.${o.name}`, [option('', 'default'), o.values.map((v) => option(v, YES_NO[v]))]))),
      labelled('Protect SIP with ESP', control('esp', [option('', 'default'), option('1', 'yes')])),
      labelled('Seed of the run', seed)));

  return (choice) => {
    const editing = choice.get('view') === 'edit';
    const validating = editing || choice.get('view') === 'validation'; // a validation makes its own faults and options
    optionsButton.disabled = validating;
    for (const [key, node] of controls) {
      const value = choice.get(key) ?? (key === 'case' ? catalogue.start : '');
      node.value = value;
      if (node.value !== value && key === 'loss') node.append(option(value, percent(value)));
      node.value = value;
      node.disabled = validating && key !== 'case' && (editing || key !== 'printed');
      node.classList.toggle('changed', key !== 'case' && value !== '');
    }
    seed.value = choice.get('seed') ?? '1';
    const set = ueSettings(choice).length;
    optionsButton.textContent = set ? `UE options (${set})` : 'UE options';
    optionsButton.classList.toggle('changed', set > 0);
  };
}

// savedKeys names each saved run in the URL: by its ID, numbered from the second that has it.
function savedKeys(runs) {
  const seen = new Map();
  return runs.map(({id}) => {
    seen.set(id, (seen.get(id) ?? 0) + 1);
    return seen.get(id) > 1 ? `${id}~${seen.get(id)}` : id;
  });
}

// savedIndex is the run that a choice names; by default the first that did not pass.
export function savedIndex(runs, choice) {
  const named = savedKeys(runs).indexOf(choice.get('case'));
  return named >= 0 ? named : Math.max(0, runs.findIndex((run) => run.verdict !== 'pass'));
}

export function savedControls({runs = [], omitted}) {
  const keys = savedKeys(runs);
  const options = runs.map((run, i) => option(keys[i], `${SIGNS[toneOf(run.verdict)]} ${keys[i]}  ${run.title}`));
  const cases = dropdown('choose-case', options, '', (value) => choose({case: value, at: ''}));
  fill(byID('choices'),
    labelled('Case', cases),
    [...groupBy(runs, (run) => run.verdict)].map(([verdict, some]) => badge(toneOf(verdict), `${some.length} ${verdict}`)),
    omitted && el('span.quiet', `${omitted} more in report.json`));
  return (choice) => { cases.value = keys[savedIndex(runs, choice)]; };
}
