"""What every desk does with a line, whoever sits at it."""

import traceback
from contextlib import suppress
from datetime import date, datetime, timedelta

from station_tui.commands.values import Moment
from station_tui.journal.files import disk_cause
from station_tui.outcome import Outcome
from station_tui.railway.messages import msg
from station_tui.railway.time import on_day
from station_tui.rules.findings import Caution, caution
from station_tui.settings.catalogue import Catalogue
from station_tui.store.folder import DataFolder
from station_tui.store.refusals import Reason, RefusalRecord, Refused

LONG_AGO = timedelta(hours=12)


def time_of_line(moment: Moment | None, day: date | None, now: datetime, outcome: Outcome) -> datetime:
    if moment is None:
        return now
    if day and not moment.day:
        return on_day(day, moment.clock)
    at = moment.behind(now)
    if not moment.day and now - at > LONG_AGO:
        outcome.cautions.append(caution("long-ago", None, time=f"{at:%Y-%m-%d %H:%M}"))
    return at


def keep_refusal(record: RefusalRecord, words: Catalogue, outcome: Outcome, refused: Refused) -> None:
    """`refused` gets its reasons here."""
    chinese, english = words.in_language("zh"), words.in_language("en")
    reasons = tuple(Reason(chinese.say(r.text), english.say(r.text), r.article) for r in outcome.refusals)
    try:
        record.add(Refused(0, refused.at, refused.typed, refused.command, reasons, refused.officer))
    except OSError as failure:
        outcome.cautions.append(caution("refusal-not-kept", None, cause=disk_cause(failure)))


def log_failure(folder: DataFolder, now: datetime, failure: BaseException) -> None:
    with suppress(OSError), folder.log.open("a", encoding="utf-8", errors="replace") as file:
        file.write(f"{now}\n{''.join(traceback.format_exception(failure))}\n")


def own_up(outcome: Outcome, folder: DataFolder) -> None:
    """After a failure of the desk itself."""
    outcome.error = msg("error.internal", file=str(folder.log))
    if outcome.entry:  # it is on disk, so it must not be entered again
        outcome.cautions, outcome.error = [Caution(outcome.error, None)], None
