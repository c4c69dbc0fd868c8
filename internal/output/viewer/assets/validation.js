// A validation: findings at their lines in the case file, and the matrices of checks against mutants.

import {badge, byID, count, dropdown, el, fill, groupBy, joined, keepingFocus, labelled, option, place, reveal, sign, tabButtons, toneOf} from './dom.js';
import {findingCard} from './findings.js';

const OUTCOME_TONES = {killed: 'pass', survived: 'fail', 'not-applicable': 'idle'};
// These rules say that a case is not passable or not sharp. Every other finding is an inconsistency.
const COUNTED_ELSEWHERE = ['case.over-strict', 'case.survivor'];

export function validationView(run) {
  const {mutants, variations, unreached} = run;
  const findings = run.findings.filter((f) => !COUNTED_ELSEWHERE.includes(f.rule));
  const passing = variations.filter((v) => v.verdict === 'pass').length;
  const defects = findings.filter((f) => f.fails).length;
  const tile = (good, title, figure, text) => el('div.card.tile', sign(good ? 'pass' : 'fail'), el('div', el('h2', title), el('p', el('strong', figure), ' ', text)));
  const source = sourcePane(run);
  fill(byID('view'), el('div.validation',
    el('div.tiles',
      tile(defects === 0, 'Consistent', String(defects), joined(', ', defects === 1 ? 'defect' : 'defects',
        findings.length > defects && count(findings.length - defects, 'warning'))),
      tile(passing === variations.length, 'Passable', `${passing} of ${variations.length}`,
        joined('; ', 'correct UEs pass', unreached.length > 0 && `${unreached.length} not reached`)),
      tile(mutants.survivors.length === 0, 'Sharp', `${mutants.killed} of ${mutants.total}`, `mutants killed; ${mutants.not_applicable} do not apply`)),
    source.node, matrixPane(run, source.open)));
  source.open(run.findings.find((f) => f.fails && f.line) ?? run.findings.find((f) => f.line) ?? {});
}

// sourcePane shows one case file at a time. open({file, line}) turns to a line.
function sourcePane(run) {
  const {files, mutants} = run.validation;
  const node = el('section.card', {id: 'source', 'aria-label': 'Case file'});
  const placed = (f) => files.some((file) => file.name === f.file && f.line >= 1 && f.line <= file.lines.length);

  function open(at) {
    const file = files.find((f) => f.name === at.file) ?? files[0] ?? {name: '', lines: []};
    const byLine = (items) => groupBy(items.filter((item) => item.file === file.name), (item) => item.line);
    const [findings, aimed, unreached] = [run.findings, mutants, run.unreached].map(byLine);
    const lines = file.lines.map((text, i) =>
      sourceLine(i + 1, text, findings.get(i + 1) ?? [], aimed.get(i + 1) ?? [], unreached.get(i + 1) ?? []));
    const next = () => {
      const all = [...groupBy(run.findings.filter(placed), place).values()].map(([first]) => first);
      open(all[(all.findIndex((f) => place(f) === place(at)) + 1) % all.length]);
    };
    keepingFocus(() => fill(node,
      el('div.subbar', labelled('File', dropdown('choose-file', files.map((f) => option(f.name)), file.name, (name) => open({file: name}))),
        run.findings.some(placed) && el('button', {id: 'next-finding', onclick: next}, 'Next finding')),
      el('div.scroll', {tabindex: 0, 'aria-label': file.name}, run.findings.filter((f) => !placed(f)).map(findingCard), el('div.lines', lines))));
    lines[at.line - 1]?.classList.add('current');
    reveal(lines[at.line - 1], true);
  }
  return {node, open};
}

