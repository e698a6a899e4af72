// Line icons on a grid of 20.
import { svg } from '../core/dom.js';

const ring = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const PATHS = {
  overview: 'M2 10h4l2-6 4 12 2-6h4',
  buckets: 'M3 5c0-3 14-3 14 0s-14 3-14 0l2 11c1 2 9 2 10 0l2-11',
  blobs: 'M10 2l7 4v8l-7 4-7-4V6zM3 6l7 4 7-4M10 10v8',
  providers: 'M3 3h14v6H3zM3 11h14v6H3zM6 6h1M6 14h1',
  repair: 'M8 3h4v5h5v4h-5v5H8v-5H3V8h5z',
  audits: 'M10 2l7 3v5c0 4-3 7-7 8-4-1-7-4-7-8V5zM7 10l2 2 4-4',
  channels: 'M3 6h14l-3-3M17 14H3l3 3',
  users: `${ring(10, 6, 3)}M3.5 17c1-6 12-6 13 0`,
  tokens: `${ring(6, 14, 3)}M8.2 11.8L16 4M13 7l3 3`,
  workers: 'M16 8a6.3 6.3 0 0 0-12 0M4 12a6.3 6.3 0 0 0 12 0M17 4v4h-4M3 16v-4h4',
  changes: `${ring(10, 10, 7.5)}M10 6v4l3 2`,
  theme: `${ring(10, 10, 7)}M10 3v14M10 7l3-3M10 11l6-5M10 15l7-6`,
  exit: 'M8 3H4v14h4M8 10h9l-3-3M17 10l-3 3',
  menu: 'M3 5h14M3 10h14M3 15h14',
  close: 'M5 5l10 10M15 5L5 15',
  folder: 'M2 4h6l2 2h8v10H2z',
  file: 'M5 2h6l4 4v12H5zM11 2v4h4',
  good: `${ring(10, 10, 8)}M6.5 10l2.5 2.5 4.5-5`,
  warn: 'M10 2.5L18.5 17h-17zM10 8v4M10 14.5v0',
  bad: `${ring(10, 10, 8)}M10 6v5M10 14v0`,
};

export const icon = (name) => svg('svg.icon', { viewBox: '0 0 20 20', 'aria-hidden': 'true' }, svg('path', { d: PATHS[name] }));
