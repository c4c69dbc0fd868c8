// The list of faults, with those that change the chosen case first.

import {request} from './api.js';
import {el, fill, groupBy, option} from './dom.js';

// faultOptions groups the faults by topic, after those that are known to apply.
export function faultOptions(faults, applying) {
  const group = (label, some) => some.length > 0 && el('optgroup', {label}, some.map((f) => option(f.name, f.name, f.text)));
  const among = (names = []) => faults.filter((f) => names.includes(f.name));
  const [steps, preamble] = [among(applying?.steps), among(applying?.preamble)];
  const rest = groupBy(faults.filter((f) => !steps.includes(f) && !preamble.includes(f)), (f) => f.group);
  return [option('', 'none'), group('Apply to this case', steps), group('Strike in its preamble', preamble),
    [...rest].map(([topic, some]) => group(applying ? `Change nothing here: ${topic}` : topic, some))];
}

let sortedFor;

// sortFaults asks the server which faults apply to a run, and puts them first. A failure leaves the list as it is.
export async function sortFaults(list, faults, query, signal) {
  if (query === sortedFor) return;
  const refill = (applying) => {
    const {value} = list;
    fill(list, faultOptions(faults, applying)).value = value;
  };
  sortedFor = undefined;
  refill();
  const applying = await request(`faults?${query}`, signal).catch(() => undefined);
  if (!applying) return;
  sortedFor = query;
  refill(applying);
}
