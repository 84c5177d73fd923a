// The form from which the week is downloaded.
import { byId, element } from "./grid.js";
import { change, request, state } from "./server.js";
import { counted, toast } from "./widgets.js";

const form = byId("handout-form");
const field = (name) => form.elements.namedItem(name);
let filledFor = "";

export function drawHandout() {
  const { term, week, settings } = state;
  if (filledFor !== state.output) {
    filledFor = state.output;
    form.reset();
    field("zone").value = Intl.DateTimeFormat().resolvedOptions().timeZone;
    for (const [name, value] of Object.entries(settings)) if (value && field(name)) field(name).value = value;
  }
  field("title").placeholder = term.name;
  form.querySelector("[value=fet]").hidden = !term.isFet;
  field("marksChanges").disabled = !week.tally;
  byId("times-field").hidden = term.hasClockTimes;
  const parked = week.meetings.filter((meeting) => meeting.isParked).length;
  const faults = [week.broken && `breaks ${counted(week.broken, "hard rule")}`, parked && `lacks the ${counted(parked, "meeting")} in the tray`].filter(Boolean);
  Object.assign(byId("handout-warning"), { hidden: !faults.length, textContent: `This week ${faults.join(" and ")}. A handout will not say so.` });
}

async function download(control) {
  if (control.value === "calendars" && !form.reportValidity()) return;
  const choices = { format: control.value, marksChanges: field("marksChanges").checked, hasScore: field("hasScore").checked };
  control.classList.add("waiting");
  try {
    const response = await request("download", { ...Object.fromEntries(new FormData(form)), ...choices });
    const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    const link = element("a", { download: name, href: URL.createObjectURL(await response.blob()) });
    await change("state");
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
    toast(`Downloaded ${name}. ${decodeURIComponent(response.headers.get("X-Note"))}`);
  } catch (error) {
    toast(error.message, "error");
  }
  control.classList.remove("waiting");
}

for (const control of form.querySelectorAll(".formats button")) control.onclick = () => download(control);
form.onsubmit = (event) => event.preventDefault();
byId("zones").append(...Intl.supportedValuesOf("timeZone").map((zone) => element("option", {}, zone)));
