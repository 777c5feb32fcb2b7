"""The generated pages in Chinese."""

import re
from typing import get_args

from station_tui.commands.registry import VERBS, Group
from station_tui.guidance.checklists import load_situations
from station_tui.reference.english import article_status
from station_tui.reference.markdown import GENERATED, table
from station_tui.reference.replies import replies_citing
from station_tui.rules.coverage import ARTICLES
from station_tui.settings.catalogue import Catalogue
from station_tui.settings.resources import Resources

_NATURES = {"permission": "许可", "observation": "动态", "note": "登记", "question": "查询"}
_STATUSES = {"checked": "检查", "reminder": "提示", "outside the officer's work": "不涉及"}


def verbs_page() -> str:
    words = Catalogue("zh")
    parts = [
        GENERATED,
        "# 指令一览",
        "[English](verbs.md)。时刻的写法和指令的类别见[指令的写法](commands.zh.md)。方括号中的项目可以不写。",
    ]
    for group in get_args(Group):
        rows = [
            (
                f"`{words.usage(verb)}`",
                " ".join(f"`{name}`" for name in (verb.pinyin, *verb.chinese[1:], verb.name)),
                _NATURES[verb.nature],
                words(f"help.{verb.name}"),
            )
            for verb in VERBS.values()
            if verb.group == group
        ]
        parts += [f"## {words(f'manual.heading-{group}')}", table(("写法", "也可输入", "类别", "用途"), *rows)]
    return "\n\n".join([*parts, "## 取值较多的项目", _long_lists()]) + "\n"


def _long_lists() -> str:
    verbs_by_list: dict[tuple[str, str], list[str]] = {}
    for verb in VERBS.values():
        for key in (field.key for field in verb.fields if len(field.key.choices) > 3):
            values = "、".join(map(key.chinese, key.choices))
            verbs_by_list.setdefault((key.chinese_word, values), []).append(verb.chinese[0])
    rows = [("、".join(verbs), name, values) for (name, values), verbs in verbs_by_list.items()]
    return table(("指令", "项目", "取值"), *rows)


def _first_sentence(words: Catalogue, key: str) -> str:
    """What follows it says how to type the next step."""
    return re.sub(r"\{\w+\}", "×", re.split(r"。|：「|：\{holder|，[并再]记", words(key))[0])


def _said_under(article: int, words: Catalogue) -> str:
    said = [
        f"{'注意' if key.startswith('caution') else '拒绝'}：{_first_sentence(words, key)}"
        for key in replies_citing(article)
    ]
    said += [
        f"检查单：{words(f'situation.{name}')}"
        for name, items in load_situations(Resources()).items()
        if any(item.article == str(article) for item in items)
    ]
    said += [f"帮助页：{words(key)}" for key in filter(words.has, [f"manual.duty-{article}"])]
    is_checked = article_status(article)[0] == "checked"
    return "<br>".join(dict.fromkeys(said)) or "见[英文页](rules.md)" * is_checked


def rules_page() -> str:
    words = Catalogue("zh")
    rows = [(f"第{each}条", _STATUSES[article_status(each)[0]], _said_under(each, words)) for each in ARTICLES]
    parts = [
        GENERATED,
        "# 条文对照",
        "[English](rules.md)。条文指《铁路技术安全规程》普速铁路部分。条文不明确之处如何处理，见[条文的理解](readings.zh.md)；"
        "其他车站见[高速铁路和地铁车站](rulebooks.zh.md)。",
        table(
            ("状态", "含义"),
            ("检查", "违反该条中工作台能够判断的部分时，指令被拒绝。该条的其余内容仍由车站值班员掌握"),
            ("提示", "工作台连同条文号一起提示，不拒绝指令"),
            ("不涉及", "属于其他人员的职责、名词的界定，或由铁路企业另行规定，工作台不处理"),
        ),
        "下表的答复只取第一句，× 是车次、地点等。引用哪一条须视情况而定的答复没有列入。",
        table(("条文", "状态", "工作台的答复和检查单"), *rows),
    ]
    return "\n\n".join(parts) + "\n"
