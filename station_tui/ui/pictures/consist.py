"""A consist list as the cells of a grid, and what its check says under it."""

from rich.text import Text
from textual.geometry import Size

from station_tui.consists import summary
from station_tui.consists.draft import COLUMNS, Draft
from station_tui.formation.cars import Car
from station_tui.formation.check import Report
from station_tui.formation.fields import HEADING_FIELDS, NO_TYPE, OF_CAR, Field, figure
from station_tui.formation.train import train_of
from station_tui.formation.words import CAR_FLAGS, GOODS, spell, spell_marks
from station_tui.railway.messages import Msg, msg
from station_tui.ui.kit.text import with_more, wrapped
from station_tui.ui.session.session import Session

OF_THE_TRAIN = tuple(field for field in HEADING_FIELDS if field.name != "block")  # the desk knows the section's


def cell_text(car: Car, field: Field, chinese: bool) -> str:
    if field.name == "flags":
        return " ".join(spell_marks(car, chinese))
    return field.text_in(car, chinese) or (NO_TYPE if field.name == "type" else "")


def heading_rows(session: Session, draft: Draft) -> list[list[Text]]:
    chinese, heading = session.words.language == "zh", draft.consist.heading
    names = [Text(field.key(chinese), session.palette.dim) for field in OF_THE_TRAIN]
    return [[Text(), *names], [Text(), *(Text(field.text_in(heading, chinese) or "-") for field in OF_THE_TRAIN)]]


def car_rows(session: Session, draft: Draft, report: Report) -> list[list[Text]]:
    """Figures from the tables are dim, and a car that a finding names has a ! too. The last row is for the next car."""
    palette, chinese = session.palette, session.words.language == "zh"
    named = {position for finding in report.findings for position in finding.positions if session.hints}
    blank, rows = Text(), [[Text(), *(Text(field.key(chinese), palette.dim) for field in COLUMNS)]]
    for position, vehicle in enumerate(train_of(draft.consist, session.desk.setup.cars()).vehicles, 1):
        car, style = draft.cars[position - 1], palette.tone("refused") if position in named else ""
        worked_out = {"tare_t": vehicle.tare_t, "hc": vehicle.hc}
        row = [Text(f"{'!' if style else ' '}{position:>3}", style or palette.dim)]
        for field in COLUMNS:
            if text := cell_text(car, field, chinese):
                row.append(Text(text, style))
            else:
                row.append(Text(figure(number), palette.dim) if (number := worked_out.get(field.name)) else blank)
        rows.append(row)
    room = [Text(" " * 7)] * 2  # for a type and a number
    return [*rows, [Text("   +", palette.dim), *room, *[blank] * (len(COLUMNS) - len(room))]]


def hint_for(field: Field, chinese: bool) -> Msg | str:
    if field.name == "type":
        return msg("consist.hint-type")
    if field is OF_CAR["marks"]:
        marks = [*(spell(flag, CAR_FLAGS, chinese) for flag in CAR_FLAGS), *(spell(g, GOODS, chinese) for g in GOODS)]
        return msg("consist.hint-marks", known=marks)
    return "" if field.is_text else field.wanted


def findings(session: Session, report: Report, with_mends: bool, most: int | None = None) -> list[Text]:
    """An exam shows none."""
    words, palette = session.words, session.palette
    if not session.hints or not report.cars:
        return []
    if not report.findings:
        return [Text(words.say(summary.verdict(report)), palette.good)]
    said = summary.with_mend if with_mends else summary.cited
    return [Text(f"! {said(finding, words)}", palette.tone("refused")) for finding in report.findings[:most]]


def under_the_grid(
    session: Session, draft: Draft, report: Report, with_mends: bool, error: Msg | None, room: Size
) -> list[Text]:
    """The totals; then why the last key did nothing, or else as many of the findings as fit."""
    words, palette, most = session.words, session.palette, max(room.height // 4, 3)
    notes = [Text(words("consist.see-notes", count=len(draft.notes)), palette.caution)] if draft.notes else []
    texts = (
        [Text(words.say(error), palette.tone("refused"))]
        if error
        else notes + findings(session, report, with_mends, most + 1)
    )
    if len(lines := wrapped(texts, room.width)) > most:
        lines = with_more(lines, most, Text(f" {words('consist.see-all')}", "reverse"), room.width)
    return [*wrapped([Text(words.say(summary.totals(report)), f"bold on {palette.panel}")], room.width), *lines]


def whole_report(session: Session, draft: Draft, report: Report) -> list[Text]:
    words, palette = session.words, session.palette
    lines = [Text(words.say(summary.totals(report)), "bold"), *findings(session, report, with_mends=True)]
    prompts = [summary.cited(prompt, words) for prompt in report.prompts if session.hints]
    for title, texts in (("consist.notes", list(map(words.say, draft.notes))), ("consist.prompts", prompts)):
        lines += [Text(), Text(words(title), palette.accent), *map(Text, texts)] if texts else []
    marks = hint_for(OF_CAR["marks"], words.language == "zh")
    return [*lines, Text(), Text(words.say(marks), palette.dim)]
