"""Every key, flag and fixed value of the command language, with its Chinese name."""

from typing import Literal

from msgspec import Struct

from station_tui.railway.messages import Msg, Words, msg, word
from station_tui.railway.terms import Allowance, Connection, FaultKind, FirstBlock, Flag, Guide, OrderKind, Sky, Subject
from station_tui.railway.trains import TrainClass, TrainControl

ValueType = Literal[
    "train", "station", "track", "number", "numbers", "order", "serial",
    "choice", "choices", "flag", "name", "text", "secret", "time", "next", "date", "counts", "decimal",
    "moves", "picks", "car-list", "heading", "types", "stretch",
]  # fmt: skip


# The first Chinese name is the one shown; the rest are also understood.
CHINESE = {
    name: tuple(chinese.split("|"))
    for name, chinese in (
        pair.split(":")
        for pair in """
    train:车次 from:自|来自 to:至|开往 line:线别 track:股道 record:记录号|电话记录 section:区间 end:端别|端
    class:种类 length:长度 cars:辆数 as:改为|返回车次 not:去掉 by:办理人|经办人|调度员|方式 name:姓名
    reason:原因 text:内容 seq:序号 entry:登记号 order:命令号 kind:类别 for:事项 after:待到达 of:原命令 kmh:速度
    steps:逐列限速 start:起 until:止 issued:发令时刻 addressees:受令处所 repeated-by:复诵人 time:时刻 status:状态
    secured:防溜 first-block:第一分区 next:下一列 anyway:照实 serial:编号 number:号码 counter:计数
    unit:单位 lead:负责人 plan:计划号 item:设备 who:通知人员 how:通知方式 cause:故障原因 checked-by:检查人
    vehicle:车种 purpose:目的 extent:里程 pin:口令 no-pin:无口令 harm:伤亡损失 measures:措施
    through:通过 locked:加锁 consent:调度同意 stop-outside:机外停车 incomplete:不完整 follow:跟踪 chief:主任准许
    route:进路 banker:补机 radio:无线 fouls:妨碍邻线 trolley:小车 out-of-use:停用 ballast:扰动道床 rolled:已轧道
    electric:电力 overlength:超长 out-of-gauge:超限 returns:由区间返回|区间返回
    banker-returns:补机由区间返回|补机区间返回 stops-in-section:区间内停车|区间停车 to-branch:开往区间岔线|区间岔线
    radio-failed:无线通信故障|无线故障 monitor-failed:监控装置故障|监控故障 brakes-cut:制动力部分切除|制动切除
    head-past-signal:头部越过出站信号机|越过出站信号 head-past-route-signal:头部越过进路信号机|越过进路信号
    on-circuit:压轨道电路
    up:上行|恢复|上 down:下行|中断|下 clear:空闲|晴|转好 unknown:不明 occupied:占用 theirs:对方
    calling-on:引导信号 hand:引导手信号 pilot:领入 fog:雾|降雾 storm:暴风雨雪
    emu:动车组 express:特快 passenger:旅客 parcels:班列 freight:货物 military:军用 light-engine:单机 trial:试运转
    rail-car:轨道车 works:施工|路用 rescue:救援 light-vehicle:轻型车辆
    telephone-block:电话闭塞 basic-block:基本闭塞 semi-automatic:半自动闭塞 close:封锁 open:开通
    single-line:单线行车 double-line:双线行车 allow:准许 speed:限速 power-off:停电 power-on:送电
    bad-weather:天气恶劣 normal-weather:天气转好 special-method:施工特定行车|特定行车 revoke:取消 other:其他
    wrong-line:反方向 closed-section:进入封锁区间 non-receiving-track:非到发线
    fault-reset:故障按钮 direction-reset:总辅助按钮
    exit-signal:出站信号机 route-signal:进路信号机 home-signal:进站信号机 block-signal:通过信号机 block:闭塞设备
    monitor:监督器 interlocking:联锁 points:道岔 track-circuit:轨道电路 permanent-way:线路
    arrive:到点|到达 depart:开点|出发 day:日期 cancelled:停运 detached:摘车 attached:挂车 hc:换长 weight:总重
    enter-section:进入区间 pass-home-signal:越过进站信号机 pass-route-signal:越过进路信号机 shunt-out:越出站界调车
    lost-occupancy:占用丢失 poor-shunting:分路不良 recorder:语音记录装置|录音设备 on-order:凭命令 control:控车方式
    ctcs3:CTCS-3级|ctcs-3级|三级列控 ctcs2:CTCS-2级|ctcs-2级|二级列控 lkj:LKJ|监控装置 isolated:隔离模式
    local:非常站控|站控 central:分散自律|中心控制
    emergency:紧急 spoken:口头 asked:请求时刻
    engines:机型 list:车辆
    with:连挂 engine:机车 lit:点灯 confirmation:确认列车 diversion:变更径路 engine-with-cars:单机挂车
    mode-change:控车转换 detrain:清客 receiving-route-signal:接车进路信号机 disaster-alarm:灾害报警
    about:关于 pantographs-down:降弓运行 doors-open:开门运行 caution:注意运行 no-tail-device:列尾故障
    engine-shunts:本务机车调车 notice-changed:运行揭示变更 roof-access:登顶作业 single-pipe:单管供风
    train-cancelled:列车停运 train-added:加开 train-renumbered:改开 track-changed:变更股道
    paper-record:纸面记录号|纸面记录 broken:破封 renewed:加封 out:取出 back:放回 clock:对表
    """.split()  # noqa: SIM905
    )
}

