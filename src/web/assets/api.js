// Talks to the server.

/**
 * @typedef {object} Problem
 * @property {string} message
 * @property {string | null} [remedy]
 * @property {string | null} [place]
 * @property {string | null} [quotation]
 * @property {number | null} [line] In the scenario's text.
 */

export class Refusal extends Error {
  /** @param {Problem} problem @param {number} [status] 0 if the server did not answer. */
  constructor(problem, status = 0) {
    super(problem.message);
    this.problem = problem;
    this.status = status;
  }
}

const BUSY = 503;
const TRIES_WHILE_BUSY = 5;

/** @param {unknown} failure @returns {Problem} */
export function problemOf(failure) {
  return failure instanceof Refusal ? failure.problem : { message: String(failure) };
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resume) => setTimeout(resume, milliseconds));
}

/** @param {string} method @param {string} path @param {object} [body] */
export async function send(method, path, body) {
  const content =
    body === undefined || body instanceof Blob
      ? { body }
      : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  for (let tries = 1; ; tries += 1) {
    const response = await fetch(path, {
      method,
      keepalive: method === "DELETE",
      ...content,
    }).catch(() => {
      const remedy = "check that `ringfence serve` is still running. Your edits are kept";
      throw new Refusal({ message: "the server does not answer", remedy });
    });
    if (response.ok) return response;
    const { error } = await response.json().catch(() => ({}));
    if (response.status !== BUSY || tries === TRIES_WHILE_BUSY) {
      throw new Refusal(
        error ?? { message: `the server answered ${response.status}` },
        response.status,
      );
    }
    await pause(300 * tries);
  }
}

/** @param {string} path */
export async function get(path) {
  return (await send("GET", path)).json();
}

/** @param {string} path @param {object} body */
export async function post(path, body) {
  return (await send("POST", path, body)).json();
}
