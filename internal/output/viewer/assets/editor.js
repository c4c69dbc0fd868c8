// Writing a case: its text beside its ladder, played and validated as the user types.

import {request} from './api.js';
import {visit} from './choice.js';
import {badge, byID, count, el, fill, joined, sign, toneOf} from './dom.js';
import {ladderPane} from './ladder.js';
import {drawDetail} from './message.js';
import {drawHeadline, saveAs} from './outcome.js';
import {annotatedText} from './textarea.js';

const TYPING_MS = 400;

// An edited text is kept for as long as the browser's tab, under the name of what it started from.
export const keepDraft = (name, text) => sessionStorage.setItem(`draft ${name}`, text);

// editorView edits a case of the catalogue, or with draft in the choice a new or dropped file of that name.
export async function editorView(catalogue, choice, signal) {
  const name = choice.get('draft') ?? choice.get('case') ?? catalogue.start;
  const original = await request(choice.has('draft') ? 'source' : `source?${new URLSearchParams({case: name})}`, signal);
  const fileName = `${name.split(/[/\\]/).at(-1).replace(/\.ya?ml$/i, '')}.yaml`;
  const [status, problems] = [el('span', {id: 'draft-status', role: 'status'}), el('div.scroll.problems', {id: 'problems'})];
  const calls = el('section.card.calls', {'aria-label': 'Ladder'});
  const detail = el('section.card.detail', {id: 'detail', 'aria-label': 'Current step'});
  let checking = new AbortController();
  let timer;
  let current;

  const editor = annotatedText(sessionStorage.getItem(`draft ${name}`) ?? original.text, (text) => {
    checking.abort();
    clearTimeout(timer);
    timer = setTimeout(check, TYPING_MS);
    fill(status, el('span.quiet', 'Checking…'));
    keepDraft(name, text);
  });
  signal.addEventListener('abort', () => clearTimeout(timer));

  function drawLadder(run) {
    for (const card of [calls, detail]) card.classList.toggle('stale', !run);
    if (!run?.entries.length) return;
    const pick = (index) => {
      current = index;
      ladder.mark(index);
      drawDetail(detail, run, index);
    };
    const ladder = ladderPane(run, pick);
    const step = (by) => pick(Math.max(ladder.first(), Math.min(current + by, run.entries.length - 1)));
    ladder.node.addEventListener('keydown', (event) => {
      const by = {ArrowDown: 1, ArrowUp: -1}[event.key];
      if (!by) return;
      event.preventDefault();
      step(by);
    });
    fill(calls, ladder.node);
    pick(Math.min(current ?? run.fold.entries, run.entries.length - 1));
  }

  function drawProblems(list) {
    editor.annotate(list);
    fill(problems, list.toSorted((a, b) => a.line - b.line).map((p) => el('button.result', {onclick: () => p.line && editor.goTo(p.line)}, sign(p.fails ? 'fail' : 'warn'),
      el('span', p.line > 0 && el('strong', `Line ${p.line} `), p.text, p.finding && el('span.quiet', ' ', joined(' · ',
        p.finding.expected && `expected ${p.finding.expected}`, p.finding.actual && `actual ${p.finding.actual}`, p.finding.rule))))));
  }

  // check plays the text first, which is quick, and then validates it.
  async function check() {
    checking = new AbortController();
    const [text, stop] = [editor.text(), AbortSignal.any([signal, checking.signal])];
    try {
      const played = await request('draft/run', stop, text);
      drawLadder(played.run);
      drawProblems(played.problems);
      fill(status, el('span.quiet', 'Validating…'));
      const {problems: found, run} = await request('draft/validate', stop, text);
      drawProblems(found);
      fill(status, run ? [badge(toneOf(run.verdict), run.verdict === 'pass' ? 'VALID' : 'NOT VALID'), el('span.quiet', ` ${validationFigures(run)}`)]
        : badge('fail', count(found.length, 'mistake')));
    } catch (error) {
      if (stop.aborted) return;
      drawLadder();
      drawProblems([{line: 0, text: error.message, fails: true}]);
      fill(status, badge('warn', 'NOT CHECKED'));
    }
  }

  function revert() {
    if (!confirm('Throw your changes away?')) return;
    sessionStorage.removeItem(`draft ${name}`);
    visit(location.hash);
  }
  drawHeadline(choice.has('draft') ? fileName : `A copy of ${name}`);
  fill(byID('view'), el('div.editor',
    el('section.card.writing',
      el('div.subbar', status, el('div.buttons', el('button', {id: 'revert', onclick: revert}, 'Start again'),
        el('button.primary', {id: 'save', onclick: () => saveAs(fileName, editor.text(), 'application/yaml')}, 'Save as a file'))),
      original.secrets_hidden && el('p.fault', 'The keys and passwords of this file are not shown. Type them in place of (secret).'),
      editor.node, problems),
    calls, detail));
  fill(status, el('span.quiet', 'Checking…'));
  check();
}

function validationFigures({variations, mutants}) {
  return `${variations.filter((v) => v.verdict === 'pass').length} of ${variations.length} correct UEs pass, ${mutants.killed} of ${mutants.total} mutants killed`;
}
