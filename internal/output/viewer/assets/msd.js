// An MSD: its fields beside their bits, and a drawing of where the vehicle is and where it is heading.

import {el, joined} from './dom.js';

export function msdPane({msd, vehicle}) {
  return el('div.msd',
    el('table.fields', msd.map((f, i) => el('tr', {'data-line': i + 1},
      el('th', {scope: 'row'}, f.name), el('td', f.value), el('td.bits', f.bits?.replace(/^(\d{8})(\d{8})(\d{8})(\d{8})$/, '$1 $2 $3 $4'))))),
    vehicle && el('div.drawings', globe(vehicle), compass(vehicle)));
}

const drawing = (caption, ...shapes) => el('figure', el('svg', {viewBox: '-50 -50 100 100', role: 'img', 'aria-label': caption}, shapes), el('figcaption.quiet', caption));
const radians = (degrees) => degrees * Math.PI / 180;
const range = (from, to, step) => Array.from({length: (to - from) / step + 1}, (_, i) => from + i * step);

// globe is the hemisphere around the vehicle, with the equator and the prime meridian drawn stronger.
function globe({position}) {
  if (!position) return drawing('position unknown', el('circle.dial', {r: 46}));
  const [tilt, turn] = [radians(position[1] / 3), position[0] * 0.8];
  const project = (east, north) => {
    const [lon, lat] = [radians(east - turn), radians(north)];
    const facing = Math.sin(tilt) * Math.sin(lat) + Math.cos(tilt) * Math.cos(lat) * Math.cos(lon) >= 0;
    return [46 * Math.cos(lat) * Math.sin(lon), -46 * (Math.cos(tilt) * Math.sin(lat) - Math.sin(tilt) * Math.cos(lat) * Math.cos(lon)), facing];
  };
  const line = (points, strong) => el(`path.${strong ? 'prime' : 'grid'}`,
    {d: points.map(([x, y, facing], i) => `${facing && points[i - 1]?.[2] ? 'L' : 'M'}${x.toFixed(1)} ${y.toFixed(1)}`).join('')});
  const [cx, cy] = project(...position);
  const degrees = (value, signs) => `${Math.abs(value).toFixed(2)}° ${signs[value < 0 ? 1 : 0]}`;
  return drawing(`${degrees(position[1], 'NS')}, ${degrees(position[0], 'EW')}`, el('circle.dial', {r: 46}),
    range(-60, 60, 30).map((north) => line(range(-180, 180, 5).map((east) => project(east, north)), north === 0)),
    range(-150, 180, 30).map((east) => line(range(-90, 90, 5).map((north) => project(east, north)), east === 0)),
    el('circle.vehicle', {cx, cy, r: 4}));
}

// compass has the vehicle at its centre, and behind it the places where it last was.
function compass({heading, trail = []}) {
  const reach = Math.max(0, ...trail.map((point) => Math.hypot(...point)));
  const points = reach > 0 ? trail.map(([east, north]) => [32 * east / reach, -32 * north / reach]) : [];
  return drawing(joined(', ', heading === undefined ? 'heading unknown' : `heading ${heading}°`, reach > 0 && `last ${Math.round(reach)} m`),
    el('circle.dial', {r: 46}),
    [['N', 0, -38], ['E', 39, 0], ['S', 0, 39], ['W', -38, 0]].map(([name, x, y]) => el('text', {x, y}, name)),
    el('path.trail', {d: `M0 0${points.map((point) => `L${point.join(' ')}`).join('')}`}),
    points.map(([cx, cy]) => el('circle.earlier', {cx, cy, r: 2.5})),
    heading === undefined ? el('circle.vehicle', {r: 4}) : el('path.vehicle', {d: 'M0 -17L9 8L0 3L-9 8Z', transform: `rotate(${heading})`}));
}
