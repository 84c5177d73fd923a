"""The files that the page hands out."""

import io
import zipfile
from pathlib import Path
from typing import NamedTuple

from ctt.department.writing import timetable_file
from ctt.editor.fields import Fields
from ctt.editor.session import Session
from ctt.editor.week import Week
from ctt.report.presentation import Presentation
from ctt_validator.errors import choose

_SETTINGS = (
    *("title", "date", "paper"),
    *("first", "last", "zone", "skip", "weekdays", "times"),
)


class Download(NamedTuple):
    name: str
    content: bytes
    note: str = ""


def hand_out(session: Session, week: Week, fields: Fields) -> Download:
    """Make a file to download.

    Later weeks are compared with this one, unless the file shows the score and so is no handout.
    """
    kind = choose("format", fields.text("format"), ["xlsx", "html", "pdf", "fet", "calendars"])
    settings = {name: fields.text(name) for name in _SETTINGS}
    has_score = fields.flag("hasScore") and kind in ("xlsx", "html")
    if kind == "calendars":
        download = _calendars(session.output, week, settings, fields.text("effective"))
    else:
        earlier = session.work.handed_out().handouts[:-1]
        old = None
        if earlier and fields.flag("marksChanges"):
            old = Week(week.instance, earlier[-1]).with_misfits
        presentation = Presentation(
            not has_score,
            settings["title"],
            settings["date"],
            settings["paper"] or "A4",
        )
        name = f"{session.output.stem}.{kind}"
        content = timetable_file(Path(name), week.instance, week.timetable, None, old, presentation)
        download = Download(name, content.encode() if isinstance(content, str) else content)
    session.note_download(settings, is_handout=not has_score)
    return download


def _calendars(output: Path, week: Week, settings: dict[str, str], effective: str) -> Download:
    """Write the calendars and zip them. Their folder stays, as the record for the next time."""
    from ctt.department.handouts.calendars.publishing import publish
    from ctt.department.handouts.calendars.term import parse_term

    term = parse_term(
        *(settings["first"], settings["last"], settings["zone"]),
        settings["skip"].replace(",", " ").split(),
        *(settings["weekdays"], settings["times"], effective),
    )
    folder, buffer = output.with_name(f"{output.stem}-calendars"), io.BytesIO()
    publication = publish(folder, week.instance, week.timetable, term)
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in publication.paths:
            archive.write(path, path.relative_to(folder))
    return Download(f"{folder.name}.zip", buffer.getvalue(), str(publication))
