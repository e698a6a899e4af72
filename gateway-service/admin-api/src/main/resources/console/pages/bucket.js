// One folder of a bucket. Files that are dropped on it, or chosen, are uploaded into it.
import { get, route, send, session } from '../core/api.js';
import { h } from '../core/dom.js';
import { bytes, moment, plural } from '../core/format.js';
import { go, link } from '../core/links.js';
import { ask, field } from '../parts/dialogs.js';
import { icon } from '../parts/icons.js';
import { pagedTable } from '../parts/table.js';
import { enqueue } from '../parts/tray.js';
import { action, card, empty, page } from '../parts/widgets.js';

export function bucketPage({ name = '', prefix = '' }) {
  const folder = prefix.slice(0, prefix.lastIndexOf('/') + 1);
  const trail = trailTo(name, folder);
  const [title] = trail.pop();
  const entry = ({ key, is_folder: isFolder }) => h('a.named',
    { href: isFolder ? link('bucket', { name, prefix: key }) : link('object', { bucket: name, key }) },
    icon(isFolder ? 'folder' : 'file'), key.slice(folder.length) || '(this folder’s marker)');
  const objects = pagedTable({
    path: route`/buckets/${name}/objects`,
    query: { prefix, delimiter: '/' },
    columns: [
      ['Name', entry],
      ['Size', (object) => !object.is_folder && bytes(object.size), 'number'],
      ['Modified', (object) => !object.is_folder && moment(object.modified_at), 'number'],
    ],
    ifEmpty: prefix === folder
      ? empty('Nothing here yet', session.read_only ? 'Objects appear here once they are stored.' : 'Drop files here, or choose Upload.')
      : empty('No match', `No name here starts with “${prefix.slice(folder.length)}”.`),
  });

  const store = (files) => files.forEach((file) => enqueue({ bucket: name, key: folder + file.name, file }, objects.refresh));
  const picker = h('input', { type: 'file', multiple: true, hidden: true, onchange: () => {
    store([...picker.files]);
    picker.value = '';
  } });
  const actions = [
    !folder && action('Delete bucket', () => remove(name), 'danger'),
    action('New folder', () => openFolder(name, folder)),
    action('Upload', () => picker.click(), 'primary'),
  ];
  const listing = card({}, filter(name, folder, prefix.slice(folder.length)), objects, picker);
  if (!session.read_only) acceptDrops(listing, store);
  return page({ title, trail, actions }, listing);
}

/** The links from the list of buckets down to a folder. */
export function trailTo(name, folder) {
  const steps = folder.split('/').slice(0, -1);
  return [
    ['Buckets', link('buckets')],
    [name, link('bucket', { name })],
    ...steps.map((step, at) => [step || '(empty)', link('bucket', { name, prefix: `${steps.slice(0, at + 1).join('/')}/` })]),
  ];
}

function filter(name, folder, start) {
  const input = h('input', { type: 'search', value: start, placeholder: 'Names that start with…', 'aria-label': 'Names that start with' });
  const onsubmit = (event) => {
    event.preventDefault();
    go('bucket', { name, prefix: folder + input.value });
  };
  return h('form.joined.filter', { role: 'search', onsubmit }, input, h('button', 'Find'));
}

function acceptDrops(target, store) {
  target.addEventListener('dragover', (event) => {
    event.preventDefault();
    target.classList.add('dropping');
  });
  target.addEventListener('dragleave', () => target.classList.remove('dropping'));
  target.addEventListener('drop', (event) => {
    event.preventDefault();
    target.classList.remove('dropping');
    const items = [...event.dataTransfer.items].filter((item) => item.kind === 'file');
    items.forEach((item) => (item.webkitGetAsEntry()?.isDirectory ? walk(item.webkitGetAsEntry(), store) : store([item.getAsFile()])));
  });
}

/** Stores a dropped folder's files under their paths within it. A folder is read in batches, until one is empty. */
function walk(entry, store) {
  if (entry.isFile) return entry.file((file) => store([new File([file], entry.fullPath.slice(1), { type: file.type })]));
  const reader = entry.createReader();
  const readBatch = () => reader.readEntries((batch) => {
    batch.forEach((child) => walk(child, store));
    if (batch.length) readBatch();
  });
  readBatch();
}

function openFolder(name, folder) {
  ask({
    title: 'New folder',
    about: 'A folder is only the start of its objects’ names, so it exists once you upload into it.',
    fields: field('Name', 'folder', { required: true }),
    confirm: 'Open',
    submit: (values) => go('bucket', { name, prefix: `${folder}${values.folder.replace(/\/+$/, '')}/` }),
  });
}

function remove(name) {
  const path = route`/buckets/${name}`;
  ask({
    title: `Delete ${name}?`,
    about: 'Only an empty bucket can be deleted. Its settings and unfinished uploads go with it.',
    confirm: 'Delete',
    danger: true,
    submit: async () => {
      await send('DELETE', path).catch(async (error) => {
        if (error.status !== 409) throw error;
        throw new Error(`It still holds ${plural((await get(path)).objects, 'object')}, counting old versions.`);
      });
      go('buckets');
    },
  });
}
