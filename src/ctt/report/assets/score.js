// What the page adds for the timetabler, and a handout lacks.
import { byId, element } from "./grid.js";
import { additions, data, draw } from "./page.js";
import { mark, marking, penaltiesOf } from "./penalties.js";

const { score } = data;
const curriculumCosts = new Map();
for (const { curriculum, cost = 0 } of score.penalties) {
  curriculumCosts.set(curriculum, (curriculumCosts.get(curriculum) ?? 0) + cost);
}

additions.toChoice = (owner) => {
  const cost = owner.kind === "curriculum" && curriculumCosts.get(owner.index);
  return cost ? mark({ cost, text: "This curriculum's own penalties" }) : null;
};
additions.toWeek = (owner, meetings) => {
  const penalties = penaltiesOf(owner, meetings, score.penalties);
  const below = [
    element("h3", {}, penalties.length ? "Penalties" : "No penalties here"),
    element("ul", { id: "penalties" }, ...penalties.map((each) => element("li", {}, mark(each), each.text))),
  ];
  return { ...marking(penalties), below };
};
byId("all-changes").before(
  element("p", { id: "verdict", className: score.feasible ? "" : "hard" }, score.verdict),
  element(
    "ul",
    { id: "breakdown", "aria-label": "Cost breakdown" },
    ...score.breakdown.map(([rule, cost]) => element("li", {}, `${rule} `, element("b", {}, cost))),
  ),
);
draw();
