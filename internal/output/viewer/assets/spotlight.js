// Marks some lines of a message, and folds the others away so that all the marked ones are in sight together.

import {el, reveal} from './dom.js';

export function shineOn(panel, numbers) {
  const rows = [...panel.querySelectorAll('[data-line]')];
  const isLit = (row) => numbers.includes(Number(row.dataset.line));
  const lit = rows.filter(isLit);
  lit.forEach((row) => row.classList.add('lit'));
  // Of several cards on one matter, the first says it all.
  lit.filter((row) => row.open).slice(1).forEach((row) => { row.open = false; });
  const others = [...rows.filter((row) => !isLit(row) && !row.matches('.start, .section')), ...panel.querySelectorAll('.unplaced, .scroll > .finding')];
  others.forEach((row) => { row.hidden = true; });
  const unfold = el('button.fold', {id: 'unfold', onclick() {
    others.forEach((row) => { row.hidden = false; });
    unfold.remove();
    reveal(lit[0], true);
  }}, 'Show the lines around these');
  panel.append(unfold);
}
