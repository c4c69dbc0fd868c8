// Two runs side by side, with the first difference marked.

import {choose, describeChoice, ueSettings, withChanges} from './choice.js';
import {byID, dropdown, el, fill, joined, labelled, option, reveal, sign, verdictBadge} from './dom.js';
import {byLine} from './findings.js';
import {entryTitle, ladderHead, ladderRow} from './ladder.js';
import {lanesPane, mediaSpan} from './lanes.js';
import {markedWords} from './message.js';

// baselines are the runs that the chosen one can be set against: [key, text, choice].
function baselines(choice, catalogue) {
  const printed = choice.get('printed') === '1';
  const settings = ueSettings(choice);
  return [
    choice.get('fault') && ['correct', 'the correct UE', withChanges(choice, {fault: ''})],
    settings.length > 0 && ['defaults', 'the default UE options', withChanges(choice, Object.fromEntries(settings.map(([key]) => [key, ''])))],
    Number(choice.get('loss')) > 0 && ['lossless', 'no packet loss', withChanges(choice, {loss: ''})],
    ['tables', printed ? 'the corrected tables' : 'the tables as printed', withChanges(choice, {printed: printed ? '' : '1'})],
    ...catalogue.faults.map(({name}) => name !== choice.get('fault') && [name, `fault ${name}`, withChanges(choice, {fault: name})]),
  ].filter(Boolean);
}

export function chosenBaseline(choice, catalogue) {
  const all = baselines(choice, catalogue);
  return all.find(([key]) => key === choice.get('against')) ?? all[0];
}

export function compareView(pair, choice, catalogue) {
  const [key, , baseline] = chosenBaseline(choice, catalogue);
  const first = pair.rows.find((row) => row.differs);
  const inPreamble = (row) => (pair.new.entries[row.new] ?? pair.old.entries[row.old]).section === 'preamble';
  const folded = !(first && inPreamble(first)) && pair.new.fold.entries > 0;
  const span = mediaSpan(pair.old, pair.new);
  const sides = [[pair.old, baseline], [pair.new, choice]];
  const against = dropdown('choose-against', baselines(choice, catalogue).map(([k, text]) => option(k, text)), key, (value) => choose({against: value}));

  fill(byID('view'), el('div.compare',
    el('div.intro', labelled('Compare with', against), el('p', {id: 'first-difference'}, firstDifference(pair, first))),
    el('section.card',
      el('div.pair.names', sides.map(([run, made]) => el('h2.title', verdictBadge(run.verdict), describeChoice(made)))),
      el('div.scroll', {tabindex: 0, 'aria-label': 'Both ladders'},
        el('div.pair.heads', ladderHead(pair.old), ladderHead(pair.new)),
        folded && el('p.quiet.padded', `${pair.new.fold.text}; ${pair.rows.some((row) => row.differs && inPreamble(row)) ? 'differences shown' : 'the same in both'}`),
        pair.rows.filter((row) => !folded || row.differs || !inPreamble(row)).map((row) => comparedRow(pair, row, row === first)))),
    span && el('section.card.media.pair', sides.map(([run]) => lanesPane(run, undefined, span)?.node ?? el('p.quiet', 'No media.')))));
  reveal(document.querySelector('.pair.first'), true);
}

function firstDifference(pair, first) {
  if (first) {
    const [run, index] = first.new >= 0 ? [pair.new, first.new] : [pair.old, first.old];
    const entry = run.entries[index];
    return [el('strong', 'First difference: '), joined(', ', entry.step && `step ${entry.step}`, entryTitle(run, entry))];
  }
  const media = mediaDifference(pair.old, pair.new);
  return media ? [el('strong', 'First difference: '), media] : 'The messages are the same, apart from what a seed changes.';
}

// mediaDifference names the earliest phase in which one run has RTP or RTCP and the other has none.
function mediaDifference(old, now) {
  const found = now.media.flatMap((flow, i) => flow.phases.flatMap((phase, j) => {
    const other = old.media[i]?.phases[j];
    return [['packets', 'RTP'], ['rtcp', 'RTCP']].filter(([key]) => other && !other[key] !== !phase[key]).map(([key, name]) =>
      ({at: phase.from_ms, text: `${flow.kind} from the ${flow.from} while ${phase.name}: ${other[key]} ${name} packets against ${phase[key]}`}));
  }));
  return found.sort((a, b) => a.at - b.at)[0]?.text;
}

function comparedRow(pair, row, isFirst) {
  const cell = (run, index, added) => {
    const entry = run.entries[index];
    if (!entry) return el('div.cell.absent', 'not in this run');
    const lines = (row.lines ?? []).filter((line) => line.added === added);
    const others = (row.lines ?? []).filter((line) => line.added !== added).map((line) => line.text);
    const findings = row.differs ? byLine(entry.findings) : [];
    return el('div.cell', ladderRow(run, entry),
      row.differs && el('div.changes',
        lines.map((line) => el('p', el('b', added ? '+ ' : '− '), markedWords(line.text, mostAlike(line.text, others)))),
        findings.map(([f]) => el('p.result', sign(f.fails ? 'fail' : 'warn'), el('span', f.message, el('span.quiet', ` ${f.source}`))))));
  };
  return el(`div.pair.${row.differs ? 'differs' : ''}.${isFirst ? 'first' : ''}`,
    row.differs && el('span.flag', isFirst ? '≠ first difference' : '≠'),
    cell(pair.old, row.old, false), cell(pair.new, row.new, true));
}

// mostAlike is the line that starts most like a text, or nothing if none is on the same matter.
function mostAlike(text, lines) {
  const shared = (line) => {
    let n = 0;
    while (n < text.length && text[n] === line[n]) n++;
    return n - Math.abs(text.length - line.length) / 1000;
  };
  const best = lines.reduce((a, b) => (shared(b) > shared(a) ? b : a), '');
  return shared(best) > 1 ? best : undefined;
}
