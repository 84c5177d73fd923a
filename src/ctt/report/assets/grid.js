// One week as a grid, for the page and the editor. `term` and meetings come from page_data.py.
// Users' names reach the page as text nodes and attribute values only, never as markup.

export const KINDS = { curriculum: "Curricula", teacher: "Teachers", room: "Rooms" };

/** So that no line starts with the number of "Room 12". */
const unbroken = (text) => text.replace(/(?<=\p{L}) (?=\d{1,3}\b)/gu, "\u00a0");

export const byId = (id) => document.getElementById(id);
export const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Properties with a hyphen become attributes. Children that are false or null are left out. */
export function element(tag, properties, ...children) {
  const node = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-")) node.setAttribute(key, value);
    else node[key] = value;
  }
  node.append(...children.filter((child) => child || child === 0));
  return node;
}

export function meetingsOf(owner, meetings) {
  if (owner.kind === "room") return meetings.filter((meeting) => meeting.room === owner.index);
  const courses = new Set([...owner.courses, ...owner.partCourses]);
  return meetings.filter((meeting) => courses.has(meeting.course));
}

/** Meetings that overlap share a box: alternate weeks, electives, subgroups or a clash. */
export function boxesOf(meetings) {
  const boxes = [];
  for (const meeting of meetings.toSorted((a, b) => a.day - b.day || a.timeslot - b.timeslot)) {
    const { day, timeslot, duration } = meeting;
    const last = boxes.at(-1);
    if (last?.day === day && timeslot < last.timeslot + last.duration) {
      last.duration = Math.max(last.duration, timeslot + duration - last.timeslot);
      last.meetings.push(meeting);
    } else {
      boxes.push({ day, timeslot, duration, meetings: [meeting] });
    }
  }
  return boxes;
}

/** A meeting as the week of `owner` shows it, which is without the owner's own name. */
export function card(term, meeting, owner) {
  const course = term.courses[meeting.course];
  const teachers = course.teachers.filter((label) => owner?.kind !== "teacher" || label !== owner.label);
  const more = teachers.length - term.teachersShown;
  const isForAll = owner?.kind === "curriculum" && !owner.partCourses.includes(meeting.course);
  const details = {
    time: meeting.time,
    weeks: course.weeks,
    where: owner?.kind === "room" ? "" : meeting.place,
    teachers: teachers.slice(0, term.teachersShown).join(", ") + (more > 0 ? ` and ${more} more` : ""),
    groups: isForAll ? "" : course.groups,
  };
  const spans = Object.entries(details).map(([className, text]) => text && element("span", { className, dir: "auto" }, unbroken(text)));
  const node = element(
    "div",
    { className: meeting.was ? "lecture changed" : "lecture" },
    element("b", { dir: "auto" }, course.label),
    element("small", { className: "details" }, ...spans),
    meeting.was && element("small", { className: "was" }, meeting.was),
  );
  node.style.setProperty("--tint", course.tint);
  return node;
}

/** Put a node on a day and some timeslots. -1 is the row or column of headings. */
export function placed(node, day, timeslot, duration = 1) {
  node.style.gridArea = `${timeslot + 2} / ${day + 2} / span ${duration} / span 1`;
  return node;
}

/**
 * Each day's heading comes before its boxes, so the same nodes read as a list by day.
 * `onCard(node, meeting)` and `onDay(node, day)` may add to what is drawn.
 */
export function weekGrid(term, owner, meetings, { onCard, onDay } = {}) {
  const grid = element("div", { className: "week" });
  grid.style.setProperty("--days", term.days.length);
  grid.style.setProperty("--timeslots", term.times.length);
  const closed = new Set(owner.closed);
  const boxes = boxesOf(meetings);
  grid.append(...term.times.map((name, slot) => placed(element("div", { className: "hour", "aria-hidden": true }, name), -1, slot)));
  term.days.forEach((name, day) => {
    const today = boxes.filter((box) => box.day === day);
    const heading = element("h3", { className: today.length ? "day" : "day free" }, name);
    onDay?.(heading, day);
    grid.append(placed(heading, day, -1));
    term.times.forEach((_, slot) => {
      const className = closed.has(day * term.times.length + slot) ? "cell closed" : "cell";
      grid.append(placed(element("div", { className }), day, slot));
    });
    for (const box of today) {
      const cards = box.meetings.map((meeting) => {
        const node = card(term, meeting, owner);
        node.classList.toggle("fills-box", meeting.duration === box.duration);
        onCard?.(node, meeting);
        return node;
      });
      grid.append(placed(element("div", { className: "box" }, ...cards), day, box.timeslot, box.duration));
    }
  });
  return grid;
}
