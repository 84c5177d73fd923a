"use strict";
// Users' names reach the page as text nodes and attribute values only, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const MOST_CHOICES = 300;
const KINDS = { Curriculum: data.curricula, Teacher: data.teachers, Room: data.rooms };
const byId = (id) => document.getElementById(id);
const range = (count) => Array.from({ length: count }, (_, index) => index);
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function toggle(pressed, onclick, ...children) {
  const button = element("button", { type: "button", onclick }, ...children);
  button.setAttribute("aria-pressed", pressed);
  return button;
}

function mark(penalty) {
  const hard = penalty.cost === undefined;
  const properties = { className: hard ? "mark hard" : "mark", title: penalty.text };
  return element("span", properties, hard ? "hard" : `+${penalty.cost}`);
}

function lecturesAndPenalties(kind, index) {
  const courses = new Set(KINDS[kind][index].courses);
  const inRoom = (item) => item.room === index;
  const lectures = data.lectures.filter(kind === "Room" ? inRoom : (l) => courses.has(l.course));
  const belongs = (penalty) => {
    if (penalty.curriculum !== undefined) return kind === "Curriculum" && penalty.curriculum === index;
    if (penalty.teacher !== undefined) return kind === "Teacher" && penalty.teacher === KINDS[kind][index].name;
    if (penalty.course !== undefined && penalty.timeslot === undefined) return courses.has(penalty.course);
    return lectures.some((lecture) => concerns(penalty, lecture));
  };
  return [lectures, data.penalties.filter(belongs)];
}

function concerns(penalty, lecture) {
  const fits = (key) => penalty[key] === undefined || penalty[key] === lecture[key];
  const isOwn = fits("course") || penalty.other === lecture.course;
  const later = (penalty.timeslot ?? lecture.timeslot) - lecture.timeslot;
  return isOwn && fits("room") && fits("day") && later >= 0 && later < lecture.duration;
}

function lectureBox(lecture, penalties) {
  const course = data.courses[lecture.course];
  const groups = kind === "Curriculum" ? [] : course.curricula;
  const shown = groups.length > 4 ? [...groups.slice(0, 3), `${groups.length - 3} more`] : groups;
  const details = [data.rooms[lecture.room]?.name, course.teachers.join(", "), shown.join(", ")];
  const was = lecture.was === "new" ? "New" : `Was ${lecture.was}`;
  const box = element(
    "div",
    { className: lecture.was ? "lecture changed" : "lecture" },
    element("b", {}, course.name),
    ...penalties.map(mark),
    element("small", {}, details.filter(Boolean).join(" · ")),
    ...(lecture.was ? [element("small", { className: "was" }, was)] : []),
  );
  box.style.setProperty("--hue", (lecture.course * 137) % 360);
  return box;
}

function drawWeek(lectures, penalties) {
  const isOfDay = (p) => (p.curriculum ?? p.teacher) !== undefined && p.timeslot === undefined;
  const [ofDays, ofLectures] = [penalties.filter(isOfDay), penalties.filter((p) => !isOfDay(p))];
  const cells = data.times.map(() => data.days.map(() => element("td", {})));
  const marked = new Set(); // a penalty of a whole course goes on its first lecture only
  for (const lecture of lectures.toSorted((a, b) => a.day - b.day || a.timeslot - b.timeslot)) {
    const own = ofLectures.filter((penalty) => concerns(penalty, lecture) && !marked.has(penalty));
    own.filter((penalty) => penalty.timeslot === undefined).forEach((penalty) => marked.add(penalty));
    // A long meeting takes over the cells below it. One that clashes with it joins its cell.
    const cell = cells[lecture.timeslot][lecture.day];
    for (const row of cells.slice(lecture.timeslot, lecture.timeslot + lecture.duration)) {
      if (row[lecture.day] !== cell) cell.rowSpan += 1;
      row[lecture.day] = cell;
    }
    cell.append(lectureBox(lecture, own));
  }
  const starting = (slot) => cells[slot].filter((cell, day) => cell !== cells[slot - 1]?.[day]);
  const dayHeading = (name, day) =>
    element("th", { scope: "col" }, name, ...ofDays.filter((p) => p.day === day).map(mark));
  byId("week").replaceChildren(
    element("tr", {}, element("th", {}, data.isDepartment ? "" : "Timeslot"), ...data.days.map(dayHeading)),
    ...data.times.map((name, slot) => element("tr", {}, element("th", { scope: "row" }, name), ...starting(slot))),
  );
}

