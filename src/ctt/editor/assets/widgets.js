// Small pieces that every part of the page uses.
import { byId, element } from "./grid.js";
import { amount } from "./penalties.js";

let toastTimer;

export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
export const signed = (change) => `${change < 0 ? "−" : "+"}${amount(Math.abs(change))}`;
export const list = (lines, className = "") => element("ul", { className }, ...lines.map((line) => element("li", {}, line)));
export const fill = (node, ...children) => node.replaceChildren(...children.filter(Boolean));

export function button(label, onclick, properties = {}) {
  return element("button", { type: "button", onclick, ...properties }, label);
}

/** "Cost 12 (+2)" */
export function costAfter(cost, before) {
  const change = Number(amount(cost - before));
  return `Cost ${amount(cost)} (${change ? signed(change) : "the same"})`;
}

export function toast(text, className = "") {
  Object.assign(byId("toast"), { textContent: text, className, hidden: false });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (byId("toast").hidden = true), 3000 + text.length * 40);
}

export const closeDialog = () => byId("dialog").close();

/** Each of the buttons also closes it. */
export function showDialog(title, body, buttons) {
  const dialog = byId("dialog");
  const cancel = button("Cancel", null);
  for (const each of [cancel, ...buttons]) each.addEventListener("click", closeDialog);
  fill(dialog, element("h2", { id: "dialog-title" }, title), ...body, element("div", { className: "buttons" }, cancel, ...buttons));
  if (!dialog.open) dialog.showModal();
  (buttons.find((each) => each.classList.contains("primary")) ?? cancel).focus();
}

/** Redraw a part of the page, and leave the keyboard on the control with the same `data-key`. */
export function keepingFocus(node, draw) {
  const key = node.contains(document.activeElement) && document.activeElement.dataset.key;
  draw();
  if (key) [...node.querySelectorAll("[data-key]")].find((each) => each.dataset.key === key)?.focus({ preventScroll: true });
}
