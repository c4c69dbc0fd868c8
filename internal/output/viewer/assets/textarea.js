// A text area with line numbers, and notes at the ends of its lines. A copy of the text behind it carries both.

import {el, fill, groupBy, reveal, SIGNS} from './dom.js';

// annotatedText calls onChange after each edit.
export function annotatedText(text, onChange) {
  const area = el('textarea', {id: 'yaml', spellcheck: 'false', wrap: 'off', autocapitalize: 'off', 'aria-label': 'Case file', oninput() {
    annotate(notes);
    onChange(area.value);
  }, onbeforeinput: keepIndentation}, text);
  const behind = el('div.behind', {'aria-hidden': 'true'});
  let notes = [];

  function keepIndentation(event) {
    if (event.inputType !== 'insertLineBreak') return;
    const line = area.value.slice(0, area.selectionStart).split('\n').at(-1);
    event.preventDefault();
    // Unlike a change of the value, this can be undone.
    document.execCommand('insertText', false, `\n${' '.repeat(/^ *(- +)?/.exec(line)[0].length)}`);
  }

  // annotate takes a list of {line, text, fails}.
  function annotate(list) {
    notes = list;
    const atLine = groupBy(notes, (note) => note.line);
    fill(behind, area.value.split('\n').map((line, i) => {
      const here = atLine.get(i + 1) ?? [];
      const worst = here.find((note) => note.fails) ?? here[0];
      return el(`div.${worst ? (worst.fails ? 'fail' : 'warn') : ''}`, el('span.n', i + 1), coloured(line),
        worst && el('span.note', `${SIGNS[worst.fails ? 'fail' : 'warn']} ${worst.text}`));
    }));
  }

  function goTo(line) {
    const offset = area.value.split('\n').slice(0, line - 1).reduce((sum, before) => sum + before.length + 1, 0);
    area.focus({preventScroll: true});
    area.setSelectionRange(offset, offset);
    reveal(behind.children[line - 1], true);
  }
  annotate([]);
  return {node: el('div.scroll.code', el('div.sheet', behind, area)), annotate, goTo, text: () => area.value};
}

function coloured(line) {
  const [, indent, key = '', rest, comment = ''] = /^(\s*(?:- +)?)([\w-]+:(?= |$))?(.*?)((?:^|(?<=\s))#.*)?$/s.exec(line);
  return [indent, key && el('b', key), rest, comment && el('i', comment)];
}
