"""What the screen can do besides railway commands. Bindings, the key bar, typed names and help all come from here.

F3, F10, F11 and Alt+digit are left alone, as terminals keep them. The terminals of UOS and Kylin keep F1 and F2, so
each function key has a second one. That avoids their menus (Alt+B, E, F, H, S, T, V) and panes (Alt+H, J, K, L, Q).
"""

from functools import partial

from station_tui.ui.errands import (
    comforts,
    consists,
    drilling,
    exporting,
    files,
    opening,
    paper_pages,
    post,
    shunting,
    studying,
)
from station_tui.ui.session.keys import Action
from station_tui.ui.session.session import Session


def _direction(session: Session, _: list[str]) -> None:
    session.direction = "down" if not session.direction else "up" if session.direction == "down" else None


ACTIONS: dict[str, Action[Session]] = {
    action.name: action
    for action in (
        Action("help", "bz", "帮助", "f1 alt+w", opening.help_page),
        Action("receive", "jch", "接车", "f2 alt+i", opening.receive),
        Action("send", "fch", "办理发车", "f4 alt+o", opening.send),
        Action("journal", "rz", "日志", "f5 alt+r", partial(opening.book, name="journal")),
        Action("records", "jlh", "电话记录", "f6 alt+n", partial(opening.book, name="records")),
        Action("orders", "mlb", "命令簿", "f7 alt+m", partial(opening.book, name="orders")),
        Action("books", "djb", "登记簿", "f8 alt+d", partial(opening.book, name="equipment")),
        Action("day-plan", "jhb", "计划", "f9 alt+p", partial(opening.book, name="plan")),
        Action("failure", "yj", "应急", "f12 ctrl+g", opening.failure),
        Action("lookup", "cy", "查阅", "ctrl+f alt+c", studying.lookup),
        Action("emergencies", "xqd", "险情单", "alt+y", opening.emergencies),
        Action("silence", "xyin", "消音", "ctrl+a", comforts.silence),
        Action("form", "bdn", "表单", "ctrl+o", opening.form),
        Action("graph", "yxt", "运行图", "ctrl+y", opening.graph),
        Action("status", "xzh", "现状", "ctrl+b", opening.status),
        Action("direction", "fx", "方向", "ctrl+r", _direction),
        Action("shunt-grid", "dcb", "调车计划表", "alt+g", shunting.shunt_grid),
        Action("consist-list", "bzh", "编组表", "", consists.consist_list),
        Action("import", "dr", "导入", "", files.import_timetable),
        Action("read-order", "dml", "读命令", "", files.read_order),
        Action("messages", "xx", "消息", "ctrl+l", comforts.messages),
        Action("inbox", "dqs", "待签收", "alt+a", post.inbox),
        Action("slip", "pz", "凭证", "", opening.slip),
        Action("export", "dao", "导出", "", exporting.export_book),
        Action("paper-kit", "byz", "备用纸", "", paper_pages.kit),
        Action("test-page", "csy", "测试页", "", paper_pages.test_page),
        Action("quiz", "cyan", "测验", "", studying.quiz),
        Action("theme", "zt", "主题", "ctrl+t", comforts.theme),
        Action("language", "yy", "语言", "", comforts.language),
        Action("pause", "zting", "暂停", "ctrl+s", drilling.pause, in_drill=True),
        Action("speed", "bs", "倍速", "ctrl+k", drilling.speed, in_drill=True),
        Action("decline", "jj", "拒绝", "ctrl+x", drilling.decline, in_drill=True),
        Action("debrief", "jp", "讲评", "ctrl+d", drilling.debrief, in_drill=True),
        Action("quit", "tc", "退出", "ctrl+q", comforts.leave),
    )
}
