// What was understood of the term, and the questions about it.
import { byId, element } from "./grid.js";
import { change, state } from "./server.js";
import { button, counted, fill, list } from "./widgets.js";

const card = (className, ...children) => element("section", { className: `card ${className}` }, ...children);

function questionCard({ text, choices, isOpen }, question) {
  const choose = (label, choice) => button(label, () => change("answer", { question, choice }));
  const words = element("input", { placeholder: "Or in your own words", "aria-label": "Your own answer", required: true });
  const onsubmit = (event) => {
    event.preventDefault();
    change("answer", { question, words: words.value });
  };
  const own = isOpen && element("form", { onsubmit }, words, element("button", {}, "Answer"));
  return card("question", element("h2", {}, text), element("div", { className: "choices" }, ...choices.map(choose), own));
}

function unsupportedCard(text) {
  const advice = element("p", { className: "quiet" }, "You can go on without that. The week may then break it, and FET may reject the week.");
  return card("question", element("h2", {}, `${text}.`), advice, element("div", { className: "choices" }, button("Go on without it", () => change("waive"))));
}

function sectionCard({ title, headings, rows, more }) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = headings.length ? element("table", {}, row("th", headings), ...rows.map((cells) => row("td", cells))) : list(rows);
  return card("", element("h2", {}, title), body, more > 0 && element("p", { className: "quiet" }, `and ${more} more`));
}

function standing({ faults, doubts, questions, unsupported }) {
  if (doubts) return [`${counted(doubts, "question")} about ${state.file}`, "Nothing is solved until you answer, and your answers are remembered. The first choice is ctt's guess, and the rest of this page assumes it."];
  if (faults.length) return [`${state.file} cannot be read`, `Mend it and save it, or drop it here again${questions.length ? ", or answer below" : ""}. Your week is kept meanwhile.`];
  if (unsupported) return [`${state.file} asks for more than ctt can do`, "Nothing is solved until you decide."];
  return [`${state.file} is read`, "Check below that it is understood as you mean it. To change it, save the file or drop it here again."];
}

export function drawData(openWeek) {
  const { faults, doubts, questions, unsupported, hasAnswers, totals, sections } = state.reading;
  const [heading, advice] = standing(state.reading);
  const total = ([label, number]) => element("div", {}, element("b", {}, number), element("span", { className: "quiet" }, label));
  const cards = questions.map(questionCard);
  const faultList = faults.length > 0 && list(faults, "warning");
  const hadFocus = byId("data").contains(document.activeElement);
  fill(
    byId("data"),
    card(
      "lead",
      element("div", {}, element("h2", {}, heading), element("p", { className: "quiet" }, advice)),
      hasAnswers && button("Ask me again", () => change("forget"), { title: "Sets your answers aside" }),
      button("Choose another file…", null, { className: "choose-file" }),
      state.week && button("Go to the week", openWeek),
    ),
    unsupported && unsupportedCard(unsupported),
    ...(doubts ? [...cards, faultList] : [faultList, ...cards]),
    totals.length > 0 && card("totals", ...totals.map(total)),
    ...sections.filter((section) => section.rows.length).map(sectionCard),
  );
  if (hadFocus) byId("data").querySelector(".question button")?.focus();
}
