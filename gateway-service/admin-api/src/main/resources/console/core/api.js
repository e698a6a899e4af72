// Calls the admin API. The token lives in this tab's session storage. A cookie would also be sent to the S3 port, and
// with requests from other sites.
import { queryOf } from './links.js';

const ROOT = '/admin/v1';
const READ_LIMIT_MS = 20_000;
const UNREACHABLE = 'The gateway does not answer. Check that it is running, and your connection to it.';

/** Who is signed in: the answer of /session. */
export const session = {};

export class ApiError extends Error {
  /** The status is 0 if there was no answer. */
  constructor(status, body) {
    const reason = body?.error ?? (status ? `The gateway, or a proxy before it, answered ${status}.` : UNREACHABLE);
    super(reason[0].toUpperCase() + reason.slice(1) + (reason.endsWith('.') ? '' : '.'));
    this.status = status;
  }
}

/** route`/users/${id}` escapes its values. */
export const route = (parts, ...values) => String.raw(parts, ...values.map(encodeURIComponent));

export const get = async (path, query) => (await call('GET', ROOT + path + queryOf(query))).body;

export const send = async (method, path, body, query) => (await call(method, ROOT + path + queryOf(query), body)).body;

/** Up to so many pages of a list, and whether there are more. */
export async function list(path, query, pages = Infinity) {
  const items = [];
  let next = ROOT + path + queryOf(query);
  for (let taken = 0; next && taken < pages; taken++) {
    const { body, headers } = await call('GET', next);
    items.push(...body);
    next = headers.get('Link')?.match(/<(.*)>; rel="next"/)?.[1];
  }
  return { items, more: Boolean(next) };
}

/** Sends bytes with XMLHttpRequest, since fetch reports no progress. */
export function putBytes(path, query, bytes, signal, onProgress) {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = () => request.abort();
    request.open('PUT', ROOT + path + queryOf(query));
    request.setRequestHeader('Authorization', bearer());
    request.responseType = 'json';
    request.upload.onprogress = (event) => onProgress(event.loaded);
    request.onloadend = () => {
      signal.removeEventListener('abort', abort);
      if (request.status === 200) resolve(request.response);
      else reject(signal.aborted ? signal.reason : new ApiError(request.status, request.response));
    };
    signal.addEventListener('abort', abort);
    request.send(bytes);
  });
}

export async function signIn(token) {
  if (!/^[ -~]+$/.test(token)) throw new ApiError(401, { error: 'a token has only ASCII characters' });
  sessionStorage.setItem('token', token);
  await resume();
}

/** Whether this tab is already signed in. */
export async function resume() {
  if (!sessionStorage.getItem('token')) return false;
  try {
    Object.assign(session, await get('/session'));
    return true;
  } catch (error) {
    if (error.status === 401) sessionStorage.removeItem('token');
    throw error;
  }
}

export function signOut() {
  sessionStorage.removeItem('token');
  location.reload();
}

const bearer = () => `Bearer ${sessionStorage.getItem('token')}`;

async function call(method, url, json) {
  const response = await fetch(url, {
    method,
    headers: { Authorization: bearer(), ...(json && { 'Content-Type': 'application/json' }) },
    body: json && JSON.stringify(json),
    signal: method === 'GET' ? AbortSignal.timeout(READ_LIMIT_MS) : null,
  }).catch(() => {
    throw new ApiError(0);
  });
  // The token was revoked. Starting again leads to the sign-in form, which says so.
  if (response.status === 401 && session.name) location.reload();
  const body = await response.json().catch(() => null);
  if (!response.ok || body === null) throw new ApiError(response.ok ? 0 : response.status, body);
  return { body, headers: response.headers };
}
