"""Verbs that answer what the dispatcher's desk has sent."""

from station_tui.commands.registry import Command, verb
from station_tui.commands.values import OrderRef


@verb("sign qs 签收", "note", "orders")
class Sign(Command, frozen=True):
    order: OrderRef


@verb("decline-order jq 拒签", "note", "orders")
class Decline(Command, frozen=True):
    order: OrderRef
    reason: str
