// Follows the URL: gets the run that it names, from the page or from the server, and draws the view.

import {request} from './api.js';
import {choose, currentChoice, linkTo, runQuery, savedControls, savedIndex, serverControls, visit, withChanges} from './choice.js';
import {chosenBaseline, compareView} from './compare.js';
import {byID, el, fill, keepingFocus, tabButtons} from './dom.js';
import {editorView} from './editor.js';
import {exerciseView} from './exercise.js';
import {sortFaults} from './faults.js';
import {acceptFiles} from './files.js';
import {flowView} from './flow.js';
import {lessonView} from './lesson.js';
import {drawHeadline, drawOutcome, savedFiles, servedFiles} from './outcome.js';
import {startView} from './start.js';
import {trafficView} from './traffic.js';
import {validationView} from './validation.js';

function start() {
  const data = JSON.parse(byID('data').textContent);
  const setControls = data.catalogue ? serverControls(data.catalogue) : savedControls(data);
  let drawing = new AbortController();

  function showError(error) {
    drawing.abort();
    drawHeadline();
    fill(byID('view'), el('div.card.alone.padded', {role: 'alert'}, el('h2.title', 'Nothing to show'), el('pre', error.message),
      el('p', el('button', {onclick: () => visit(data.catalogue ? linkTo({view: 'start'}) : '#')}, 'Back to the start'))));
    byID('view').setAttribute('aria-busy', 'false');
  }

  async function draw() {
    drawing.abort();
    drawing = new AbortController();
    const {signal} = drawing;
    const choice = currentChoice();
    setControls(choice);
    byID('view').setAttribute('aria-busy', 'true');
    try {
      await (data.catalogue || data.live ? drawFromServer : drawSaved)(data, choice, signal);
      byID('view').setAttribute('aria-busy', 'false');
    } catch (error) {
      if (!signal.aborted) showError(error);
    }
  }
  if (data.catalogue) byID('home').href = linkTo({view: 'start'});
  if (data.catalogue?.home && !location.hash) history.replaceState(null, '', `#${data.catalogue.home}`);
  addEventListener('hashchange', draw);
  byID('theme').addEventListener('click', switchTheme);
  acceptFiles(data, showError);
  draw();
}

function drawSaved({runs = [], pictures}, choice, signal) {
  const run = runs[savedIndex(runs, choice)];
  if (!run) throw new Error('This report holds no run.');
  const view = drawTabs([run.validation && ['validation', 'Validation'], ['flow', 'Call flow']].filter(Boolean), choice);
  drawOutcome(run, savedFiles(run));
  if (view === 'validation') validationView(run);
  else flowView({...run, pictures}, {signal, at: choice.get('at')});
}

// drawFromServer draws the part of the site that a choice names. The style sheet hides the controls that a part has no use for.
async function drawFromServer(data, choice, signal) {
  const {dataset} = document.body;
  if (data.live || choice.has('traffic')) {
    dataset.part = 'traffic';
    await trafficView(data.live ? 'live' : choice.get('traffic'), choice, signal);
  } else if (choice.size === 0 || choice.get('view') === 'start') {
    dataset.part = 'start';
    drawHeadline();
    startView(data, choice);
  } else if (choice.has('lesson')) {
    dataset.part = 'lesson';
    const {run, query} = await lessonView(data.lessons, choice, signal);
    drawOutcome(run, servedFiles(query));
  } else if (choice.has('draft')) {
    dataset.part = 'draft';
    await editorView(data.catalogue, choice, signal);
  } else if (choice.get('view') === 'exercise') {
    dataset.part = 'exercise';
    await exerciseView(data.catalogue, choice, signal, (run, query) => drawOutcome(run, query && servedFiles(query)));
  } else {
    dataset.part = 'case';
    await drawCase(data.catalogue, choice, signal);
  }
}

async function drawCase(catalogue, choice, signal) {
  const view = drawTabs([['flow', 'Call flow'], ['compare', 'Compare'], ['validation', 'Validation'], ['edit', 'Edit'], ['exercise', 'Find the fault']], choice);
  const query = runQuery(choice);
  const get = (path) => request(path, signal);
  if (view === 'compare') {
    const pair = await get(`compare?${new URLSearchParams({old: runQuery(chosenBaseline(choice, catalogue)[2]), new: query})}`);
    drawOutcome(pair.new, servedFiles(query));
    keepingFocus(() => compareView(pair, choice, catalogue));
  } else if (view === 'edit') {
    await editorView(catalogue, choice, signal);
  } else if (view === 'validation') {
    fill(byID('view'), el('p.card.alone.padded', {role: 'status'}, 'Playing the case against every variation and mutant…'));
    const run = await get(`validate?${query}`);
    drawOutcome(run);
    validationView(run);
  } else {
    const run = await get(`run?${query}`);
    drawOutcome(run, servedFiles(query));
    flowView(run, {signal, at: choice.get('at'), fault: catalogue.faults.find((f) => f.name === choice.get('fault'))});
  }
  if (view === 'flow' || view === 'compare') sortFaults(byID('choose-fault'), catalogue.faults, runQuery(withChanges(choice, {fault: '', loss: ''})), signal);
}

// drawTabs draws the choice of views, and returns the one that is chosen.
function drawTabs(tabs, choice) {
  const [view] = tabs.find(([key]) => key === choice.get('view')) ?? tabs[0];
  keepingFocus(() => fill(byID('views'), tabs.length > 1 && tabButtons('view', tabs, view, (key) => choose({view: key}))));
  return view;
}

function switchTheme() {
  const root = document.documentElement;
  const dark = root.dataset.theme ? root.dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = dark ? 'light' : 'dark';
}

start();
