"""The generated pages in Chinese."""

from typing import get_args

from station_tui.commands.registry import VERBS, Group
from station_tui.lookup.articles import load_explanations
from station_tui.reference.english import article_status
from station_tui.reference.markdown import GENERATED, table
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


def rules_page() -> str:
    explained = load_explanations(Resources())
    rows = [
        (f"第{each}条", explained[str(each)].title[0], _STATUSES[article_status(each)[0]], explained[str(each)].text[0])
        for each in ARTICLES
    ]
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
        "要点是模型写的摘要，未经铁路人员审查，以规章原文为准。在工作台上可以[查阅](lookup.md)。",
        table(("条文", "内容", "状态", "要点"), *rows),
    ]
    return "\n\n".join(parts) + "\n"
