// Beside the weeks: the selected meeting, the tray, what is imperfect and what has changed.
import { KINDS, byId, card, element, meetingsOf } from "./grid.js";
import { aimBy, isHolding, move, park, pickUp, pin } from "./moving.js";
import { showOffers } from "./offers.js";
import { cardOf, enliven, panes, reveal, show } from "./panes.js";
import { concerns, mark, penaltiesOf } from "./penalties.js";
import { ownersOf, placedMeetings, select, selected, startOf } from "./selection.js";
import { ask, state } from "./server.js";
import { repair } from "./solving.js";
import { button, counted, fill, keepingFocus, signed } from "./widgets.js";

const MOST_ITEMS = 200;
const OWNERS_SHOWN = 6;
let openList = "imperfect";
let isListLocal = false;

function roomMenu(meeting) {
  const menu = element("select", { id: "room", "data-key": "room" }, element("option", {}, meeting.place || "No room"));
  const labels = new Map(state.term.owners.room.map((owner) => [owner.index, [owner.label, owner.note].filter(Boolean).join(", ")]));
  const label = ({ room, kind, change }) => {
    const effect = kind === "impossible" ? "✕ impossible" : change ? signed(change) : "the same";
    return `${labels.get(room) ?? "No room"}${room === meeting.room ? "" : `: ${effect}`}`;
  };
  ask("rooms", { meeting: meeting.number }).then((rooms) => {
    if (!rooms) return;
    fill(menu, ...rooms.map((each) => element("option", { selected: each.room === meeting.room }, label(each))));
    menu.onchange = () => {
      const { room, kind } = rooms[menu.selectedIndex];
      const wanted = { meeting: meeting.number, start: startOf(meeting), room };
      menu.selectedIndex = rooms.findIndex((each) => each.room === meeting.room);
      if (kind === "impossible") showOffers(meeting, wanted, room, (moves) => move(meeting, moves));
      else move(meeting, [wanted]);
    };
  });
  return element("label", { className: "room" }, "Room", menu);
}

export function drawSelected() {
  const meeting = selected();
  for (const node of document.querySelectorAll("[data-meeting]")) node.classList.toggle("selected", Number(node.dataset.meeting) === meeting?.number);
  if (!meeting) {
    const help = placedMeetings().length ? "Drag a meeting to see where it may go. Click one to pin it, park it or change its room." : "Press Solve, or drag meetings out of the tray.";
    return fill(byId("selected"), element("p", { className: "quiet" }, help));
  }
  const course = state.term.courses[meeting.course];
  const when = meeting.isParked ? `In the tray · ${counted(meeting.duration, "timeslot")}` : `${state.term.days[meeting.day]} ${meeting.time}`;
  const owners = Object.keys(KINDS).flatMap((kind) => ownersOf(meeting, kind).slice(0, OWNERS_SHOWN));
  const chip = (owner) => button(owner.label, () => show(panes[1], owner), { className: "chip", title: "Show this week on the right" });
  const lift = () => {
    pickUp(meeting, panes.find((pane) => cardOf(meeting, pane)));
    if (isHolding()) aimBy();
  };
  const action = (label, key, onclick) => button(label, onclick, { "data-key": key, title: `Key: ${key}`, disabled: meeting.isParked && key !== "Enter" });
  return keepingFocus(byId("selected"), () =>
    fill(
      byId("selected"),
      element("h2", { dir: "auto" }, course.label),
      element("p", {}, [when, course.weeks].filter(Boolean).join(" · ")),
      element("div", { className: "chips" }, ...owners.map(chip)),
      !meeting.isParked && state.term.owners.room.length > 0 && roomMenu(meeting),
      element(
        "div",
        { className: "buttons" },
        action("Move", "Enter", lift),
        action(meeting.isPinned ? "Unpin" : "Pin", "P", () => pin(meeting)),
        action("Park", "Delete", () => park(meeting)),
      ),
    ),
  );
}

