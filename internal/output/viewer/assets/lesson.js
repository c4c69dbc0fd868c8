// A lesson: the call flow at one stop, under the text that explains it.

import {request} from './api.js';
import {linkTo} from './choice.js';
import {el, keepingFocus} from './dom.js';
import {flowView} from './flow.js';

// prose sets what stands between backticks as code.
const prose = (text) => text.split('`').map((part, i) => (i % 2 ? el('code', part) : part));

// lessonView draws the chosen stop, and returns its run with the query that makes it.
export async function lessonView(lessons, choice, signal) {
  const lesson = lessons.find(({name}) => name === choice.get('lesson'));
  const number = Number(choice.get('stop') ?? 1);
  const {run, entry, lines} = await request(`stop?${new URLSearchParams({lesson: choice.get('lesson'), stop: number})}`, signal);
  const stop = lesson.stops[number - 1];
  const toStop = (n) => linkTo({lesson: lesson.name, stop: n});
  const following = lessons[lessons.indexOf(lesson) + 1];
  const back = number > 1 && toStop(number - 1);
  const [onward, onwardText] = number < lesson.stops.length ? [toStop(number + 1), 'Next →']
    : following ? [linkTo({lesson: following.name}), 'Next lesson →'] : [linkTo({view: 'start'}), 'Finish'];
  const goTo = (link) => () => { if (link) location.hash = link; };

  const banner = el('section.card.banner', {id: 'lesson', 'aria-label': 'Lesson', 'aria-live': 'polite'},
    el('div', el('h2.title', el('span.number', `${lesson.title}, ${number} of ${lesson.stops.length}`), stop.title), el('p', prose(stop.text))),
    el('nav', {'aria-label': 'Stops'},
      el('div.dots', lesson.stops.map((s, i) => el('a', {href: toStop(i + 1), title: s.title, 'aria-label': s.title, 'aria-current': i + 1 === number && 'step'}))),
      el('div.buttons', el('button', {id: 'previous-stop', disabled: !back, onclick: goTo(back)}, '← Back'),
        el('button.primary', {id: 'next-stop', onclick: goTo(onward)}, onwardText)),
      el('a.quiet', {id: 'explore', href: `#${stop.run}&at=${entry}`}, 'Explore this run')));
  keepingFocus(() => flowView(run, {signal, banner, at: entry, spotlight: {entry, lines, tab: stop.tab ?? 'message', pane: stop.pane},
    keys: {ArrowRight: goTo(onward), PageDown: goTo(onward), ArrowLeft: goTo(back), PageUp: goTo(back)}}));
  return {run, query: stop.run};
}
