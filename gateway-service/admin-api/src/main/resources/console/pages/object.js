// One object: its contents if a browser can show them safely, its facts, and the blobs that hold it.
import { ApiError, get, route, send, session } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { bytes, moment } from '../core/format.js';
import { go, link } from '../core/links.js';
import { live } from '../core/live.js';
import { ask, choice, reveal } from '../parts/dialogs.js';
import { action, card, empty, facts, page } from '../parts/widgets.js';
import { trailTo } from './bucket.js';

const TEXT_BYTES = 64 * 1024;
const LIFETIMES = [[3600, 'An hour'], [86_400, 'A day'], [604_800, 'A week']];

export function objectPage({ bucket = '', key = '' }) {
  const folder = key.slice(0, key.lastIndexOf('/') + 1);
  const name = key.slice(folder.length) || key;
  const path = route`/buckets/${bucket}/object`;
  const download = h('a.button', { download: name, hidden: true }, 'Download');

  async function open(object) {
    const { url } = await send('POST', `${path}/tickets`, null, { key });
    Object.assign(download, { href: url, hidden: false });
    const kind = object.shown_as?.split('/')[0];
    return ['video', 'audio', 'image'].includes(kind) ? { kind, url } : { text: object.size ? await textOf(url) : '' };
  }

  const render = (object) => h('div.split',
    card({}, session.read_only
      ? empty('Contents are hidden', 'A read-only token sees names and sizes, but not what objects hold.')
      : live(() => open(object), (opened) => preview(opened, object))),
    details(object));
  const actions = [
    action('Delete', () => remove(path, bucket, key, folder), 'danger'),
    download,
    action('Share', () => share(path, key), 'primary'),
  ];
  return page({ title: name, trail: trailTo(bucket, folder), actions }, live(() => get(path, { key }), render));
}

function preview({ kind, url, text }, object) {
  const frame = h('div.preview');
  const onerror = () => fill(frame, empty('This cannot be shown', 'The browser may lack its format, or the read failed. Try downloading it.'));
  if (kind === 'image') return fill(frame, h('img', { src: url, alt: object.key, onerror }));
  if (kind) return fill(frame, h(kind, { src: url, controls: true, preload: 'metadata', playsinline: true, onerror }));
  if (text === null) return empty('No preview', 'This is not text, an image, sound or video. Download it to open it.');
  if (text === '') return empty('This object is empty', 'It holds no bytes.');
  return [h('pre', { tabindex: 0 }, text), object.size > TEXT_BYTES && h('small', `The first ${bytes(TEXT_BYTES)} of ${bytes(object.size)}.`)];
}

/** The start of the object, or null if it is not UTF-8 text. */
async function textOf(url) {
  const response = await fetch(url, { headers: { Range: `bytes=0-${TEXT_BYTES - 1}` } });
  if (!response.ok) throw new ApiError(response.status, await response.json().catch(() => null));
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(await response.arrayBuffer(), { stream: true });
    return text.includes('\0') ? null : text;
  } catch {
    return null;
  }
}

function details(object) {
  const more = object.blob_count - object.blobs.length;
  return h('div.stack',
    card({ title: 'Details' }, facts({
      Size: bytes(object.size),
      Type: object.content_type ?? 'None given',
      Modified: moment(object.modified_at),
      ETag: h('code', object.etag),
    })),
    card({ title: 'Where it is kept' },
      object.blobs.length
        ? h('div.chips', object.blobs.map((id) => h('a.button.small', { href: link('blob', { id }) }, `Blob ${id}`)), more > 0 && h('small', `and ${more} more`))
        : h('p.muted', object.size ? 'In the gateway’s database, until it is packed into a blob with other small objects.' : 'In the gateway’s database.')));
}

function share(path, key) {
  ask({
    title: 'Share a link',
    about: 'Anyone with the link can read this object from the S3 port, and the gateway pays for their reads.',
    fields: choice('Valid for', 'seconds', LIFETIMES, 86_400),
    confirm: 'Create link',
    submit: async ({ seconds }) => {
      const shared = await send('POST', `${path}/shares`, { seconds: Number(seconds) }, { key });
      reveal('The link is ready', `It works until ${moment(shared.expires_at)}, or until the access key ${shared.access_key_id} is deleted.`, { Link: shared.url });
    },
  });
}

function remove(path, bucket, key, folder) {
  ask({
    title: 'Delete this object?',
    about: `Unless the bucket keeps versions, ${key} is gone for good.`,
    confirm: 'Delete',
    danger: true,
    submit: async () => {
      await send('DELETE', path, null, { key });
      go('bucket', { name: bucket, prefix: folder });
    },
  });
}
