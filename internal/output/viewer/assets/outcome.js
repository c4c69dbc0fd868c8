// The headline with a run's verdict, and the menu of what can be exported from it.

import {badge, byID, count, el, fill, joined, verdictBadge} from './dom.js';

// reservations are what a reader of the verdict must know too.
function reservations({idle_fault: idle, unjudged = [], waived = []}) {
  const fired = waived.filter((w) => w.fired > 0);
  return [
    idle && badge('warn', `the fault ${idle} changed nothing`),
    unjudged.length > 0 && badge('warn', `not judged: ${unjudged.join(', ')}`),
    fired.length > 0 && badge('warn', `${count(fired.length, 'rule')} waived`, fired.map((w) => w.rule).join(', '))];
}

// saveAs hands the user a file.
export function saveAs(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], {type}));
  el('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// servedFiles and savedFiles say where a run's capture and recordings are.
export const servedFiles = (query) => ({capture: `api/capture?${query}`, recording: (name) => `api/recording/${name}?${query}`});

export function savedFiles(run) {
  const capture = run.capture?.split('/').map(encodeURIComponent).join('/');
  return {capture, recording: (name) => capture.replace(/[^/]*$/, name)};
}

// drawHeadline is for a page that shows no run.
export function drawHeadline(title, ...badges) {
  byID('export-button').hidden = true;
  document.title = joined(' · ', title, 'imsloop');
  fill(byID('outcome'), badges, title && el('h1', title));
}

// drawOutcome takes a run and where its files are.
export function drawOutcome(run, {capture, recording} = {}) {
  byID('export-button').hidden = false;
  document.title = `${run.id} · imsloop`;
  fill(byID('outcome'), run.verdict && verdictBadge(run.verdict), reservations(run), el('h1', el('span.id', run.id), ' ', run.title));
  const name = run.id.replace(/[^\w.-]+/g, '_');
  const close = () => byID('export').hidePopover();
  const save = (id, text, content, type, extension) => el('button', {id, onclick() {
    saveAs(name + extension, content, type);
    close();
  }}, text);
  fill(byID('export'),
    capture && el('a', {id: 'export-capture', href: capture, download: `${name}.pcapng`, onclick: close}, 'Capture for Wireshark'),
    save('export-svg', 'Ladder as SVG', run.svg, 'image/svg+xml', '.svg'),
    save('export-mermaid', 'Ladder as Mermaid', run.mermaid, 'text/plain', '.mmd'),
    recording && run.audio?.map((file) => el('a.audio', {href: recording(file), download: file, onclick: close}, 'Audio ', el('code', file))),
    recording && run.audio && el('p.quiet', 'Browsers cannot play AMR. VLC and ffplay can.'));
}
