// The user's own traffic: a file's calls, or the runs of an SS, which are drawn again as they grow.

import {request} from './api.js';
import {callsView, ending, runBadge} from './calls.js';
import {choose, currentChoice, linkTo} from './choice.js';
import {badge, byID, el, keepingFocus} from './dom.js';
import {flowView} from './flow.js';
import {drawOutcome, servedFiles} from './outcome.js';

const POLL_MS = 300;

// trafficView shows the table, or the call that a choice names. Of a running SS it shows the latest run unless told otherwise.
export async function trafficView(key, choice, signal) {
  const followsRuns = key === 'live' && choice.get('view') !== 'calls';
  let shown = {};

  async function draw(table) {
    const number = Number(choice.get('call') ?? (followsRuns ? table.calls.at(-1)?.number ?? 0 : 0));
    if (!choice.has('call') && !number) return callsView(table, key);
    const query = new URLSearchParams({traffic: key, call: choice.get('call') ?? number});
    const run = await request(`run?${query}`, signal);
    const stage = [number, run.entries.length, run.findings.length, run.verdict, run.media.length].join();
    if (stage === shown.stage) return shown.view?.redrawMedia(run);
    shown.life?.abort();
    const life = new AbortController();
    // A run in progress stays at its last row until the user picks another.
    const at = currentChoice().get('at') ?? (run.verdict ? undefined : run.entries.length - 1);
    const banner = el('nav.crumbs', el('a', {id: 'all-calls', href: linkTo({traffic: key, view: 'calls'})}, `← All of ${table.name}`),
      !run.verdict && [runBadge(), el('button.link', {id: 'follow', onclick: () => choose({at: ''})}, 'Go to the latest')],
      el('span', ending(table.calls.find((call) => call.number === number)?.overview)));
    drawOutcome(run, run.verdict ? servedFiles(query) : undefined);
    keepingFocus(() => { shown = {stage, life, view: flowView(run, {signal: AbortSignal.any([signal, life.signal]), banner, at})}; });
  }

  async function follow(table) {
    while (table.running) {
      await new Promise((resolve) => { setTimeout(resolve, POLL_MS); });
      const {version} = table;
      table = await request(`calls?traffic=${key}`, signal);
      if (table.version !== version) await draw(table);
    }
  }

  const table = await request(`calls?${new URLSearchParams({traffic: key})}`, signal);
  await draw(table);
  // What is on the screen stays there when the SS has gone.
  follow(table).catch((error) => signal.aborted || byID('outcome').append(badge('warn', error.message)));
}
