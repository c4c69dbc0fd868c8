// Findings as cards. One wrong line gets one card, however many rules it breaks.

import {badge, count, el, groupBy, joined, place} from './dom.js';

// byLine groups findings that are about the same line of one message, or about the lack of the same header.
export function byLine(findings = []) {
  const matter = (f, i) => f.message_line || /^[\w-]+ is missing/.exec(f.message)?.[0] || `alone ${i}`;
  const groups = groupBy(findings.map((f, i) => [f, matter(f, i)]), ([, key]) => key);
  // A rule that fails comes first, and of those the one that is read in its source.
  const weight = (f) => (f.fails ? 2 : 0) + (f.basis === 'read' ? 1 : 0);
  return [...groups.values()].map((group) => group.map(([f]) => f).sort((a, b) => weight(b) - weight(a)));
}

export const findingCards = (findings) => byLine(findings).map(([first, ...others]) => cardOf(first, others));
export const findingCard = (finding) => cardOf(finding, []);
const citation = (f) => joined(' · ', f.source, `${f.rule} (${f.basis})`, place(f));

function cardOf(finding, others) {
  const where = joined(', ', finding.step && `step ${finding.step}`, finding.subject);
  const fact = (name, value) => value && [el('dt', name), el('dd', value)];
  return el(`div.finding.${finding.fails ? 'fail' : 'warn'}`,
    el('p', badge(finding.fails ? 'fail' : 'warn', finding.fails ? 'FAIL' : 'WARN'), ' ', el('strong', finding.message)),
    el('dl', fact('expected', finding.expected), fact('actual', finding.actual)),
    el('p.quiet', joined(' · ', where, finding.purpose, finding.side === 'case' && 'a defect of the case', citation(finding))),
    others.length > 0 && el('details.also', el('summary', `This also breaks ${count(others.length, 'other rule')}`),
      others.map((f) => el('p', f.message, el('span.quiet', ` ${citation(f)}`)))));
}
