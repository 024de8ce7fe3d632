// Talks to the node. Paths are relative, so the page also works under a proxy's prefix.

/** The node has answered, and says no. Any other error means that it could not be reached. */
export class Refusal extends Error {
  constructor(status, { error, position }) {
    super(error);
    Object.assign(this, { status, position });
  }
}

export const explain = fault => fault instanceof Refusal ? fault.message : 'The node does not answer.';

const PATIENCE = 30_000;

/** Raises `answered` whenever the node has, whatever it was asked. */
export const node = new EventTarget();

export async function request(path, query = {}, options = {}) {
  const parameters = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== ''));
  const response = await fetch(`api/${path}?${parameters}`, options);
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  throw body?.error ? new Refusal(response.status, body) : new Error(`HTTP ${response.status}`);
}

/** Gets one answer, or gives up in time. */
export async function ask(path, query, { signal, ...options } = {}) {
  const control = new AbortController();
  const timer = setTimeout(() => control.abort(), PATIENCE);
  signal?.addEventListener('abort', () => control.abort());
  try {
    const response = await request(path, query, { ...options, signal: control.signal });
    const answer = response.status === 204 ? null : await response.json();
    node.dispatchEvent(new Event('answered'));
    return answer;
  } finally {
    clearTimeout(timer);
  }
}

/** Sends a file. fetch cannot tell how far it has got, so it could neither show that nor notice that it has stalled. */
export const upload = (path, query, file, { headers, signal, onProgress }) => new Promise((resolve, reject) => {
  const sending = Object.assign(new XMLHttpRequest(), { responseType: 'json' });
  let timer;
  const expectLife = () => {
    clearTimeout(timer);
    timer = setTimeout(() => sending.abort(), 4 * PATIENCE);
  };
  sending.upload.addEventListener('progress', ({ loaded, total }) => {
    expectLife();
    onProgress(loaded / total);
  });
  sending.addEventListener('loadend', () => {
    clearTimeout(timer);
    const { status, response } = sending;
    const error = response?.error ?? (status === 413 && 'A proxy in front of the node refuses so large a file; tell the sysop.');
    if (status === 200 && response) resolve(response);
    else reject(error ? new Refusal(status, { error }) : new Error(`HTTP ${status}`));
  });
  signal.addEventListener('abort', () => sending.abort());
  sending.open('POST', `api/${path}?${new URLSearchParams(query)}`);
  Object.entries(headers).forEach(header => sending.setRequestHeader(...header));
  sending.send(file);
  expectLife();
});

export const withToken = token => token ? { headers: { 'Dxnode-Token': token } } : {};

// Ages are reckoned by the node's clock, which stamped the spots.
let clockOffset = 0;

export const now = () => Date.now() + clockOffset;

export async function askStatus(token) {
  const status = await ask('status', {}, withToken(token));
  clockOffset = Date.parse(status.time) - Date.now();
  return status;
}
