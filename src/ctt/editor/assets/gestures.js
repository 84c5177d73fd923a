// What the pointer and the keyboard do in the week.
import { byId } from "./grid.js";
import { aimAt, aimBy, drop, isHolding, park, pickUp, pin, putBack } from "./moving.js";
import { paneOf, panes, reveal } from "./panes.js";
import { select, selected, startOf } from "./selection.js";
import { change, state } from "./server.js";

const DRAG_DISTANCE = 5; // pixels, below which a press is a click
const EDGE = 30; // pixels from a week's top or bottom, within which a drag scrolls it
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
let press = null;

const meetingAt = (node) => state.week?.meetings[node.closest?.("[data-meeting]")?.dataset.meeting];

function choose(meeting, pane) {
  select(meeting);
  if (!pane) reveal(panes[0], meeting, true);
  if (pane !== panes[1]) reveal(panes[1], meeting);
}

function aimAtPointer({ clientX, clientY }) {
  const under = document.elementFromPoint(clientX, clientY);
  const place = under?.closest(".place");
  // A long meeting that is taken by its lower part stays put until the pointer has left that place.
  if (press && place !== press.origin) press.origin = null;
  aimAt(place ? paneOf(place) : null, press?.origin ? startOf(press.meeting) : Number(place?.dataset.start));
  return under;
}

function startDrag() {
  const { meeting, node } = press;
  const { width } = node.getBoundingClientRect();
  pickUp(meeting, paneOf(node));
  press.origin = document.elementFromPoint(press.x, press.y)?.closest(".place");
  press.ghost = node.cloneNode(true);
  press.ghost.className = "lecture ghost";
  press.ghost.style.width = `${width}px`;
  delete press.ghost.dataset.meeting;
  if (isHolding()) document.body.append(press.ghost);
}

function endPress() {
  press?.ghost?.remove();
  press = null;
}

document.addEventListener("pointerdown", (event) => {
  const meeting = meetingAt(event.target);
  if (meeting && event.button === 0 && !isHolding()) {
    press = { meeting, node: event.target.closest("[data-meeting]"), x: event.clientX, y: event.clientY };
  }
});

document.addEventListener("pointermove", (event) => {
  if (press && !press.ghost && Math.hypot(event.clientX - press.x, event.clientY - press.y) > DRAG_DISTANCE) startDrag();
  if (!isHolding()) return;
  const body = aimAtPointer(event)?.closest(".pane-body");
  if (!press?.ghost) return;
  press.ghost.style.translate = `calc(${event.clientX}px - 50%) ${event.clientY + 6}px`;
  const { top, bottom } = body?.getBoundingClientRect() ?? {};
  if (event.clientY > bottom - EDGE) body.scrollBy(0, 10);
  if (event.clientY < top + EDGE) body.scrollBy(0, -10);
});

document.addEventListener("pointerup", (event) => {
  const pressed = press;
  const under = isHolding() && aimAtPointer(event);
  endPress();
  if (isHolding() && event.button === 0) {
    if (under?.closest("#tray")) park(selected());
    else if (pressed || !(under?.closest(".pane-head") || under?.matches(".pane-body"))) drop();
  } else if (pressed && !pressed.ghost) {
    choose(pressed.meeting, paneOf(pressed.node));
  }
});

document.addEventListener("pointercancel", () => {
  endPress();
  putBack();
});

/** The nearest card in a direction, within the same week. */
function neighbour(node, [across, down]) {
  const centre = (each) => {
    const { left, top, width, height } = each.getBoundingClientRect();
    return [left + width / 2, top + height / 2];
  };
  const [x, y] = centre(node);
  const distances = [...node.closest(".week, #tray").querySelectorAll("[data-meeting]")].map((each) => {
    const [otherX, otherY] = centre(each);
    const ahead = (otherX - x) * across + (otherY - y) * down;
    const aside = Math.abs((otherX - x) * down) + Math.abs((otherY - y) * across);
    return [ahead > 2 ? ahead + aside * (down ? 20 : 1) : Infinity, each];
  });
  return distances.filter(([distance]) => distance < Infinity).toSorted((a, b) => a[0] - b[0])[0]?.[1];
}

/** Each of these returns whether the key meant something. */
function keyWhileHolding(key) {
  if (key in ARROWS) aimBy(...ARROWS[key]);
  else if (key === "Tab") aimBy(0, 0, true);
  else if (key === "Enter" || key === " ") drop();
  else if (key === "Escape") {
    endPress();
    putBack();
  } else if (key === "Delete" || key === "Backspace") park(selected());
  else return false;
  return true;
}

function keyOnCard(key, node, meeting) {
  if (key in ARROWS) {
    const next = neighbour(node, ARROWS[key]);
    next?.focus();
    if (next) choose(meetingAt(next), paneOf(next));
  } else if (key === "Enter" || key === " ") {
    pickUp(meeting, paneOf(node));
    if (isHolding()) aimBy();
  } else if (key.toLowerCase() === "p") pin(meeting);
  else if (key.toLowerCase() === "r") {
    select(meeting);
    byId("room")?.focus();
  } else if (key === "Delete" || key === "Backspace") park(meeting);
  else if (key === "Escape") select(null);
  else return false;
  return true;
}

function keyWithControl(event) {
  const key = event.key.toLowerCase();
  const action = key === "y" || (key === "z" && event.shiftKey) ? "redo" : key === "z" && "undo";
  if (action && state[action]) change(action);
  return Boolean(action);
}

document.addEventListener("keydown", (event) => {
  if (byId("week").hidden || byId("dialog").open || event.altKey) return;
  const meeting = meetingAt(event.target);
  let isUsed = false;
  if (event.ctrlKey || event.metaKey) isUsed = keyWithControl(event);
  else if (isHolding()) isUsed = keyWhileHolding(event.key);
  else if (meeting) isUsed = keyOnCard(event.key, event.target, meeting);
  if (isUsed) event.preventDefault();
});
