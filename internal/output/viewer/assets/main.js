// Follows the URL: gets the run that it names, from the page or from the server, and draws the view.

import {request} from './api.js';
import {choose, currentChoice, runQuery, savedControls, savedIndex, serverControls, withChanges} from './choice.js';
import {chosenBaseline, compareView} from './compare.js';
import {badge, byID, count, el, fill, keepingFocus, tabButtons, verdictBadge} from './dom.js';
import {sortFaults} from './faults.js';
import {flowView} from './flow.js';
import {validationView} from './validation.js';

function start() {
  const data = JSON.parse(byID('data').textContent);
  const setControls = data.catalogue ? serverControls(data.catalogue) : savedControls(data);
  let drawing = new AbortController();

  async function draw() {
    drawing.abort();
    drawing = new AbortController();
    const {signal} = drawing;
    const choice = currentChoice();
    setControls(choice);
    byID('view').setAttribute('aria-busy', 'true');
    try {
      await (data.catalogue ? drawFromServer(data.catalogue, choice, signal) : drawSaved(data.runs ?? [], choice, signal));
    } catch (error) {
      if (signal.aborted) return;
      fill(byID('outcome'));
      fill(byID('export'));
      fill(byID('view'), el('div.card.alone.padded', {role: 'alert'}, el('h2.title', 'Nothing to show'), el('pre', error.message)));
    }
    byID('view').setAttribute('aria-busy', 'false');
  }
  addEventListener('hashchange', draw);
  byID('theme').addEventListener('click', switchTheme);
  draw();
}

function drawSaved(runs, choice, signal) {
  const run = runs[savedIndex(runs, choice)];
  if (!run) throw new Error('This report holds no run.');
  const view = drawTabs([run.validation && ['validation', 'Validation'], ['flow', 'Call flow']].filter(Boolean), choice);
  drawOutcome(run, run.capture && run.capture.split('/').map(encodeURIComponent).join('/'));
  if (view === 'validation') validationView(run);
  else flowView(run, choice, signal);
}

async function drawFromServer(catalogue, choice, signal) {
  const view = drawTabs([['flow', 'Call flow'], ['compare', 'Compare'], ['validation', 'Validation']], choice);
  const query = runQuery(choice);
  const get = (path) => request(path, signal);
  if (view === 'compare') {
    const pair = await get(`compare?${new URLSearchParams({old: runQuery(chosenBaseline(choice, catalogue)[2]), new: query})}`);
    drawOutcome(pair.new, `api/capture?${query}`);
    keepingFocus(() => compareView(pair, choice, catalogue));
  } else if (view === 'validation') {
    fill(byID('view'), el('p.card.alone.padded', {role: 'status'}, 'Playing the case against every variation and mutant…'));
    const run = await get(`validate?${query}`);
    drawOutcome(run);
    validationView(run);
  } else {
    const run = await get(`run?${query}`);
    drawOutcome(run, `api/capture?${query}`);
    flowView(run, choice, signal, catalogue.faults.find((f) => f.name === choice.get('fault')));
  }
  if (view !== 'validation') sortFaults(byID('choose-fault'), catalogue.faults, runQuery(withChanges(choice, {fault: '', loss: ''})), signal);
}

// drawTabs draws the choice of views, and returns the one that is chosen.
function drawTabs(tabs, choice) {
  const [view] = tabs.find(([key]) => key === choice.get('view')) ?? tabs[0];
  keepingFocus(() => fill(byID('views'), tabs.length > 1 && tabButtons('view', tabs, view, (key) => choose({view: key}))));
  return view;
}

// reservations are what a reader of the verdict must know too.
function reservations({idle_fault: idle, unjudged = [], waived = []}) {
  const fired = waived.filter((w) => w.fired > 0);
  return [
    idle && badge('warn', `the fault ${idle} changed nothing`),
    unjudged.length > 0 && badge('warn', `not judged: ${unjudged.join(', ')}`),
    fired.length > 0 && badge('warn', `${count(fired.length, 'rule')} waived`, fired.map((w) => w.rule).join(', '))];
}

function drawOutcome(run, capture) {
  document.title = `${run.id} · imsloop`;
  fill(byID('outcome'), verdictBadge(run.verdict), reservations(run), el('h1', el('span.id', run.id), ' ', run.title));
  const name = run.id.replace(/[^\w.-]+/g, '_');
  const close = () => byID('export').hidePopover();
  const save = (id, text, content, type, extension) => el('button', {id, onclick() {
    const href = URL.createObjectURL(new Blob([content], {type}));
    el('a', {href, download: name + extension}).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    close();
  }}, text);
  fill(byID('export'),
    capture && el('a', {id: 'export-capture', href: capture, download: `${name}.pcapng`, onclick: close}, 'Capture for Wireshark'),
    save('export-svg', 'Ladder as SVG', run.svg, 'image/svg+xml', '.svg'),
    save('export-mermaid', 'Ladder as Mermaid', run.mermaid, 'text/plain', '.mmd'));
}

function switchTheme() {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = dark ? 'light' : 'dark';
}

start();