function sourceLine(number, text, findings, mutants, unreached) {
  const survivors = mutants.filter((m) => m.outcome === 'survived');
  const killed = mutants.filter((m) => m.outcome === 'killed').length;
  let tone = killed > 0 && 'pass';
  if (findings.length + unreached.length > 0) tone = 'warn';
  if (survivors.length > 0 || findings.some((f) => f.fails)) tone = 'fail';
  return el(`div.line.${tone || ''}`,
    el('div.text', el('span.n', number), tone ? sign(tone) : el('span'), el('code', text.replace(/(\S) {3,}\[/, '$1  [')),
      el('span.source', killed > 0 && `${killed} killed`)),
    tone && tone !== 'pass' && el('div.about', findings.map(findingCard),
      findings.length === 0 && survivors.map((m) => el('p', badge('fail', 'SURVIVED'), ` step ${m.step}: ${m.name}`)),
      unreached.map((u) => el('p', badge('warn', 'NOT REACHED'), ` ${u.text}`))));
}

function matrixPane(run, openSource) {
  const node = el('section.card', {id: 'matrix', 'aria-label': 'Mutants'});
  const ofKind = (kind) => run.validation.mutants.filter((m) => m.kind === kind);
  const tabs = [
    ['derived', 'Checks × mutants', () => derivedMatrix(ofKind('derived'), openSource)],
    ['faults', 'Faults × checks', () => faultMatrix(ofKind('fault'))],
    ['variations', 'Correct UEs', () => el('div.padded', run.variations.map((v) => el('p.result', sign(toneOf(v.verdict), v.verdict), v.name)),
      run.unreached.map((u) => el('p.result', sign('warn'), `not reached: ${u.text}`)))],
  ];
  function draw(key) {
    keepingFocus(() => fill(node,
      el('div.subbar', el('div.tabs', tabButtons('matrix', tabs, key, draw)),
        el('span.quiet.key', sign('pass'), 'killed', sign('fail'), 'survived', sign('idle'), 'does not apply')),
      el('div.scroll', {tabindex: 0, 'aria-label': 'Matrix'}, tabs.find(([name]) => name === key)[2]())));
    reveal(node.querySelector('.scroll .sign.fail'), true);
  }
  queueMicrotask(() => draw(ofKind('fault').some((m) => m.outcome === 'survived') ? 'faults' : 'derived'));
  return node;
}

function mutantSign(mutant) {
  const text = joined('; ', `${mutant.name}: ${mutant.outcome}`, mutant.fired.join(', '));
  return el('span', {title: text}, sign(OUTCOME_TONES[mutant.outcome], text));
}

// derivedMatrix has a row for each check, under its step, and a column for each way of breaking one.
function derivedMatrix(mutants, openSource) {
  const changeOf = (m) => m.change || 'mutant';
  const changes = [...groupBy(mutants, changeOf).keys()];
  const steps = [...groupBy(mutants, (m) => m.step)].map(([step, ofStep]) => el('tbody',
    el('tr.group', el('th', {colspan: changes.length + 1, scope: 'rowgroup'}, `Step ${step}`)),
    [...groupBy(ofStep, (m) => [m.rule, m.wanted, place(m)].join()).values()].map((ofCheck) => el('tr',
      el('th', {scope: 'row'}, el('button.link', {title: joined(' · ', ofCheck[0].rule, place(ofCheck[0])), onclick: () => openSource(ofCheck[0])},
        el('code', ofCheck[0].wanted || ofCheck[0].rule || ofCheck[0].name))),
      changes.map((change) => el('td', ofCheck.filter((m) => changeOf(m) === change).map(mutantSign)))))));
  return el('table.matrix', el('thead', el('tr', ['Check', ...changes].map((t) => el('th', {scope: 'col'}, t)))), steps);
}

// faultMatrix has a row for each named fault that changed the traffic, and a column for each rule that fired.
function faultMatrix(faults) {
  const applied = faults.filter((f) => f.outcome !== 'not-applicable');
  const idle = faults.filter((f) => f.outcome === 'not-applicable');
  const rules = [...new Set(applied.flatMap((f) => f.fired))];
  return [
    el('table.matrix.faults',
      el('thead', el('tr', el('th', {scope: 'col'}, 'Fault'), rules.map((rule) => el('th.upright', {scope: 'col'}, el('span', rule))))),
      el('tbody', applied.map((fault) => el('tr',
        el('th', {scope: 'row'}, mutantSign(fault), ' ', el('code', fault.name)),
        rules.map((rule) => el('td', fault.fired.includes(rule) && el('span', {role: 'img', 'aria-label': 'fired', title: `${fault.name}: ${rule}`}, '●'))))))),
    idle.length > 0 && el('p.quiet.padded', `These change nothing in this case: ${idle.map((f) => f.name).join(', ')}.`)];
}
