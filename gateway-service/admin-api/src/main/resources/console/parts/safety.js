// Whether the data is safe, in words and as a picture of the worst blob's chunks.
import { h } from '../core/dom.js';
import { plural } from '../core/format.js';

export const CHUNKS = 16;
export const NEEDED = 10;
const FEW_SPARES = 2;

/** Judges the answers of /repair and /providers. */
export function verdict({ degraded_blobs: degraded, least_spare_chunks: spare, unreachable_providers: silent }, providers) {
  if (!providers.length) {
    return { tone: 'warn', title: 'No provider is known', text: 'None has joined yet, or the catalog is empty. Check that its indexer is running.' };
  }
  if (spare < 0) {
    return { tone: 'bad', title: 'Some data cannot be read', text: `A blob has fewer than ${NEEDED} chunks within reach. Bring providers back before anything else.` };
  }
  const margin = spare === 0 ? 'The worst has no chunk to spare.' : `The worst can still lose ${plural(spare, 'more chunk')}.`;
  if (degraded) {
    const text = `${plural(degraded, 'blob is', 'blobs are')} short of chunks. ${margin}`;
    return spare <= FEW_SPARES ? { tone: 'bad', title: 'Data is at risk', text } : { tone: 'warn', title: 'Safe, but needs repair', text };
  }
  if (silent) {
    return { tone: 'warn', title: 'Safe, with providers down', text: `${plural(silent, 'provider does', 'providers do')} not answer.` };
  }
  return { tone: 'good', title: 'Your data is safe', text: `Every blob has all ${CHUNKS} chunks, and any ${NEEDED} rebuild it.` };
}

export function chunkStrip(held) {
  const cell = (_, index) => h(`i.${index >= held ? 'missing' : index < NEEDED ? 'needed' : 'spare'}`);
  return h('div.strip', { role: 'img', 'aria-label': `${held} of ${CHUNKS} chunks` },
    Array.from({ length: CHUNKS }, cell),
    h('small', `${NEEDED} needed`),
    h('small', `${Math.max(0, held - NEEDED)} spare`));
}
