// The start page: what this is, the lessons, and the catalogue.

import {linkTo, remember} from './choice.js';
import {byID, count, el, fill, groupBy, joined} from './dom.js';

const GROUPS = new Map(Object.entries({
  '': 'Your files', registration: 'Registration', 'mo-call': 'Calls from the UE', 'mt-call': 'Calls to the UE', codec: 'Codecs',
  hold: 'Hold', video: 'Adding video', release: 'Release', forking: 'Forking', 'session-timer': 'Session timer',
  media: 'Media', emergency: 'Emergency and eCall', srvcc: 'SRVCC', conference: 'Conference', services: 'Supplementary services', sms: 'SMS',
}));
const groupName = (group = '') => GROUPS.get(group) ?? group;

const offer = (link, title, text) => el('a.card.offer', {href: linkTo(link)}, el('strong', title), el('span', text));

export function startView({catalogue, lessons, traffic = []}, choice) {
  const found = el('div.groups', {id: 'catalogue'});
  const search = el('input', {id: 'search', type: 'search', value: choice.get('find') ?? '', 'aria-label': 'Search the cases',
    placeholder: 'Search: hold, EVS, wlan, 8.29', oninput() {
      remember({view: 'start', find: search.value});
      drawCatalogue(found, catalogue.cases, search.value);
    }});
  drawCatalogue(found, catalogue.cases, search.value);
  fill(byID('view'), el('div.welcome.scroll', el('div.column',
    el('header', el('h1', 'See how an IMS call works, message by message'),
      el('p', 'imsloop plays a phone, the ', el('b.side0', 'UE'), ', against a test network, the System Simulator or ', el('b.side1', 'SS'),
        ', with the test cases of 3GPP TS 34.229. It checks every line and every packet, and tells you why.')),
    el('h2', 'Lessons'),
    el('div.cards', {id: 'lessons'}, lessons.map((lesson, i) => el('a.card.offer', {href: linkTo({lesson: lesson.name})},
      el('strong', el('span.ordinal', i + 1), lesson.title), el('span', lesson.summary), el('span.quiet', count(lesson.stops.length, 'stop'))))),
    el('h2', 'Try it yourself'),
    el('div.cards', {id: 'activities'},
      offer({view: 'exercise'}, 'Find the fault', 'A phone makes one mistake. Point at it, and see which rule it breaks.'),
      offer({draft: 'my-case.yaml'}, 'Write a case', 'Edit a test case beside its ladder, and have it validated as you type.'),
      el('button.card.offer', {id: 'open-file', onclick: () => byID('picker').click()}, el('strong', 'Open your own traffic'),
        el('span', 'Drop a capture or a log on this page, and see what became of each call.')),
      traffic.map((name, i) => offer({traffic: i + 1}, name.split(/[/\\]/).at(-1), 'Its table of calls.'))),
    el('div.finder', el('h2', 'Catalogue'), search),
    found)));
}

// drawCatalogue lists the cases that have every word of a search, by group.
function drawCatalogue(node, cases, search) {
  const words = search.toLowerCase().split(/\s+/);
  const fits = (c) => words.every((word) => joined(' ', c.name, c.text, c.group, groupName(c.group), ...c.tags ?? []).toLowerCase().includes(word));
  const rank = (group = '') => (GROUPS.has(group) ? [...GROUPS.keys()].indexOf(group) : GROUPS.size);
  const groups = [...groupBy(cases.filter(fits), (c) => c.group)].sort(([a], [b]) => rank(a) - rank(b));
  fill(node, groups.length === 0 && el('p.quiet', 'No case fits.'), groups.map(([group, members]) =>
    el('details.card', {open: search.trim() !== '' || !group}, el('summary', el('strong', groupName(group)), el('span.quiet', ` ${members.length}`)),
      members.map((c) => el('a.entry', {href: linkTo({case: c.name})}, el('span.quiet', c.name), el('span', c.text), el('span.quiet', c.tags?.join(' · ')))))));
}
