"""What the dispatcher's screen can do besides commands. The keys are a station's, where it has the like."""

from collections.abc import Callable
from functools import partial

from rich.text import Text

from station_tui.commands.parser import find_verb
from station_tui.commands.registry import VERBS_AT, Verb
from station_tui.dispatcher.figures import verbs as figures
from station_tui.dispatcher.screen import lists, panels
from station_tui.dispatcher.screen.graph import GraphPane
from station_tui.dispatcher.screen.seat import LineSeat
from station_tui.railway.messages import Msg, msg
from station_tui.railway.time import read_date
from station_tui.ui.errands import comforts
from station_tui.ui.panes.pages import Page, Picker
from station_tui.ui.pictures.help import help_for, verb_label, verbs_by_group
from station_tui.ui.pictures.panels import alarm_texts
from station_tui.ui.session.keys import Action
from station_tui.ui.session.requests import Offer, OpenForm, Show

_BASICS = [f"line.basics-{number}" for number in range(1, 6)]


def _verbs() -> list[Verb]:
    return verbs_by_group(VERBS_AT["dispatcher"].values())


def _help(seat: LineSeat, arguments: list[str]) -> None:
    seat.ask(
        Show(Page(seat, seat.words("action.help"), partial(help_for, seat, _BASICS, _verbs()), " ".join(arguments)))
    )


def _pick_a_form(seat: LineSeat, title: str, verbs: list[Verb]) -> None:
    options = {verb.name: verb_label(seat, verb) for verb in verbs}
    seat.ask(
        Show(Picker(seat, seat.words(title), options, lambda name: _open_form(seat, VERBS_AT["dispatcher"][name])))
    )


def _open_form(seat: LineSeat, verb: Verb) -> None:
    seat.ask(OpenForm(verb.name) if verb.offered_fields else Offer(verb.name))


def _form(seat: LineSeat, arguments: list[str]) -> None:
    if arguments and (verb := find_verb(arguments[0], "dispatcher")):
        _open_form(seat, verb)
    else:
        _pick_a_form(seat, "action.form", _verbs())


def _figures(seat: LineSeat, arguments: list[str]) -> None:
    """`[COMMAND]`. A day's figures take a moment, so they are worked out on a thread."""
    from station_tui.dispatcher.figures.reports import Sheet, answer
    from station_tui.dispatcher.screen.sheets import SheetPage

    command, shift = seat.command_in(" ".join(arguments)), seat.desk.shift()

    def show(sheet: Sheet | None, failure: Msg | None) -> None:
        seat.ask(Show(SheetPage(seat, sheet))) if sheet else seat.tell("refused", failure or msg("line.reading"))

    if isinstance(command, figures.Calculation | figures.Report):
        seat.in_background(lambda: answer(shift, command), show)
    else:
        _pick_a_form(
            seat, "action.figures", [v for v in _verbs() if issubclass(v.type, figures.Calculation | figures.Report)]
        )


def _stations(seat: LineSeat, arguments: list[str]) -> None:
    def paragraphs() -> list[Text]:
        now, palette = seat.desk.clock(), seat.palette
        page = alarm_texts(seat, list(seat.alarms(now)))
        for published, (text, is_stale) in zip(seat.desk.line.all(), panels.freshness(seat, now), strict=True):
            state = published.state
            facts = [state.officer or "", *(train.label for train in state.trains.values())]
            said = "  ".join(seat.words.say(fact) for fact in facts if fact)
            page.append(Text.assemble((seat.words.say(text), palette.caution if is_stale else "bold"), "  ", said))
        return page

    seat.ask(Show(Page(seat, seat.words("action.stations"), paragraphs, " ".join(arguments))))


def _listing(kind: type[lists.Listing]) -> Callable[[LineSeat, list[str]], None]:
    return lambda seat, arguments: seat.ask(Show(kind(seat, " ".join(arguments))))


def _graph(seat: LineSeat, arguments: list[str]) -> None:
    seat.ask(Show(GraphPane(seat, next(filter(None, map(read_date, arguments)), None))))


def _write(seat: LineSeat, _: list[str]) -> None:
    seat.ask(OpenForm("send"))


def _draw_up(seat: LineSeat, _: list[str]) -> None:
    """While a plan is being bettered, it keeps the one that is shown."""
    if seat.planning.is_busy and seat.desk.survey.draft:
        seat.planning.settle()
    else:
        seat.submit("replan")


def _export(seat: LineSeat, arguments: list[str]) -> None:
    """`[graph|orders] [DAY [LAST DAY]] [FORMAT]`, into the data directory's exports folder."""
    from station_tui.dispatcher.screen.sheets import export, write_book

    shift = seat.desk.shift()
    export(seat, lambda folder: write_book(seat, shift, arguments, folder))


ACTIONS: dict[str, Action[LineSeat]] = {
    action.name: action
    for action in (
        Action("help", "bz", "帮助", "f1 alt+w", _help),
        Action("write", "nl", "拟令", "f2 alt+i", _write),
        Action("draw-up", "ph", "铺图", "f4 alt+o", _draw_up),
        Action("trains", "lcb", "列车表", "f5 alt+r", _listing(lists.Trains)),
        Action("stations", "gz", "各站", "f6 alt+n", _stations),
        Action("orders", "mlb", "命令簿", "f7 alt+m", _listing(lists.Register)),
        Action("figures", "tj", "统计", "f8 alt+d", _figures),
        Action("stage", "jhb", "计划", "f9 alt+p", _listing(lists.StagePlan)),
        Action("graph", "yxt", "运行图", "ctrl+y", _graph),
        Action("form", "bdn", "表单", "ctrl+o", _form),
        Action("silence", "xyin", "消音", "ctrl+a", comforts.silence),
        Action("messages", "xx", "消息", "ctrl+l", comforts.messages),
        Action("export", "dao", "导出", "", _export),
        Action("theme", "zt", "主题", "ctrl+t", comforts.theme),
        Action("language", "yy", "语言", "", comforts.language),
        Action("quit", "tc", "退出", "ctrl+q", comforts.leave),
    )
}
