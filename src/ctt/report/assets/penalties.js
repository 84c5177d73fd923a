// Where in a week each penalty belongs. Penalties come from page_data.py.
import { element } from "./grid.js";

export const amount = (cost) => String(Math.round(cost * 100) / 100);

export function mark(penalty) {
  const isHard = penalty.cost === undefined;
  const properties = { className: isHard ? "mark hard" : "mark", title: penalty.text };
  return element("span", properties, isHard ? "hard" : `+${amount(penalty.cost)}`);
}

export function concerns(penalty, meeting) {
  const fits = (key) => penalty[key] === undefined || penalty[key] === meeting[key];
  const isOwn = fits("course") || penalty.other === meeting.course;
  const later = (penalty.timeslot ?? meeting.timeslot) - meeting.timeslot;
  return isOwn && fits("room") && fits("day") && later >= 0 && later < meeting.duration;
}

/** Those of `penalties` that belong in the week of `owner`, which has these meetings. */
export function penaltiesOf(owner, meetings, penalties) {
  return penalties.filter((penalty) => {
    if (penalty.curriculum !== undefined) return owner.kind === "curriculum" && penalty.curriculum === owner.index;
    if (penalty.teacher !== undefined) return owner.kind === "teacher" && penalty.teacher === owner.name;
    return owner.courses.includes(penalty.course) && penalty.timeslot === undefined
      ? true
      : meetings.some((meeting) => concerns(penalty, meeting));
  });
}

/** The `onCard` and `onDay` that mark a week's penalties on its grid. */
export function marking(penalties) {
  const isOfDay = (penalty) => (penalty.curriculum ?? penalty.teacher) !== undefined && penalty.timeslot === undefined;
  const marked = new Set(); // a penalty of a whole course goes on its first meeting only
  return {
    onDay: (node, day) => node.append(...penalties.filter((each) => isOfDay(each) && each.day === day).map(mark)),
    onCard(node, meeting) {
      const own = penalties.filter((each) => !isOfDay(each) && !marked.has(each) && concerns(each, meeting));
      for (const each of own) if (each.timeslot === undefined) marked.add(each);
      node.querySelector("b").after(...own.map(mark));
    },
  };
}
