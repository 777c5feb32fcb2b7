"""The generated pages of docs/. `python -m station_tui.reference docs` writes them; a test keeps them current."""

from station_tui.reference import chinese
from station_tui.reference.english import article_status, gate_page, rules_page, verbs_page

__all__ = ["PAGES", "article_status", "gate_page", "rules_page", "verbs_page"]

PAGES = {
    "officer/verbs.md": verbs_page,
    "officer/verbs.zh.md": chinese.verbs_page,
    "officer/rules.md": rules_page,
    "officer/rules.zh.md": chinese.rules_page,
    "developer/gate.md": gate_page,
}
