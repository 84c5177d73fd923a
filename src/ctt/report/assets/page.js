// The page shows one week at a time. Its address says which: #teacher=Rossi, or #day=Monday.
import { KINDS, byId, element, folded, meetingsOf, weekGrid } from "./grid.js";
import { layOut, sheet } from "./printing.js";
import { roomsTable } from "./rooms.js";

export const data = JSON.parse(byId("data").textContent);
export const additions = { toChoice: () => null, toWeek: () => ({}) }; // a later script may set these

const MOST_CHOICES = 300;
const days = data.days.map((name, index) => ({ kind: "day", index, name, label: name, heading: `Rooms on ${name}`, note: "" }));
const views = { ...data.owners, day: data.owners.room.length ? days : [] };
const kinds = Object.keys(views).filter((kind) => views[kind].length);
let chosen;
let isPrintingAll = false;

function changesOf(view) {
  if (view.kind === "day") return [];
  if (view.kind === "room") return data.changes.filter((change) => change.rooms.includes(view.index));
  return data.changes.filter(({ course }) => view.courses.includes(course) || view.partCourses.includes(course));
}

/** Those whose label has the words searched for, and then those with such a course. */
function matches(kind) {
  const query = folded(byId("search").value.trim());
  if (!query) return views[kind];
  const named = views[kind].filter((view) => folded(view.label).includes(query));
  if (kind === "day") return named;
  const found = data.courses.map((course) => folded(course.label).includes(query));
  const meetings = data.meetings.filter((meeting) => found[meeting.course]);
  return [...new Set([...named, ...views[kind].filter((owner) => meetingsOf(owner, meetings).length)])];
}

function content(view, hooks) {
  if (view.kind === "day") return roomsTable(data, data.owners.room, data.meetings, view.index);
  return weekGrid(data, view, meetingsOf(view, data.meetings), hooks);
}

const changeList = (changes) => element("ul", {}, ...changes.map(({ text }) => element("li", {}, text)));

function drawWeek() {
  const isWeek = chosen.kind !== "day";
  const { below = [], ...hooks } = isWeek ? additions.toWeek(chosen, meetingsOf(chosen, data.meetings)) : {};
  const changes = changesOf(chosen);
  if (changes.length) below.unshift(element("h3", {}, "Changes"), changeList(changes));
  document.title = `${chosen.heading} · ${data.title}`;
  byId("heading").replaceChildren(chosen.heading, chosen.note && element("small", {}, ` (${chosen.note})`));
  byId("week").replaceChildren(content(chosen, hooks));
  byId("below").replaceChildren(...below);
}

function toggle(isPressed, onclick, ...children) {
  return element("button", { type: "button", onclick, "aria-pressed": isPressed }, ...children);
}

function drawChoices() {
  const found = matches(chosen.kind);
  const shown = found.slice(0, MOST_CHOICES);
  if (found.indexOf(chosen) >= MOST_CHOICES) shown.unshift(chosen);
  const choice = (view) => {
    const count = changesOf(view).length;
    const changed = count > 0 && element("span", { className: "count" }, `${count} changed`);
    const label = element("span", {}, view.label);
    return element("li", {}, toggle(view === chosen, () => choose(view), label, changed, additions.toChoice(view)));
  };
  const kindButton = (kind) => toggle(kind === chosen.kind, () => choose(firstOf(kind)), KINDS[kind] ?? "Free rooms");
  const focused = document.activeElement.closest("#kinds, #choices");
  byId("kinds").replaceChildren(...kinds.map(kindButton));
  byId("choices").replaceChildren(...shown.map(choice));
  focused?.querySelector("[aria-pressed=true]")?.focus();
  byId("menu").replaceChildren(...found.map((view) => element("option", { selected: view === chosen }, view.label)));
  byId("menu").onchange = ({ target }) => choose(found[target.selectedIndex]);
  const hidden = found.length - shown.length;
  byId("more").textContent = hidden > 0 ? `${hidden} more: search to find them` : found.length ? "" : "No match";
  byId("print-all").textContent = `Print all ${found.length}`;
  byId("print-all").hidden = found.length < 2;
}

export function draw() {
  if (!chosen) return;
  drawChoices();
  drawWeek();
}

function firstOf(kind) {
  const found = matches(kind);
  const changed = byId("search").value ? undefined : found.find((view) => changesOf(view).length);
  return changed ?? found[0] ?? views[kind][0];
}

function choose(view) {
  chosen = view;
  byId("unknown").hidden = true;
  draw();
  location.replace(`#${view.kind}=${encodeURIComponent(view.name)}`);
}

function followAddress() {
  const [kind, name] = [...new URLSearchParams(location.hash.slice(1))][0] ?? [];
  const among = kinds.includes(kind) ? views[kind] : [];
  const view = among.find((each) => each.name === name) ?? among.find((each) => each.label === name);
  if (chosen && chosen.kind === kind && chosen.name === name) return;
  byId("unknown").hidden = !name || Boolean(view);
  byId("unknown").textContent = `This timetable has no week for “${name}”. Choose one from the list.`;
  chosen = view ?? (kinds.length ? firstOf(kinds[0]) : undefined);
  draw();
}

byId("title").textContent = data.title;
byId("date").textContent = data.date;
byId("all-changes").hidden = !data.tally;
byId("all-changes").append(element("summary", {}, data.tally), changeList(data.changes));
byId("search").oninput = () => {
  if (chosen) choose(firstOf([chosen.kind, ...kinds].find((kind) => matches(kind).length) ?? chosen.kind));
};
byId("print").onclick = () => window.print();
byId("print-all").onclick = () => {
  isPrintingAll = true;
  window.print();
};
window.addEventListener("beforeprint", () => {
  const printed = isPrintingAll ? matches(chosen.kind) : [chosen].filter(Boolean);
  layOut(printed.map((view) => sheet(view.heading, view.note, data.caption, content(view))));
});
window.addEventListener("afterprint", () => {
  isPrintingAll = false;
  layOut([]);
});
window.addEventListener("hashchange", followAddress);
followAddress();