# A key that means something else from verb to verb has a name of its own there. The usual ones are still understood.
NAMES_IN_VERB = {
    "by": {
        "order": "调度员", "control": "调度员", "read": "阅读人", "attended": "到场人", "restrict": "登记人",
        "repaired": "销记人", "inspection": "检查人", "service-check": "检查人", "counter": "核对人", "seal": "登记人",
        "crank": "使用人", "works-end": "施工负责人", "all-clear": "报告人",
    },
    "alias": {"return": "返回车次", "split": "分出车次"},
    "extent": {"works-request": "影响范围"},
    "cause": {"incident": "原因初判"},
}  # fmt: skip

# What a verb does, to follow 不能. Many of their names are nouns, and make no sentence there.
DEEDS = {
    "accept": "同意接车", "no-opposing": "发出无迎面列车的电话记录", "route-in": "办理接车进路",
    "route-through": "办理通过进路", "offer": "办理预告或闭塞", "route-out": "办理发车进路", "issue": "填发凭证",
    "withdraw": "收回凭证", "cancel": "取消", "renumber": "改车次", "why": "查询", "duty": "接班",
    "acknowledge": "签认", "correct": "更正", "strike": "划销", "skip-numbers": "跳号", "clock": "对表",
    "print": "打印", "reprint": "补打", "shunt-start": "开始调车", "shunt-out": "出站调车",
    "accept-shunt": "同意出站调车", "light-vehicle": "承认使用轻型车辆", "control": "转换控制模式",
    "send-notice": "发出通知书", "change-block": "变更闭塞法", "own-order": "发布车站值班员命令",
    "order": "登记调度命令", "relay": "转达调度命令", "fault": "登记故障", "repaired": "销记", "button": "使用按钮",
    "works-request": "登记施工申请", "works-start": "开工", "works-extend": "延长施工时间", "works-end": "销记施工",
    "plan": "调整计划", "stable": "停留车辆", "move": "转线", "split": "分解列车", "join": "合并列车",
    "detach": "甩车", "engine-on": "挂机车", "defect": "登记列车异状", "emergency": "登记险情",
    "all-clear": "登记险情排除", "attach": "挂车", "formation": "登记编组顺序表", "shunt-plan": "下达调车计划",
    "shunt-change": "变更调车计划", "shunt-done": "结束调车计划", "shunt-propose": "拟定调车计划",
}  # fmt: skip

CLOCK_REASON = "clock"  # of the corrections that the desk itself makes when the clock is settled


class Key(Struct, frozen=True):
    word: str
    type: ValueType
    choices: tuple[str, ...] = ()
    obvious: bool = False  # its value is understood without the key
    names: tuple[str, ...] = ()  # Chinese for the choices, where the usual name means something else
    own_name: str = ""  # likewise for the key itself

    @property
    def chinese_word(self) -> str:
        return self.own_name or CHINESE[self.word][0]

    @property
    def spellings(self) -> tuple[str, ...]:
        return (*spellings(self.word), self.chinese_word)

    @property
    def label(self) -> Msg:
        return msg("cell.either", zh=self.own_name, en=self.word) if self.own_name else word(self.word)

    def chinese(self, choice: str) -> str:
        return self.names[self.choices.index(choice)] if self.names else CHINESE[choice][0]

    def label_of(self, choice: str) -> Msg:
        return msg("cell.either", zh=self.chinese(choice), en=choice) if self.names else word(choice)


