// Starting a search, and the banners that say how it goes and what needs repair.
import { byId, element } from "./grid.js";
import { amount } from "./penalties.js";
import { placedMeetings } from "./selection.js";
import { change, state } from "./server.js";
import { button, counted, fill, list, showDialog } from "./widgets.js";

const SECONDS = { solve: 60, repair: 20 };
const LENGTHS = { "10 seconds": 10, "1 minute": 60, "5 minutes": 300, "30 minutes": 1800 };
const DETAILS_SHOWN = 30;
const SVG = "http://www.w3.org/2000/svg";
let dismissed = "";
let drawn = "";

export const repair = () => change("solve", { mode: "repair", seconds: SECONDS.repair });

export function solve() {
  if (!placedMeetings().length) return change("solve", { mode: "afresh", seconds: SECONDS.solve });
  const pins = state.week.meetings.filter((meeting) => meeting.isPinned).length;
  const most = element("input", { id: "most", type: "number", min: 0, max: 100000, value: 10, placeholder: "No limit" });
  const length = element("select", {}, ...Object.keys(LENGTHS).map((label) => element("option", {}, label)));
  const start = (mode) => () => change("solve", { mode, seconds: LENGTHS[length.value], most: most.value === "" ? null : Number(most.value) });
  const kept = pins ? `${counted(pins, "pinned meeting")} will stay put.` : "Nothing is pinned, so any meeting may move.";
  return showDialog(
    "Improve the rest",
    [
      element("p", {}, `${kept} Meetings in the tray get a place, and count as moves. Undo brings this week back.`),
      element("div", { className: "fields" }, element("label", {}, "Move at most (empty for no limit)", most), element("label", {}, "Search for up to", length)),
    ],
    [button("Start afresh", start("afresh"), { title: "Keeps only the pins" }), button("Improve", start("improve"), { id: "improve", className: "primary" })],
  );
}

function sparkline(costs) {
  const [low, high] = [Math.min(...costs), Math.max(...costs)];
  const points = costs.map((cost, index) => `${(120 * index) / (costs.length - 1)},${22 - (20 * (cost - low)) / (high - low || 1)}`);
  const [svg, line] = ["svg", "polyline"].map((tag) => document.createElementNS(SVG, tag));
  line.setAttribute("points", points.join(" "));
  svg.append(line);
  return svg;
}

function searchInWords({ hasBegun, isStopping, costs }) {
  if (isStopping) return "Stopping…";
  if (!hasBegun) return "Preparing the solver. The first time takes about a minute.";
  return costs.length ? `Best so far: cost ${amount(costs.at(-1))}` : "Looking for a week that breaks no rule…";
}

function drawProgress() {
  const { search } = state;
  fill(
    byId("progress"),
    element("b", {}, search.label),
    element("progress", search.hasBegun ? { max: search.limit, value: search.seconds } : {}),
    search.costs.length > 1 && sparkline(search.costs),
    element("span", {}, searchInWords(search)),
  );
}

function banner(className, heading, details, ...buttons) {
  const shown = details.length > DETAILS_SHOWN ? [...details.slice(0, DETAILS_SHOWN), `and ${details.length - DETAILS_SHOWN} more`] : details;
  return element("div", { className: `banner ${className}` }, element("div", {}, element("b", {}, heading), shown.length > 0 && list(shown)), ...buttons);
}

function repairBanner() {
  const { broken, misfits, meetings, penalties } = state.week;
  const parked = meetings.length - placedMeetings().length;
  if (!broken && !misfits.length) return null;
  const faults = [broken && `${counted(broken, "hard rule")} broken`, misfits.length && `${counted(misfits.length, "old place")} lost`, parked && `${counted(parked, "meeting")} in the tray`];
  const details = [...penalties.filter((each) => each.cost === undefined).map((each) => each.text), ...misfits];
  const offer = button("Repair with the fewest moves", repair, { id: "repair", className: "primary" });
  return banner("problem", `The week does not fit: ${faults.filter(Boolean).join(", ")}. Pin what a repair must not move.`, details, offer);
}

function banners() {
  if (!state.isConnected) return [banner("problem", "The editor has ended, and your work is saved. Start `ctt edit` again, and open the address that it prints.", [])];
  if (state.search) {
    const stop = button("Stop and keep the best", () => change("stop"), { id: "stop" });
    return [element("div", { className: "banner" }, element("div", { id: "progress", "aria-live": "off" }), stop)];
  }
  const [heading, ...details] = state.notice ?? [];
  const dismiss = () => {
    dismissed = state.revision;
    drawBanners();
  };
  const close = button("✕", dismiss, { className: "link", "aria-label": "Dismiss" });
  return [heading && dismissed !== state.revision && banner("", heading, details, close), state.week && repairBanner()];
}

export function drawBanners() {
  const now = [state.revision, state.isConnected, dismissed].join();
  if (now !== drawn) fill(byId("banners"), ...banners());
  drawn = now;
  if (byId("progress")) drawProgress();
}
