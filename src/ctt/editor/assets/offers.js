// A drop on an impossible place: why it is impossible, and the other moves that would allow it.
import { byId, element } from "./grid.js";
import { ask, change, state } from "./server.js";
import { button, closeDialog, costAfter, counted, fill, list, showDialog, toast } from "./widgets.js";

const LONGER_SECONDS = 20;
const NAMES_SHOWN = 8;

function offerCard(offer, place, take) {
  const more = offer.affected.length - NAMES_SHOWN;
  const affected = offer.affected.slice(0, NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
  const row = (other) => element("tr", {}, element("th", {}, other.course), ...[other.from, "→", other.to].map((text) => element("td", {}, text)));
  const accept = () => {
    closeDialog();
    take(offer.moves);
  };
  return element(
    "li",
    { className: "offer" },
    element(
      "div",
      {},
      element("h3", {}, offer.others.length ? counted(offer.others.length, "other move") : "No other move", element("span", {}, costAfter(offer.cost, state.week.cost))),
      element("table", {}, ...offer.others.map(row)),
      element("p", { className: "quiet" }, offer.place !== place && `Yours goes to ${offer.place}. `, affected && `Affects ${affected}.`),
    ),
    button("Take it", accept, { className: "primary" }),
  );
}

/** `room` is null unless the user chose one. `take(moves)` makes them. */
export async function showOffers(meeting, wanted, room, take) {
  const reasons = await ask("reasons", wanted);
  if (!reasons) return;
  if (!reasons.broken.length) {
    take([wanted]); // the validator has the last word
    return;
  }
  if (!reasons.canForce) {
    toast(reasons.broken[0]);
    return;
  }
  const title = `${state.term.courses[meeting.course].label} cannot simply go to ${reasons.place}`;
  const found = element("div", { id: "offers" }, element("p", { className: "waiting" }, "Looking for other moves that would allow it…"));
  const searchLonger = () => change("solve", { mode: "place", seconds: LONGER_SECONDS, ...wanted });
  const longer = button("Pin it there and repair the rest", searchLonger, { hidden: true });
  const force = button("Force it", () => take([wanted]), { id: "force", className: "danger" });
  showDialog(title, [list(reasons.broken, "broken"), found], [longer, force]);
  const answer = await ask("offers", { ...wanted, room });
  if (!found.isConnected || !byId("dialog").open || !answer) return;
  if (answer.offers.length) {
    fill(found, element("ul", {}, ...answer.offers.map((offer) => offerCard(offer, reasons.place, take))));
    found.querySelector("button").focus();
  } else {
    fill(found, element("p", {}, answer.isClosed ? "Moving other meetings cannot help here." : "A quick search found no few moves that allow it."));
    longer.hidden = answer.isClosed;
  }
}
