// The frame around every page, and the table of pages. A page is a function from the URL's parameters to its content.
import { session, signOut } from './core/api.js';
import { h } from './core/dom.js';
import { link } from './core/links.js';
import { outage } from './core/live.js';
import { toggleTheme } from './core/theme.js';
import { auditsPage } from './pages/audits.js';
import { blobPage, blobsPage } from './pages/blobs.js';
import { bucketPage } from './pages/bucket.js';
import { bucketsPage } from './pages/buckets.js';
import { changesPage } from './pages/changes.js';
import { channelsPage } from './pages/channels.js';
import { objectPage } from './pages/object.js';
import { overviewPage } from './pages/overview.js';
import { providersPage } from './pages/providers.js';
import { repairPage } from './pages/repair.js';
import { tokensPage } from './pages/tokens.js';
import { userPage, usersPage } from './pages/users.js';
import { workersPage } from './pages/workers.js';
import { icon } from './parts/icons.js';
import { empty, iconButton, page } from './parts/widgets.js';

const MENU = {
  '': ['Overview'],
  Data: ['Buckets', 'Blobs'],
  Network: ['Providers', 'Repair', 'Audits', 'Channels'],
  Gateway: ['Users', 'Tokens', 'Workers', 'Changes'],
};

// Each page, and the menu entry that it stands under.
const PAGES = new Map([
  ['overview', [overviewPage, 'Overview']],
  ['buckets', [bucketsPage, 'Buckets']],
  ['bucket', [bucketPage, 'Buckets']],
  ['object', [objectPage, 'Buckets']],
  ['blobs', [blobsPage, 'Blobs']],
  ['blob', [blobPage, 'Blobs']],
  ['providers', [providersPage, 'Providers']],
  ['repair', [repairPage, 'Repair']],
  ['audits', [auditsPage, 'Audits']],
  ['channels', [channelsPage, 'Channels']],
  ['users', [usersPage, 'Users']],
  ['user', [userPage, 'Users']],
  ['tokens', [tokensPage, 'Tokens']],
  ['workers', [workersPage, 'Workers']],
  ['changes', [changesPage, 'Changes']],
]);

export function showShell() {
  const main = h('main', { tabindex: -1 });
  const opener = iconButton('menu', 'Menu', () => setOpen(opener.ariaExpanded !== 'true'));
  const setOpen = (open) => (opener.ariaExpanded = String(open));
  const brand = h('a.brand', { href: link('overview') }, h('img', { src: 'console/logo.svg', alt: '' }), 'Shelby4j');
  const nav = h('nav', { 'aria-label': 'Pages', onclick: () => setOpen(false) }, Object.entries(MENU).map(menuGroup));
  const skip = h('button.skip', { onclick: () => main.focus() }, 'Skip to content');
  document.body.replaceChildren(h('div.shell', skip, h('aside', h('header', brand, opener), nav, account()), main));

  function show() {
    const [, name, query] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/);
    const [render, section] = PAGES.get(name || 'overview') ?? [missingPage, ''];
    for (const entry of nav.querySelectorAll('a')) entry.ariaCurrent = entry.textContent === section ? 'page' : null;
    document.querySelector('dialog')?.close();
    setOpen(false);
    main.replaceChildren(render(Object.fromEntries(new URLSearchParams(query))));
    main.querySelector('header').after(outage);
    document.title = `${main.querySelector('h1').textContent} · Shelby4j`;
  }
  addEventListener('hashchange', () => {
    show();
    main.focus();
    scrollTo(0, 0);
  });
  show();
}

function menuGroup([title, names]) {
  const entry = (name) => h('a', { href: link(name.toLowerCase()) }, icon(name.toLowerCase()), name);
  return h('div', title && h('p', title), names.map(entry));
}

function account() {
  return h('footer',
    h('div', h('strong', session.name), h('small', session.read_only ? 'Can only look' : 'Full access')),
    iconButton('theme', 'Switch between light and dark', toggleTheme),
    iconButton('exit', 'Sign out', () => signOut()));
}

function missingPage() {
  return page({ title: 'Not found' },
    empty('There is no such page', 'The link may be from another release.', h('a', { href: link('overview') }, 'Go to the overview')));
}
