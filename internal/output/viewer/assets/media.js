// The media of a run under its ladder: the lanes and the video, which follow one playhead.

import {el} from './dom.js';
import {lanesPane} from './lanes.js';
import {videoPane} from './video.js';

// mediaPane returns nothing for a run without media. pick is called with the entry, the lane and the time of a click.
export function mediaPane(run, pick, signal) {
  const lanes = lanesPane(run, pick);
  if (!lanes) return undefined;
  const video = videoPane(run, signal);
  let animation;
  const stop = () => cancelAnimationFrame(animation);

  function place(from, now) {
    lanes.mark(from, now);
    video?.showAt(now);
  }

  // sweep moves the playhead from one time to another within ms.
  function sweep(from, to, ms) {
    stop();
    const began = performance.now();
    const advance = () => {
      const share = ms > 0 ? Math.min(1, (performance.now() - began) / ms) : 1;
      place(from, from + (to - from) * share);
      if (share < 1 && !signal.aborted) animation = requestAnimationFrame(advance);
    };
    advance();
  }
  return {node: el('section.card.media', {'aria-label': 'Media'}, lanes.node, video?.node), sweep, stop};
}