function drawTray() {
  const parked = state.week.meetings.filter((meeting) => meeting.isParked);
  const cards = parked.slice(0, MOST_ITEMS).map((meeting) => enliven(card(state.term, { ...meeting, time: counted(meeting.duration, "timeslot") }), meeting));
  const more = parked.length > cards.length && element("p", { className: "quiet" }, `and ${parked.length - cards.length} more`);
  fill(
    byId("tray"),
    element("h2", {}, "Tray", parked.length ? element("span", { className: "count" }, parked.length) : element("small", {}, "Drop a meeting here to park it")),
    parked.length > 0 && element("div", { className: "parked" }, ...cards, more),
    parked.length > 0 && placedMeetings().length > 0 && button("Place them with the fewest moves", repair, { className: "link" }),
  );
}

/** The week in which a penalty or a change shows, and the meeting that it is about. */
function placeOf(item) {
  const { curriculum, teacher, room } = state.term.owners;
  const person = curriculum.find((each) => each.index === item.curriculum) ?? teacher.find((each) => each.name === item.teacher);
  const owner = person ?? (item.course === undefined ? room.find((each) => each.index === item.room) : undefined);
  const meetings = owner ? meetingsOf(owner, placedMeetings()) : placedMeetings();
  const meeting = meetings.find((each) => concerns(item, each)) ?? state.week.meetings.find((each) => each.course === item.course);
  return { owner, meeting };
}

function goTo(item) {
  const { owner, meeting } = placeOf(item);
  show(panes[0], owner);
  if (!meeting) return;
  reveal(panes[0], meeting, true);
  reveal(panes[1], meeting);
  select(meeting);
  cardOf(meeting, panes[0])?.focus();
}

function listItems() {
  const { penalties, changes, tally } = state.week;
  if (openList === "changes") return [changes, tally ? "Nothing has changed since the last handout." : "Once you hand the week out, what changes is listed here."];
  if (!placedMeetings().length) return [[], "Once there is a week, what is imperfect in it is listed here."];
  if (!isListLocal) return [penalties, "Nothing is imperfect."];
  const own = (pane) => (pane.owner ? penaltiesOf(pane.owner, meetingsOf(pane.owner, placedMeetings()), penalties) : []);
  return [[...new Set(panes.flatMap(own))], "Nothing is imperfect in these two weeks."];
}

export function drawLists() {
  const redraw = (act) => () => {
    act();
    drawLists();
  };
  const tab = (name, label, count) => button(`${label} ${count}`, redraw(() => (openList = name)), { "aria-pressed": name === openList, "data-key": name });
  const isImperfect = openList === "imperfect";
  const [items, ifNone] = listItems();
  const entry = (item) => element("li", {}, element("button", { type: "button", onclick: () => goTo(item) }, isImperfect && mark(item), element("span", {}, item.text.replace(" -> ", " → "))));
  const more = items.length > MOST_ITEMS && element("li", { className: "quiet" }, isImperfect ? "and more that cost no more than these" : "and more");
  const local = element("input", { type: "checkbox", checked: isListLocal, "data-key": "local", onchange: redraw(() => (isListLocal = local.checked)) });
  const scrolled = byId("lists").querySelector("ul")?.scrollTop;
  keepingFocus(byId("lists"), () =>
    fill(
      byId("lists"),
      element("div", { className: "segments" }, tab("imperfect", "Imperfect", state.week.imperfections), tab("changes", "Changed", state.week.changes.length)),
      isImperfect && state.week.imperfections > 0 && element("label", { className: "check quiet" }, local, "Only in these two weeks"),
      items.length ? element("ul", {}, ...items.slice(0, MOST_ITEMS).map(entry), more) : element("p", { className: "quiet" }, ifNone),
    ),
  );
  byId("lists").querySelector("ul")?.scrollTo(0, scrolled);
}

export function drawSidebar() {
  drawTray();
  drawSelected();
  drawLists();
}

for (const pane of panes) pane.node.addEventListener("drawn", () => isListLocal && drawLists());
