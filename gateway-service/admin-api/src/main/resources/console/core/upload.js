// Sends one file. A large one goes in parts, a few at once, and a part that fails is sent again by itself.
import { putBytes, route, send } from './api.js';

const PART_BYTES = 16 * 2 ** 20;
const MAX_PARTS = 10_000;
const PARTS_AT_ONCE = 3;
const ATTEMPTS = 5;

/** Fails with status 412 if the key exists and `replace` is not set. */
export function upload({ bucket, key, file, replace, signal, onProgress }) {
  const query = { key, content_type: file.type, replace: replace || null };
  return file.size <= PART_BYTES
    ? persist(() => putBytes(route`/buckets/${bucket}/object`, query, file, signal, onProgress))
    : inParts(bucket, query, file, signal, onProgress);
}

async function inParts(bucket, query, file, cancelled, onProgress) {
  const { key, replace } = query;
  const { upload_id: id } = await send('POST', route`/buckets/${bucket}/uploads`, null, query);
  const path = route`/buckets/${bucket}/uploads/${id}`;
  const partBytes = Math.max(PART_BYTES, Math.ceil(file.size / MAX_PARTS));
  const sent = new Array(Math.ceil(file.size / partBytes)).fill(0);
  const failed = new AbortController();
  const signal = AbortSignal.any([cancelled, failed.signal]);
  const waiting = sent.keys();

  async function sendParts() {
    for (const index of waiting) {
      const part = file.slice(index * partBytes, (index + 1) * partBytes);
      await persist(() => putBytes(`${path}/${index + 1}`, { key }, part, signal, (loaded) => {
        sent[index] = loaded;
        onProgress(sent.reduce((total, each) => total + each));
      }));
    }
  }

  try {
    await Promise.all(Array.from({ length: PARTS_AT_ONCE }, sendParts));
    signal.throwIfAborted();
    return await persist(() => send('POST', path, { size: file.size }, { key, replace }));
  } catch (error) {
    failed.abort();
    // If this fails too, the parts stay as an unfinished upload, which S3 lists.
    await send('DELETE', path, null, { key }).catch(() => {});
    throw error;
  }
}

async function persist(attempt) {
  for (let made = 1; ; made++) {
    try {
      return await attempt();
    } catch (error) {
      if (made === ATTEMPTS || ![0, 502, 503, 504].includes(error.status)) throw error;
      await new Promise((resume) => setTimeout(resume, 250 * 2 ** made));
    }
  }
}
