// Questions to the server. Each drawing asks for what it shows, on a channel of its own.
// A new question on a channel cancels the last, so a late answer never replaces a newer one.

import { redraw } from "./dom.js";
import { model } from "./model.js";

const channels = new Map();
const inUse = new Set();

/** Resolve to `{data}` or `{error}`. Without a body, the route is read. */
export async function fetched(route, body, signal) {
  const headers = { "Content-Type": "application/json" };
  const text = JSON.stringify({ fingerprint: model.fingerprint, ...body });
  const how = body ? { method: "POST", headers, body: text } : {};
  try {
    const response = await fetch(`api/page/${route}`, { ...how, signal });
    const data = await response.json();
    if (response.status === 409) dispatchEvent(new Event("outdated"));
    return response.ok ? { data } : { error: { ...data, code: response.status } };
  } catch {
    return { error: { error: "the server does not answer", fix: "check that it is running" } };
  }
}

/** Return `{data, error, isFresh}`. While it is not fresh, `data` is the channel's last answer. */
export function ask(name, route, body) {
  const question = JSON.stringify(body);
  const last = channels.get(name);
  inUse.add(name);
  if (last?.question === question) return last;
  last?.control.abort();
  const channel = { question, data: last?.data, isFresh: false, control: new AbortController() };
  channels.set(name, channel);
  fetched(route, body, channel.control.signal).then(({ data, error }) => {
    if (channels.get(name) !== channel) return;
    Object.assign(channel, { data, error, isFresh: true });
    redraw();
  });
  return channel;
}

/** End a drawing: cancel what it no longer asked for, and tell whether any answer is due. */
export function settle() {
  for (const [name, channel] of channels) {
    if (!inUse.has(name)) {
      channel.control.abort();
      channels.delete(name);
    }
  }
  inUse.clear();
  return [...channels.values()].some((channel) => !channel.isFresh);
}

export function forgetAnswers() {
  for (const channel of channels.values()) channel.control.abort();
  channels.clear();
}

export function askAgain() {
  for (const [name, channel] of channels) if (channel.error) channels.delete(name);
  redraw();
}
