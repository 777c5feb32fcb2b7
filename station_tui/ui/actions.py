"""What the screen can do besides railway commands. Keys, the key bar, typed names and help all come from here."""

from msgspec import Struct

from station_tui.railway.spelling import fold
from station_tui.settings.resources import Resources
from station_tui.settings.station_file import convert


class Action(Struct, frozen=True):
    name: str
    pinyin: str
    chinese: str
    in_key_bar: bool = False
    in_drill: bool = False


ACTIONS = {
    action.name: action
    for action in (
        Action("help", "bz", "帮助", True),
        Action("receive", "jch", "接车", True),
        Action("send", "fch", "办理发车", True),
        Action("journal", "rz", "日志", True),
        Action("records", "jlh", "电话记录", True),
        Action("orders", "mlb", "命令簿", True),
        Action("books", "djb", "登记簿", True),
        Action("day-plan", "jhb", "计划", True),
        Action("failure", "yj", "应急", True),
        Action("silence", "xyin", "消音"),
        Action("form", "bdn", "表单"),
        Action("graph", "yxt", "运行图"),
        Action("direction", "fx", "方向"),
        Action("import", "dr", "导入"),
        Action("status", "xzh", "现状"),
        Action("messages", "xx", "消息"),
        Action("slip", "pz", "凭证"),
        Action("export", "dao", "导出"),
        Action("paper-kit", "byz", "备用纸"),
        Action("test-page", "csy", "测试页"),
        Action("theme", "zt", "主题"),
        Action("language", "yy", "语言"),
        Action("pause", "zting", "暂停", in_drill=True),
        Action("speed", "bs", "倍速", in_drill=True),
        Action("decline", "jj", "拒绝", in_drill=True),
        Action("debrief", "jp", "讲评", in_drill=True),
        Action("quit", "tc", "退出"),
    )
}


def find_action(word: str) -> Action | None:
    text = {"?": "help", "exit": "quit", "lang": "language"}.get(fold(word), fold(word))
    return next((a for a in ACTIONS.values() if text in (a.name, a.pinyin, a.chinese)), None)


def load_keys(resources: Resources) -> dict[str, tuple[str, ...]]:
    name = "config/keys.toml"
    return convert(resources.table(name), dict[str, tuple[str, ...]], str(resources.path(name)))


def key_label(key: str) -> str:
    return key.upper().replace("CTRL+", "^")
