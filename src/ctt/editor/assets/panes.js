// The two weeks side by side.
import { KINDS, element, meetingsOf, weekGrid } from "./grid.js";
import { marking, penaltiesOf } from "./penalties.js";
import { ownersOf, placedMeetings, selected } from "./selection.js";
import { change, state } from "./server.js";
import { button, counted, fill, keepingFocus } from "./widgets.js";

export const panes = [...document.querySelectorAll(".pane")].map((node) => ({ node, owner: null }));
export const paneOf = (node) => panes.find((pane) => pane.node.contains(node));
export const cardOf = (meeting, pane) => pane.node.querySelector(`.lecture[data-meeting="${meeting.number}"]`);
const MEMORY = "weeks on show";

/** After a new reading or a reload, each pane shows the same owner if there still is one. */
export function resetPanes() {
  const { owners } = state.term;
  const remembered = JSON.parse(sessionStorage.getItem(MEMORY)) ?? [];
  const kinds = Object.keys(KINDS).filter((kind) => owners[kind].length);
  panes.forEach((pane, side) => {
    const [kind, name] = remembered[side] ?? [];
    const usual = owners[kinds[side] ?? kinds[0]] ?? [];
    const hasWeek = (owner) => owner.kind === "room" || meetingsOf(owner, state.week.meetings).length;
    pane.owner = owners[kind]?.find((owner) => owner.name === name) ?? usual.find(hasWeek) ?? usual[0];
    drawHead(pane);
  });
}

export function show(pane, owner) {
  if (!owner || owner === pane.owner) return;
  const isSameKind = owner.kind === pane.owner.kind;
  pane.owner = owner;
  sessionStorage.setItem(MEMORY, JSON.stringify(panes.map((each) => [each.owner.kind, each.owner.name])));
  // A menu of some hundred names is slow to draw.
  if (isSameKind) pane.node.querySelector("select").selectedIndex = state.term.owners[owner.kind].indexOf(owner);
  else keepingFocus(pane.node, () => drawHead(pane));
  drawWeek(pane);
}

/** Have the pane show the meeting, in a week of the same kind if it has one. */
export function reveal(pane, meeting, mayChangeKind = false) {
  if (!pane.owner || meetingsOf(pane.owner, [meeting]).length) return;
  const kinds = mayChangeKind ? [pane.owner.kind, ...Object.keys(KINDS)] : [pane.owner.kind];
  show(pane, kinds.flatMap((kind) => ownersOf(meeting, kind))[0]);
}

function drawHead(pane) {
  if (!pane.owner) return fill(pane.node, element("p", { className: "quiet" }, "This term has no curriculum, teacher or room."));
  const { owners } = state.term;
  const { kind } = pane.owner;
  const kindButton = (each) => {
    const onclick = () => show(pane, (selected() && ownersOf(selected(), each)[0]) ?? owners[each][0]);
    const properties = { "aria-pressed": each === kind, "data-key": each, disabled: !owners[each].length };
    return button(KINDS[each], each === kind ? null : onclick, properties);
  };
  const step = (by, sign, label) =>
    button(sign, () => show(pane, owners[kind].at((menu.selectedIndex + by) % owners[kind].length)), { "aria-label": label, title: label, "data-key": label });
  const menu = element(
    "select",
    { "aria-label": "Whose week", "data-key": "owner", onchange: () => show(pane, owners[kind][menu.selectedIndex]) },
    ...owners[kind].map((owner) => element("option", { selected: owner === pane.owner }, owner.label)),
  );
  const kinds = element("div", { className: "segments" }, ...Object.keys(KINDS).map(kindButton));
  const head = element("div", { className: "pane-head" }, kinds, menu, step(-1, "‹", "Previous"), step(1, "›", "Next"));
  return fill(pane.node, head, element("div", { className: "pane-body" }), element("div", { className: "pane-foot" }));
}

export function pinIcon() {
  return element("span", { className: "pin", title: "Pinned", role: "img", "aria-label": "pinned" });
}

/** What lets a card be chosen and moved. */
export function enliven(node, meeting) {
  Object.assign(node, { tabIndex: 0, role: "button" });
  node.dataset.meeting = node.dataset.key = meeting.number;
  const when = meeting.isParked ? "in the tray" : `${state.term.days[meeting.day]} ${meeting.time}`;
  node.setAttribute("aria-description", `${when}. Enter picks it up.`);
  if (meeting.isPinned) node.prepend(pinIcon());
  node.classList.toggle("selected", meeting === selected());
  return node;
}

function drawWeek(pane) {
  if (!pane.owner) return;
  const meetings = meetingsOf(pane.owner, placedMeetings());
  const marks = marking(penaltiesOf(pane.owner, meetings, state.week.penalties));
  const onCard = (node, meeting) => {
    marks.onCard(node, meeting);
    enliven(node, meeting);
  };
  const areAllPinned = meetings.every((meeting) => meeting.isPinned);
  const pinAll = () => change("pin", { meetings: meetings.map(({ number }) => ({ meeting: number })), isPinned: !areAllPinned });
  const hours = meetings.reduce((sum, meeting) => sum + meeting.duration, 0);
  const summary = [counted(meetings.length, "meeting"), counted(hours, "timeslot"), pane.owner.note].filter(Boolean).join(" · ");
  keepingFocus(pane.node, () => {
    fill(pane.node.querySelector(".pane-body"), weekGrid(state.term, pane.owner, meetings, { ...marks, onCard }));
    fill(
      pane.node.querySelector(".pane-foot"),
      element("span", {}, summary),
      meetings.length > 0 && button(areAllPinned ? "Unpin all" : "Pin all", pinAll, { className: "link", "data-key": "pin all" }),
    );
  });
  pane.node.dispatchEvent(new Event("drawn"));
}

export const drawPanes = () => panes.forEach(drawWeek);
