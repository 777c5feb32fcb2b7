"""The yardsticks for the screen: one line, which Enter changes; or a stock table of 300 rows."""

import sys

from textual.app import App
from textual.widgets import Static


class Bare(App):
    changes = 0

    def compose(self):
        self.line = Static("\nF1 Help")
        yield self.line

    def key_enter(self):
        self.changes += 1
        self.line.update(f"\nF1 Help {self.changes:05d}")


class WithTable(App):
    def compose(self):
        from textual.widgets import DataTable

        table = DataTable()
        table.add_columns("Help", *(f"column {x}" for x in range(9)))
        table.add_rows([f"{21001 + 2 * y}", *["08:00"] * 9] for y in range(300))
        yield table


(WithTable if "table" in sys.argv else Bare)().run()
