// The queue of uploads, in a corner. It goes on while the operator looks at other pages.
import { fill, h } from '../core/dom.js';
import { bytes } from '../core/format.js';
import { upload } from '../core/upload.js';
import { iconButton, meter } from './widgets.js';

const EXISTS = 412;
const LINGER_MS = 4000;

const tray = h('section.tray', { 'aria-label': 'Uploads' });
let queue = Promise.resolve();
let unfinished = 0;

addEventListener('beforeunload', (event) => unfinished && event.preventDefault());

/** The job is { bucket, key, file }. */
export function enqueue(job, onStored) {
  const row = h('div');
  const cancel = new AbortController();
  const bar = meter(0, job.key);
  const status = h('small', 'Waiting');
  const dismiss = iconButton('close', `Cancel or dismiss ${job.file.name}`, () => {
    cancel.abort();
    row.remove();
  });
  const show = (...rest) => fill(row, h('strong', job.file.name), dismiss, rest);

  function onProgress(sent) {
    bar.value = sent / (job.file.size || 1);
    status.textContent = sent < job.file.size ? `${bytes(sent)} of ${bytes(job.file.size)}` : 'Spreading over the providers';
  }

  function offerAgain(error) {
    const exists = error.status === EXISTS;
    const onclick = () => {
      row.remove();
      enqueue({ ...job, replace: job.replace || exists }, onStored);
    };
    show(h('small.bad', { role: 'alert' }, exists ? 'An object of this name exists.' : error.message),
      h('button.small', { onclick }, exists ? 'Replace it' : 'Try again'));
  }

  async function run() {
    try {
      cancel.signal.throwIfAborted();
      await upload({ ...job, signal: cancel.signal, onProgress });
      show(h('small.good', { role: 'status' }, `Stored, ${bytes(job.file.size)}`));
      setTimeout(() => row.remove(), LINGER_MS);
      onStored();
    } catch (error) {
      offerAgain(error);
    } finally {
      unfinished--;
    }
  }

  tray.append(show(bar, status));
  if (!tray.isConnected) document.body.append(tray);
  unfinished++;
  queue = queue.then(run);
}
