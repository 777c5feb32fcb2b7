"""Writes the desktop entry, with the launcher's path, to this user's menu and desktop."""

import re
import sys
from pathlib import Path

import platformdirs


def quoted(path):
    """An entry's Exec has its own quoting, inside that of any value."""
    argument = re.sub(r'["`$\\]', r"\\\g<0>", path)
    return '"' + argument.replace("\\", "\\\\").replace("%", "%%").replace("\n", "\\n") + '"'


def add(launcher):
    template = Path(__file__).with_name("station-tui.desktop")
    entry = template.read_text(encoding="utf-8").replace("Exec=station-tui", f"Exec=sh {quoted(launcher)}")
    (menu := platformdirs.user_data_path() / "applications").mkdir(parents=True, exist_ok=True)
    for folder in filter(Path.is_dir, (menu, platformdirs.user_desktop_path())):
        (file := folder / template.name).write_text(entry, encoding="utf-8", errors="surrogateescape")
        file.chmod(0o755)
        print(f"已建立 / Made: {file}")


if __name__ == "__main__":
    try:
        add(sys.argv[1])
    except OSError as failure:
        sys.exit(f"未能建立快捷方式 / The shortcut could not be made: {failure}")
