// The H.264 that each party received, decoded by the browser and shown as it stood at a given time.

import {el} from './dom.js';
import {shortName} from './ladder.js';

// A picture counts as frozen when no other has come for this many seconds.
const FROZEN_AFTER = 0.7;

// videoPane returns a screen for each video of a run and a way to set their time, or nothing for a run without video.
export function videoPane(run, signal) {
  if (!run.videos) return undefined;
  if (!globalThis.VideoDecoder) {
    const why = isSecureContext ? 'it has no WebCodecs' : 'it decodes only for a page on localhost or on disk';
    return {node: el('p.screens.quiet', `This browser cannot show the video: ${why}.`), showAt() {}};
  }
  const screens = run.videos.map((video) => screenOf(run, video, signal));
  return {node: el('div.screens', screens.map((s) => s.node)), showAt: (t) => screens.forEach((s) => s.showAt(t))};
}

function screenOf(run, {receiver, frames, cut}, signal) {
  const canvas = el('canvas', {width: 320, height: 240});
  const status = el('span.status');
  const node = el(`figure.screen.side${receiver % 2}`, el('figcaption.way', `${shortName(run, run.parties[receiver])} sees`), canvas, status);
  let trouble;
  let time;
  const decoder = seekingDecoder(frames, run.pictures, signal, (picture) => {
    [canvas.width, canvas.height] = [picture.displayWidth, picture.displayHeight];
    canvas.getContext('2d').drawImage(picture, 0, 0);
  }, (why) => {
    trouble = why;
    showAt(time);
  });

  function showAt(t) {
    time = t;
    const index = frames.findLastIndex((frame) => frame.t <= t);
    const decodable = decoder.seek(index);
    if (!decodable) canvas.getContext('2d').clearRect(0, 0, canvas.width, canvas.height);
    const still = decodable && t - frames[index].t > FROZEN_AFTER;
    const ended = cut && index === frames.length - 1 ? 'the rest is too large for the page' : `frozen since ${frames[index]?.t.toFixed(1)} s`;
    status.textContent = trouble ?? (decodable ? (still ? ended : '') : 'no picture yet');
  }
  return {node, showAt};
}

// seekingDecoder draws the frame last sought, decoding on from the one before if it can and else from an IDR picture.
// It calls report with what keeps it from that, and with nothing once it draws again.
function seekingDecoder(frames, pictures, signal, draw, report) {
  const bytesOf = (frame) => Uint8Array.from(atob(pictures[frame.p]), (c) => c.charCodeAt(0));
  let decoder;
  let start;
  let wanted = -1;
  let failed = false;
  const close = () => decoder?.state === 'configured' && decoder.close();
  const fail = (error) => {
    failed = true;
    queueMicrotask(() => report(error.name === 'NotSupportedError' ? 'this browser cannot decode H.264' : 'damaged; waiting for an IDR picture'));
  };
  signal.addEventListener('abort', close);

  function restart(key) {
    close();
    [start, wanted] = [key, key - 1];
    decoder = new VideoDecoder({error: fail, output(picture) {
      if (picture.timestamp >= wanted - 2 && picture.timestamp <= wanted) draw(picture);
      picture.close();
      if (!failed) return;
      failed = false;
      report();
    }});
    decoder.configure({codec: codecOf(bytesOf(frames[key])), optimizeForLatency: true, hardwareAcceleration: 'prefer-software'});
  }

  // seek reports whether there is a picture to show.
  function seek(index) {
    const key = frames.findLastIndex((frame, i) => frame.k && i <= index);
    if (key < 0 || signal.aborted) {
      close();
      start = undefined;
      return false;
    }
    try {
      if (index < wanted || key !== start) restart(key);
      while (wanted < index && decoder.state === 'configured') {
        wanted++;
        decoder.decode(new EncodedVideoChunk({type: frames[wanted].k ? 'key' : 'delta', timestamp: wanted, data: bytesOf(frames[wanted])}));
      }
    } catch (error) {
      close();
      fail(error);
    }
    return true;
  }
  return {seek};
}

// codecOf names the profile and level that a picture's sequence parameter set gives (RFC 6381 3.3).
function codecOf(bytes) {
  const at = bytes.findIndex((byte, i) => (byte & 0x1f) === 7 && bytes[i - 1] === 1 && bytes[i - 2] === 0 && bytes[i - 3] === 0);
  return `avc1.${at < 0 ? '42e01f' : [...bytes.slice(at + 1, at + 4)].map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}
