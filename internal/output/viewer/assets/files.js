// Files that the user drops on the page, or picks.

import {request} from './api.js';
import {linkTo, visit} from './choice.js';
import {byID} from './dom.js';
import {keepDraft} from './editor.js';

// textOf reads UTF-8, or the UTF-16 that some editors on Windows save.
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return new TextDecoder({0xff: 'utf-16le', 0xfe: 'utf-16be'}[bytes[0]] ?? 'utf-8').decode(bytes);
}

// acceptFiles opens a file that is dropped anywhere, or chosen with the page's picker.
export function acceptFiles({catalogue, max_upload: limit}, showError) {
  async function open(file) {
    if (!file) return;
    try {
      if (!catalogue) throw new Error('This page cannot read a file. Start imsloop serve, and drop it on that page.');
      if (/\.ya?ml$/i.test(file.name)) {
        keepDraft(file.name, await textOf(file));
        visit(linkTo({draft: file.name}));
        return;
      }
      if (file.size > limit) throw new Error(`${file.name} is larger than the limit of ${limit / 2 ** 20} MiB for the page. Name it when you start imsloop serve.`);
      byID('view').setAttribute('aria-busy', 'true');
      visit(linkTo({traffic: await request(`upload?${new URLSearchParams({name: file.name})}`, undefined, file)}));
    } catch (error) {
      showError(error);
    }
  }
  const hover = (over) => document.body.classList.toggle('dropping', over);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    hover(true);
  });
  addEventListener('dragleave', () => hover(false));
  addEventListener('drop', (event) => {
    hover(false);
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    open(event.dataTransfer.files[0]);
  });
  const picker = byID('picker');
  picker.addEventListener('change', () => open(picker.files[0]).then(() => { picker.value = ''; }));
}
