// All rooms on one day, to see which are free.
import { boxesOf, element, meetingsOf } from "./grid.js";

export function roomsTable(term, rooms, meetings, day) {
  const today = meetings.filter((meeting) => meeting.day === day);
  const heading = (text) => element("th", { scope: "col" }, text);
  return element(
    "table",
    { className: "rooms" },
    element("thead", {}, element("tr", {}, heading("Room"), ...term.times.map(heading))),
    element("tbody", {}, ...rooms.map((room) => roomRow(term, room, meetingsOf(room, today), day))),
  );
}

function roomRow(term, room, meetings, day) {
  const row = element("tr", {}, element("th", { scope: "row" }, room.label, element("small", {}, room.note)));
  const boxes = boxesOf(meetings);
  for (let slot = 0; slot < term.times.length; slot += row.lastChild.colSpan) {
    const box = boxes.find((each) => each.timeslot === slot);
    const state = room.closed.includes(day * term.times.length + slot) ? "closed" : "free";
    const cell = box ? takenCell(term, box) : element("td", { className: state }, element("span", {}, state));
    cell.dataset.time = term.times[slot];
    row.append(cell);
  }
  return row;
}

function takenCell(term, box) {
  const lines = box.meetings.map((meeting) => {
    const { label, weeks } = term.courses[meeting.course];
    const when = [meeting.duration < box.duration && meeting.time, weeks].filter(Boolean).join(", ");
    return element("div", {}, label, when && element("i", {}, ` (${when})`));
  });
  return element("td", { className: "taken", colSpan: box.duration }, ...lines);
}