_DIRECTIONS = ("up", "down")
_CLASSES = tuple("路用" if each == TrainClass.WORKS else CHINESE[each][0] for each in TrainClass)
_FLAGS = (
    *Flag, "through", "locked", "consent", "stop-outside", "incomplete", "follow", "chief", "route",
    "banker", "radio", "fouls", "trolley", "out-of-use", "ballast", "rolled", "emu", "cancelled", "emergency",
    "spoken", "lit",
)  # fmt: skip

# By the name of the field in a command class.
KEYS: dict[str, Key] = {
    "train": Key("train", "train"),
    "alias": Key("as", "train"),
    "after": Key("after", "train", obvious=True),
    "origin": Key("from", "station", obvious=True),
    "to": Key("to", "station", obvious=True),
    "section": Key("section", "station", obvious=True),
    "track": Key("track", "track", obvious=True),
    "record": Key("record", "number", obvious=True),
    "line": Key("line", "choice", _DIRECTIONS, obvious=True),
    "end": Key("end", "choice", _DIRECTIONS, obvious=True),
    "connection": Key("status", "choice", tuple(Connection), names=("中断", "恢复")),
    "sky": Key("status", "choice", tuple(Sky), names=("雾", "暴风雨雪", "晴")),
    "seal": Key("status", "choice", ("broken", "renewed")),
    "crank": Key("status", "choice", ("out", "back")),
    "train_class": Key("class", "choice", tuple(TrainClass), obvious=True, names=_CLASSES),
    "drop": Key("not", "choices", tuple(Flag)),
    "guide": Key("by", "choice", tuple(Guide), obvious=True, own_name="方式"),
    "control": Key("control", "choice", tuple(TrainControl), obvious=True),
    "mode": Key("status", "choice", ("local", "central")),
    "first_block": Key("first-block", "choice", tuple(FirstBlock), obvious=True),
    "next": Key("next", "next", ("theirs",), obvious=True),
    "order_kind": Key("kind", "choice", tuple(OrderKind)),
    "block": Key("kind", "choice", (OrderKind.TELEPHONE_BLOCK, OrderKind.BASIC_BLOCK)),
    "allowance": Key("for", "choice", tuple(Allowance), obvious=True),
    "fault_kind": Key("kind", "choice", tuple(FaultKind)),
    "equipment": Key("item", "choice", tuple(FaultKind), obvious=True),
    "button": Key("kind", "choice", (Allowance.FAULT_RESET, Allowance.DIRECTION_RESET)),
    "order": Key("order", "order"),
    "of": Key("of", "order"),
    "serial": Key("serial", "serial"),
    "steps": Key("steps", "numbers"),
    "card": Key("number", "name"),
    "day": Key("day", "date"),
    "true_day": Key("day", "date", obvious=True),
    "true_time": Key("time", "time", obvious=True),
    "subject": Key("about", "choice", tuple(Subject)),
    "detached": Key("detached", "counts"),
    "attached": Key("attached", "counts"),
    "hc": Key("hc", "decimal"),
    "paper_record": Key("paper-record", "number"),
    "pin": Key("pin", "secret"),
    "partner": Key("with", "train"),
    "engine": Key("engine", "name"),
    "engines": Key("engines", "types"),
    "car_list": Key("list", "car-list"),
    **{name: Key(name, "number") for name in ("length", "cars", "seq", "entry", "kmh", "counter", "number", "weight")},
    **{name: Key(name, "time") for name in ("start", "until", "issued", "time", "arrive", "depart", "asked")},
    **{
        name.replace("-", "_"): Key(name, "name")
        for name in ("name", "by", "repeated-by", "checked-by", "unit", "lead", "plan", "who", "how", "vehicle", "item")
    },
    **{
        name.replace("-", "_"): Key(name, "text")
        for name in (
            "text", "reason", "anyway", "secured", "addressees", "cause", "purpose", "extent", "no-pin", "harm",
            "measures",
        )
    },
    **{name.replace("-", "_"): Key(name, "flag") for name in _FLAGS},
}  # fmt: skip


def spellings(name: str) -> tuple[str, ...]:
    return (name, name.replace("-", "_"), name.replace("-", ""), *CHINESE[name])


def reason_in_words(reason: str) -> Words:
    """The desk itself gives two reasons, and the journal keeps them in English."""
    key, _, number = reason.partition("=")
    if key == "paper-record" and number:
        return msg("cell.either", zh=f"{CHINESE[key][0]}={number}", en=reason)
    return word(reason) if reason == CLOCK_REASON else reason
