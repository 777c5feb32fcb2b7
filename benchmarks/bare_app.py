"""The yardsticks for the screen: a stock table of 300 rows, in which Enter changes one cell; or no table at all."""

import sys

from textual.app import App
from textual.widgets import Static


class Bare(App):
    def compose(self):
        yield Static("F1 Help")


class WithTable(App):
    changes = 0

    def compose(self):
        from textual.widgets import DataTable

        self.table = DataTable()
        self.table.add_columns("Help", *(f"column {x}" for x in range(9)))
        self.table.add_rows([f"{21001 + 2 * y}", *["08:00"] * 9] for y in range(300))
        yield self.table

    def on_data_table_cell_selected(self):
        self.changes += 1
        self.table.update_cell_at((3, 3), f"{self.changes:05d}")


(WithTable if "table" in sys.argv else Bare)().run()
