// The editor's page: its tabs, its header, and the files that are dropped on it.
import { drawData } from "./data.js";
import "./gestures.js";
import { byId, element } from "./grid.js";
import { drawHandout } from "./handout.js";
import { drawPanes, resetPanes } from "./panes.js";
import { amount } from "./penalties.js";
import { onSelect, placedMeetings } from "./selection.js";
import { change, follow, on, state, upload } from "./server.js";
import { drawSelected, drawSidebar } from "./sidebar.js";
import { drawBanners, solve } from "./solving.js";
import { button, closeDialog, counted, fill, showDialog } from "./widgets.js";

const TABS = ["data", "week", "handout"];
let tab = null;

function openTab(name) {
  tab = name;
  byId("welcome").hidden = Boolean(state.file);
  byId("tabs").hidden = !state.file;
  for (const each of TABS) {
    byId(each).hidden = !state.file || each !== tab;
    byId(`tab-${each}`).setAttribute("aria-pressed", each === tab);
    byId(`tab-${each}`).disabled = each !== "data" && !state.week;
  }
}

function drawHeader() {
  const { week, search } = state;
  document.title = `${state.file} · ctt`;
  byId("name").textContent = state.file;
  byId("saved").textContent = state.undo || state.redo || (week && placedMeetings().length) ? `Saved in ${state.output}` : "";
  byId("tools").hidden = !week;
  if (!week) return;
  const parked = week.meetings.length - placedMeetings().length;
  const isEmpty = parked === week.meetings.length;
  const part = (className, text) => element("span", { className }, text);
  fill(
    byId("score"),
    week.broken > 0 && part("bad", `✕ ${counted(week.broken, "rule")} broken`),
    parked > 0 && part("open", `${parked} to place`),
    !week.broken && !parked && part("good", "✓ No rule broken"),
    !isEmpty && part("cost", `Cost ${amount(week.cost)}`),
  );
  for (const [name, verb] of [["undo", "Undo"], ["redo", "Redo"]]) {
    Object.assign(byId(name), { disabled: !state[name] || Boolean(search), title: state[name] ? `${verb}: ${state[name]}` : "" });
  }
  Object.assign(byId("solve"), { textContent: isEmpty ? "Solve" : "Improve the rest…", disabled: Boolean(search) });
}

function draw(isTermNew) {
  closeDialog(); // what it offered was for the week before
  if (!state.file) return openTab(null);
  drawHeader();
  if (isTermNew) drawData(() => openTab("week"));
  if (state.week) {
    if (isTermNew) resetPanes();
    drawPanes();
    drawSidebar();
    drawHandout();
  }
  if (!state.week) return openTab("data");
  return openTab(state.search ? "week" : (tab ?? (placedMeetings().length ? "week" : "data")));
}

function take(file) {
  if (!file) return;
  if (!state.file || file.name === state.file) {
    upload(file, true);
    return;
  }
  const another = () => {
    tab = null;
    upload(file, false);
  };
  showDialog(
    `What is ${file.name}?`,
    [element("p", {}, `A new version of ${state.file} goes on with this week, and shows what no longer fits. Another term gets a timetable of its own.`)],
    [button("Another term", another), button("A new version", () => upload(file, true), { className: "primary" })],
  );
}

for (const name of TABS) byId(`tab-${name}`).onclick = () => openTab(name);
for (const name of ["undo", "redo"]) byId(name).onclick = () => change(name);
byId("solve").onclick = solve;
byId("example").onclick = async () => take(new File([await (await fetch("template.xlsx")).blob()], "example.xlsx"));
byId("file").onchange = ({ target }) => {
  take(target.files[0]);
  target.value = "";
};
document.addEventListener("click", ({ target }) => target.matches(".choose-file") && byId("file").click());
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    event.preventDefault();
    document.body.classList.toggle("receiving", type === "dragover");
    if (type === "drop") take(event.dataTransfer.files[0]);
  });
}

on("change", draw);
on("pulse", drawBanners);
on("pulse", () => {
  const keys = "Keys: arrows · Enter lifts and drops · Esc · P pin · R room · Del park";
  byId("hint").textContent = state.isReady ? keys : "Preparing to shade places. The first time takes about a minute…";
});
onSelect(drawSelected);
follow();
