// A meeting that is picked up: every place is shaded, one is aimed at, and it is dropped there.
import { byId, element, placed } from "./grid.js";
import { showOffers } from "./offers.js";
import { cardOf, panes, reveal } from "./panes.js";
import { select, selected, startOf } from "./selection.js";
import { ask, change, on, state } from "./server.js";
import { costAfter, fill, list, signed, toast } from "./widgets.js";

const SIGNS = { better: "▼", same: "=", worse: "▲", impossible: "✕" };
const REASONS_DELAY = 120; // milliseconds, so that places that are only passed over are not asked about
let held = null;
let reasonsTimer;

export const isHolding = () => held !== null;
const roomOf = (pane) => (pane.owner.kind === "room" ? pane.owner.index : null);
const layerOf = (pane) => [...pane.node.querySelectorAll(".place")];

export function pickUp(meeting, pane) {
  if (state.search) return toast("A search is running. Stop it to move meetings.");
  putBack();
  select(meeting);
  if (!pane) reveal(panes[0], meeting, true);
  if (pane !== panes[1]) reveal(panes[1], meeting);
  held = { meeting, home: pane ?? panes[0], aim: null, shades: new Map(), reasons: new Map() };
  document.body.classList.add("holding");
  for (const each of panes) shade(each);
  return undefined;
}

export function putBack() {
  held = null;
  clearTimeout(reasonsTimer);
  byId("tip").hidden = true;
  document.body.classList.remove("holding");
  for (const node of document.querySelectorAll(".place, .target")) node.remove();
}

/** In a room's week the places are in that room. Elsewhere each has the best room for it. */
function shadesFor(pane, question = "places") {
  const room = roomOf(pane);
  const key = `${question} ${room}`;
  if (!held.shades.has(key)) held.shades.set(key, ask(question, { meeting: held.meeting.number, room }));
  return held.shades.get(key);
}

async function shade(pane) {
  const grid = pane.node.querySelector(".week");
  if (!held || !grid) return;
  const { days, times } = state.term;
  const hold = held;
  const { meeting } = hold;
  const nodes = days.flatMap((_, day) =>
    times.map((__, slot) => placed(element("div", { className: "place", "data-start": day * times.length + slot }), day, slot)),
  );
  grid.append(...nodes);
  const shades = await shadesFor(pane);
  shades?.forEach(({ kind, change: by, room }, start) => {
    const isHere = start === startOf(meeting) && (roomOf(pane) === null || room === meeting.room);
    const figure = kind !== "impossible" && by ? ` ${signed(by)}` : "";
    nodes[start].classList.add(isHere ? "here" : kind);
    nodes[start].append(element("span", {}, isHere ? "now" : SIGNS[kind] + figure));
  });
  if (held !== hold) return;
  for (const start of (await shadesFor(pane, "swaps")) ?? []) {
    if (nodes[start].matches(".impossible")) {
      nodes[start].classList.add("swap");
      nodes[start].firstChild.textContent = "⇄";
      if (held === hold && hold.aim?.pane === pane && hold.aim.start === start) explain(hold, hold.aim);
    }
  }
}

export function aimAt(pane, start) {
  if (held.aim?.pane === pane && held.aim?.start === start) return;
  held.aim = pane ? { pane, start } : null;
  clearTimeout(reasonsTimer);
  byId("tip").hidden = true;
  document.querySelector(".target")?.remove();
  if (!pane) return;
  const count = state.term.times.length;
  const slot = start % count;
  const target = placed(element("div", { className: "target" }), Math.floor(start / count), slot, Math.min(held.meeting.duration, count - slot));
  pane.node.querySelector(".week").append(target);
  reasonsTimer = setTimeout(() => explain(held, held.aim), REASONS_DELAY);
}

/** By the keyboard. Without steps, it aims at where the meeting is. */
export function aimBy(days = 0, slots = 0, isOtherPane = false) {
  const { pane, start } = held.aim ?? { pane: held.home, start: Math.max(0, startOf(held.meeting)) };
  const count = state.term.times.length;
  const within = (number, size) => Math.max(0, Math.min(size - 1, number));
  const next = within(Math.floor(start / count) + days, state.term.days.length) * count + within((start % count) + slots, count);
  aimAt(isOtherPane ? panes.find((each) => each !== pane) : pane, next);
  layerOf(held.aim.pane)[next].scrollIntoView({ block: "nearest", inline: "nearest" });
}

async function explain(hold, aim) {
  const own = (await shadesFor(aim.pane))?.[aim.start];
  if (!own || held !== hold) return;
  const key = `${aim.start} ${own.room}`;
  if (!hold.reasons.has(key)) hold.reasons.set(key, ask("reasons", { meeting: hold.meeting.number, start: aim.start, room: own.room }));
  const reasons = await hold.reasons.get(key);
  if (!reasons || held !== hold || hold.aim !== aim) return;
  const tip = byId("tip");
  const isSwap = layerOf(aim.pane)[aim.start].matches(".swap");
  const isPossible = own.kind !== "impossible";
  fill(
    tip,
    element("b", {}, reasons.place),
    element("p", { className: isSwap ? "swap" : own.kind }, isPossible ? costAfter(reasons.cost, state.week.cost) : isSwap ? "Possible if one other meeting moves" : "Impossible"),
    list(reasons.broken, "broken"),
    isPossible && list(reasons.added, "added"),
    isPossible && list(reasons.mended.map((text) => `Mends: ${text}`), "mended"),
  );
  tip.hidden = false;
  const { left, right, top } = document.querySelector(".target").getBoundingClientRect();
  const fitsRight = right + 8 + tip.offsetWidth < innerWidth;
  tip.style.left = `${fitsRight ? right + 8 : left - 8 - tip.offsetWidth}px`;
  tip.style.top = `${Math.max(8, Math.min(top, innerHeight - tip.offsetHeight - 8))}px`;
}

export async function drop() {
  const { meeting, aim, home } = held;
  const shades = aim && shadesFor(aim.pane);
  putBack();
  const own = aim && (await shades)?.[aim.start];
  if (!own || (aim.start === startOf(meeting) && (roomOf(aim.pane) === null || own.room === meeting.room))) return;
  const take = async (moves) => {
    if (await move(meeting, moves)) (cardOf(selected(), aim.pane) ?? cardOf(selected(), home))?.focus();
  };
  const wanted = { meeting: meeting.number, start: aim.start, room: own.room };
  if (own.kind === "impossible") await showOffers(meeting, wanted, roomOf(aim.pane), take);
  else await take([wanted]);
}

/** The first of the moves is that of `meeting`, which stays selected. */
export async function move(meeting, moves) {
  const before = state.week.cost;
  if (!(await change("move", { moves }))) return false;
  select(meeting, moves[0].start);
  const now = selected();
  const place = now.isParked ? "in the tray" : [`on ${state.term.days[now.day]} ${now.time}`, now.place].filter(Boolean).join(", ");
  toast(`${state.term.courses[now.course].label} is now ${place}. ${costAfter(state.week.cost, before)}`);
  return true;
}

export function park(meeting) {
  putBack();
  if (!meeting.isParked) move(meeting, [{ meeting: meeting.number, start: -1 }]);
}

export const pin = (meeting) => meeting.isParked || change("pin", { meetings: [{ meeting: meeting.number }], isPinned: !meeting.isPinned });

on("change", putBack);
for (const pane of panes) pane.node.addEventListener("drawn", () => shade(pane));