let kind = Object.keys(KINDS).find((name) => KINDS[name].length) ?? "Room";
let chosen = 0;

const changeItem = ({ text }) => element("li", {}, text);

function changesOf(index) {
  const courses = new Set(KINDS[kind][index].courses);
  return data.changes.filter((change) => (kind === "Room" ? change.rooms.includes(index) : courses.has(change.course)));
}

function drawChoice() {
  const item = KINDS[kind][chosen];
  const [lectures, penalties] = item ? lecturesAndPenalties(kind, chosen) : [[], []];
  const seats = (item?.seats ?? null) === null ? "" : ` (${item.seats} seats)`;
  const title = item?.name.includes(" ") ? item.name : `${kind} ${item?.name}`;
  byId("heading").textContent = item ? title + seats : "Nothing to show";
  const changes = item ? changesOf(chosen) : [];
  byId("change-heading").textContent = data.tally ? (changes.length ? "Changes" : "No changes here") : "";
  byId("changes").replaceChildren(...changes.map(changeItem));
  drawWeek(lectures, penalties);
  byId("penalty-heading").textContent = penalties.length ? "Penalties" : "No penalties here";
  byId("penalties").replaceChildren(...penalties.map((p) => element("li", {}, mark(p), p.text)));
}

function matches(among) {
  const query = folded(byId("search").value.trim());
  const courses = data.courses.map((course) => folded(course.name).includes(query));
  const items = KINDS[among];
  const named = range(items.length).filter((index) => folded(items[index].name).includes(query));
  const holding = range(items.length).filter((index) => items[index].courses.some((c) => courses[c]));
  return [...new Set([...named, ...holding])];
}

function drawChoices() {
  const found = matches(kind);
  const choice = (index) => {
    const item = KINDS[kind][index];
    const onclick = ({ currentTarget }) => {
      byId("choices").querySelector("[aria-pressed=true]")?.setAttribute("aria-pressed", false);
      currentTarget.setAttribute("aria-pressed", true);
      chosen = index;
      drawChoice();
    };
    const cost = item.cost ? [mark({ cost: item.cost, text: "This curriculum's own penalties" })] : [];
    const count = changesOf(index).length;
    const changed = count ? [element("span", { className: "mark change" }, `${count} changed`)] : [];
    return element("li", {}, toggle(index === chosen, onclick, element("span", {}, item.name), ...changed, ...cost));
  };
  byId("choices").replaceChildren(...found.slice(0, MOST_CHOICES).map(choice));
  const hidden = found.length - MOST_CHOICES;
  byId("more").textContent = hidden > 0 ? `${hidden} more: search to find them` : found.length ? "" : "No match";
}

function show(newKind) {
  kind = newKind;
  const found = matches(kind);
  const changed = byId("search").value ? undefined : found.find((index) => changesOf(index).length);
  chosen = changed ?? found[0] ?? 0;
  const button = (name) => toggle(name === kind, () => show(name), name);
  byId("kinds").replaceChildren(...Object.keys(KINDS).map(button));
  drawChoices();
  drawChoice();
}

document.title = byId("title").textContent = data.name;
byId("verdict").textContent = data.verdict;
byId("verdict").classList.toggle("hard", !data.feasible);
byId("breakdown").append(
  ...data.breakdown.map(([rule, amount]) => element("li", {}, `${rule} `, element("b", {}, amount))),
);
byId("all-changes").hidden = !data.tally;
byId("all-changes").append(element("summary", {}, data.tally), element("ul", {}, ...data.changes.map(changeItem)));
byId("search").oninput = () => {
  const kindsWithMatches = [kind, ...Object.keys(KINDS)].filter((name) => matches(name).length);
  show(kindsWithMatches[0] ?? kind);
};
byId("print").onclick = () => window.print();
show(kind);
