// A week to a sheet of paper, in the largest type at which all of it fits.
import { byId, element } from "./grid.js";

const LARGEST = 11; // points
const LEGIBLE = 8;
const SMALLEST = 2;

export function sheet(heading, note, caption, content) {
  const top = element("div", { className: "top" }, element("h2", {}, heading), element("span", {}, note), element("p", {}, caption));
  return element("section", { className: "sheet" }, top, content);
}

const overflows = (node) => node.scrollHeight > node.clientHeight + 1 || node.scrollWidth > node.clientWidth + 1;

/** Out of sight, page.css gives each sheet the size that A4 and Letter have in common. */
export function layOut(sheets) {
  byId("paper").replaceChildren(...sheets);
  let waiting = sheets.filter((each) => each.querySelector(".week"));
  for (let size = LARGEST; waiting.length && size > SMALLEST; size -= size > LEGIBLE ? 1 : 0.5) {
    for (const each of waiting) {
      each.style.fontSize = `${size}pt`;
      each.classList.toggle("tight", size <= LEGIBLE); // details run on, and long words may break
    }
    waiting = waiting.filter((each) => [each, ...each.querySelectorAll(".lecture")].some(overflows));
  }
}
