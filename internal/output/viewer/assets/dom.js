// Building blocks. Strings become text nodes and never markup.

const SVG_TAGS = ['svg', 'path', 'circle', 'text'];

// el('div.row.wide', {title: 'x', onclick: f, style: {'--from': 1}}, ...children); the attributes may be left out.
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split('.');
  const node = SVG_TAGS.includes(tag) ? document.createElementNS('http://www.w3.org/2000/svg', tag) : document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  const attributes = children[0]?.constructor === Object ? children.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (value === undefined || value === false) continue;
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (name === 'style') Object.entries(value).forEach(([key, v]) => node.style.setProperty(key, v));
    else node.setAttribute(name, value === true ? '' : value);
  }
  return fill(node, children);
}

// fill replaces the children of a node. Lists are flattened; false, null and undefined are dropped.
export function fill(node, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) fragment.append(child);
  }
  node.replaceChildren(fragment);
  return node;
}

export const byID = (id) => document.getElementById(id);
export const count = (n, noun) => `${n} ${noun}${n === 1 ? '' : 's'}`;
export const joined = (separator, ...parts) => parts.filter(Boolean).join(separator);
export const place = (at) => at.file && joined(':', at.file, at.line);

export function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

// Each tone has a sign as well as a colour.
export const SIGNS = {pass: '✓', fail: '✕', warn: '!', idle: '–'};
const TONE_NAMES = {pass: 'passed', fail: 'failed', warn: 'warning', idle: 'not judged'};
export const toneOf = (verdict) => ({pass: 'pass', fail: 'fail'})[verdict] ?? 'warn';
export const sign = (tone, name = TONE_NAMES[tone]) => el(`span.sign.${tone}`, {role: 'img', 'aria-label': name}, SIGNS[tone]);
export const badge = (tone, text, title) => el(`span.badge.${tone}`, {title}, el('span', {'aria-hidden': 'true'}, SIGNS[tone]), text);
export const verdictBadge = (verdict) => badge(toneOf(verdict), verdict.toUpperCase());

export function dropdown(id, options, value, onchange) {
  const node = el('select', {id, onchange: () => onchange(node.value)}, options);
  node.value = value;
  return node;
}

export const option = (value, text = value, title) => el('option', {value, title}, text);
export const labelled = (text, control) => el('label.field', el('span', text), control);

// tabButtons makes a button for each [key, text].
export function tabButtons(prefix, tabs, current, choose) {
  return tabs.map(([key, text]) =>
    el('button', {id: `${prefix}-${key}`, 'aria-pressed': String(key === current), onclick: () => choose(key)}, text));
}

// keepingFocus redraws, and gives the focus back to the control that has the same ID afterwards.
export function keepingFocus(redraw) {
  const id = document.activeElement?.id;
  redraw();
  if (id && document.activeElement?.id !== id) byID(id)?.focus({preventScroll: true});
}

// onEnter lets the keyboard reach and work a node that is no control.
export function onEnter(node, action) {
  node.tabIndex = 0;
  node.addEventListener('keydown', (event) => event.key === 'Enter' && action());
  return node;
}

// reveal scrolls a pane, and nothing around it, until a node is in sight.
export function reveal(node, centred) {
  const pane = node?.closest('.scroll');
  if (!pane) return;
  const inner = node.getBoundingClientRect();
  const outer = pane.getBoundingClientRect();
  const clearOfHeading = 4 * Number.parseFloat(getComputedStyle(pane).fontSize);
  const margin = Math.max(clearOfHeading, centred ? (outer.height - inner.height) / 2 : 0);
  const toTop = inner.top - outer.top - margin;
  pane.scrollTop += Math.min(toTop, Math.max(0, inner.bottom - outer.bottom + margin));
}

// callTag names the call of a row or a lane, in a run that has several.
export const callTag = (name) => name && el('span.call', {title: `call ${name}`}, name);
