// The selected meeting. Its number may change with the week, so it is known by course and place.
import { state } from "./server.js";

let chosen = null;
const listeners = [];

export const onSelect = (listener) => listeners.push(listener);
export const placedMeetings = () => state.week.meetings.filter((meeting) => !meeting.isParked);
export const startOf = (meeting) => (meeting.isParked ? -1 : meeting.day * state.term.times.length + meeting.timeslot);

export function selected() {
  if (!chosen || !state.week) return null;
  const isChosen = (meeting) => meeting.course === chosen.course && meeting.duration === chosen.duration && startOf(meeting) === chosen.start;
  return state.week.meetings.find(isChosen) ?? null;
}

/** With a `start`, the selection is the meeting once it has moved there. */
export function select(meeting, start) {
  chosen = meeting && { course: meeting.course, duration: meeting.duration, start: start ?? startOf(meeting) };
  for (const listener of listeners) listener();
}

/** The curricula, teachers or room whose weeks have this meeting. */
export function ownersOf(meeting, kind) {
  const course = state.term.courses[meeting.course];
  const isOwner = {
    curriculum: (owner) => course.curricula.includes(owner.index),
    teacher: (owner) => course.teachers.includes(owner.label),
    room: (owner) => owner.index === meeting.room,
  };
  return state.term.owners[kind].filter(isOwner[kind]);
}
