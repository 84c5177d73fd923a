// What the server last said, and the ways to ask it for more.
import { toast } from "./widgets.js";

export const state = { revision: "", termRevision: "", isConnected: true };
const listeners = { change: [], pulse: [] };
let changesUnderWay = 0;
let changesMade = 0;
let queue = Promise.resolve();

/** "change" is a new revision. "pulse" is any answer, such as a search's progress. */
export const on = (event, listener) => listeners[event].push(listener);

function receive(news) {
  const isNew = news.revision !== state.revision;
  const isTermNew = "term" in news;
  Object.assign(state, news);
  if (isNew) for (const listener of listeners.change) listener(isTermNew);
  for (const listener of listeners.pulse) listener();
}

async function post(path, body) {
  let response;
  try {
    response = await fetch(path, { method: "POST", body });
  } catch {
    throw new Error("The editor is not running, so nothing was changed.");
  }
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({ error: `The editor failed (${response.status}). Its terminal may say why.` }));
  throw Object.assign(new Error(error), { status: response.status });
}

export function request(name, fields = {}) {
  const { revision, termRevision } = state;
  return post(`api/${name}`, JSON.stringify({ revision, termRevision, ...fields }));
}

/** Null if the week has changed meanwhile, or the question has failed. */
export async function ask(name, fields) {
  const { revision } = state;
  try {
    const answer = await (await request(name, fields)).json();
    return revision === state.revision ? answer : null;
  } catch (error) {
    if (error.status !== 409) toast(error.message, "error");
    return null;
  }
}

/** Changes go one at a time. Resolves to whether this one was made. */
function enqueue(send) {
  changesUnderWay += 1;
  queue = queue.then(async () => {
    try {
      receive(await (await send()).json());
      return true;
    } catch (error) {
      toast(error.message, "error");
      return false;
    } finally {
      changesUnderWay -= 1;
      changesMade += 1;
    }
  });
  return queue;
}

/** It names the revision that the user saw, so it cannot overwrite another tab's work. */
export function change(name, fields = {}) {
  const seen = name === "undo" || name === "redo" ? {} : { revision: state.revision };
  return enqueue(() => request(name, { ...seen, ...fields }));
}

export function upload(file, isNewVersion) {
  const query = new URLSearchParams({ name: file.name, version: isNewVersion ? "new" : "" });
  return enqueue(() => post(`upload?${query}`, file));
}

export async function follow() {
  const before = changesMade;
  let news = null;
  try {
    news = await (await request("state")).json();
  } catch {
    // The banner says so, and the next round tries again.
  }
  setTimeout(follow, state.search || (news && !news.isReady && news.revision !== "none") ? 250 : 700);
  if (!news) receive({ revision: state.revision, isConnected: false });
  else if (!changesUnderWay && before === changesMade) receive({ ...news, isConnected: true });
}
