// Talks to the node. Paths are relative, so the page also works under a proxy's prefix.

/** The node has answered, and says no. Any other error means that it could not be reached. */
export class Refusal extends Error {
  constructor(status, { error, position }) {
    super(error);
    Object.assign(this, { status, position });
  }
}

export const explain = fault => fault instanceof Refusal ? fault.message : 'The node does not answer.';

export async function request(path, query = {}, options = {}) {
  const parameters = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== ''));
  const response = await fetch(`api/${path}?${parameters}`, { signal: AbortSignal.timeout(30_000), ...options });
  if (response.ok) return response;
  const body = await response.json().catch(() => null);
  throw body?.error ? new Refusal(response.status, body) : new Error(`HTTP ${response.status}`);
}

export const ask = async (...what) => (await request(...what)).json();

// Ages are reckoned by the node's clock, which stamped the spots.
let clockOffset = 0;

export const now = () => Date.now() + clockOffset;

export async function askStatus(token) {
  const status = await ask('status', {}, token ? { headers: { 'Dxnode-Token': token } } : {});
  clockOffset = Date.parse(status.time) - Date.now();
  return status;
}
