"""The doctor's report, for a person or a script."""

import json
import shutil
from collections.abc import Iterator
from itertools import chain

from rich.cells import cell_len, set_cell_size
from rich.text import Text

from station_tui.cli.context import Context
from station_tui.doctor.finding import Finding, Site, Status, fine, found
from station_tui.doctor.rounds import SECONDS, Report, examine, within, worst
from station_tui.railway.messages import DeskError, msg
from station_tui.settings import locations
from station_tui.settings.catalogue import Catalogue
from station_tui.store.folder import DataFolder
from station_tui.ui.kit.text import wrap


def check_this_pc(context: Context, as_json: bool) -> bool:
    """False if there is a fault."""
    site = Site(DataFolder(context.flags.data or locations.witnesses().parent))

    def check_station() -> Iterator[Finding]:
        nonlocal site
        try:
            setup, data = context.load()
        except DeskError as error:
            is_absent = error.message == msg("error.no-station")
            advice = msg("doctor.mend-station")
            yield found(Status.WARNING, "no-station") if is_absent else Finding(Status.FAULT, error.message, advice)
            return
        site, file = Site(data, setup), str(locations.station_file(context.flags.station))
        yield fine("station", name=setup.station.name, file=file)
        if setup.unfinished:
            yield found(Status.WARNING, "draft")

    report = within(SECONDS, {"station": check_station})
    report |= examine(site)
    is_sound = worst(chain(*report.values())) != Status.FAULT
    if as_json:
        print(json.dumps({"ok": is_sound, "checks": list(_as_objects(report, context.words))}, ensure_ascii=False))
    else:
        print(*_as_lines(report, context.words), sep="\n")
    return is_sound


def _as_objects(report: Report, words: Catalogue) -> Iterator[dict[str, str | None]]:
    for name, findings in report.items():
        text = " ".join(words.say(finding.text) for finding in findings)
        advice = " ".join(dict.fromkeys(words.say(finding.advice) for finding in findings if finding.advice))
        yield {"name": name, "status": worst(findings), "text": text, "advice": advice or None}


def _as_lines(report: Report, words: Catalogue) -> Iterator[str]:
    titles = {name: words(f"doctor.of-{name}") for name in report}
    marks = {status: words(f"doctor.is-{status}") for status in Status}
    title_width, mark_width = (max(map(cell_len, column.values())) + 2 for column in (titles, marks))
    width = max(min(shutil.get_terminal_size().columns, 120) - title_width - mark_width - 1, 20)
    for name, findings in report.items():
        title = titles[name]
        for finding in findings:
            lead = set_cell_size(title, title_width) + set_cell_size(marks[finding.status], mark_width)
            lines = wrap(Text(words.say(finding.text)), width)
            lines += wrap(Text(f"> {words.say(finding.advice)}"), width, indent=2) if finding.advice else []
            for line in lines:
                yield (lead + line.plain).rstrip()
                lead, title = " " * (title_width + mark_width), ""
    statuses = [finding.status for finding in chain(*report.values())]
    yield ""
    yield words("doctor.summary", faults=statuses.count(Status.FAULT), warnings=statuses.count(Status.WARNING))
