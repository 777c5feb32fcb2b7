"""Other people's work in a bundle, and the terms that come with it."""

import re
from importlib import metadata
from pathlib import Path

_TERMS = re.compile(r"licen[cs]e|copying|notice|/sboms/", re.IGNORECASE)


class Part:
    def __init__(self, name, version, licence, files):
        self.name, self.version, self.licence = name, version, licence
        self.texts = [(file.name, file.read_bytes()) for file in sorted(files)]


def parts_in(packages):
    for found in metadata.distributions(path=[str(packages)]):
        about = found.metadata
        classes = [line.rpartition(":: ")[2] for line in about.get_all("Classifier", ()) if line.startswith("License")]
        licence = about.get("License-Expression") or ", ".join(classes) or about.get("License", "?").splitlines()[0]
        named = [file for file in found.files if _TERMS.search(str(file)) and file.suffix not in (".py", ".pyi")]
        if about["Name"] != "station-tui":
            yield Part(about["Name"], found.version, licence, [Path(file.locate()) for file in named])


def conda_part(record):
    home = Path(record["extracted_package_dir"])
    files = [*home.glob("info/licenses/**/*"), *home.glob("share/licenses/**/*")]
    return Part(record["name"], record["version"], record["license"], [file for file in files if file.is_file()])


def write(parts, folder):
    folder.mkdir()
    lines = ["本程序包所含的第三方软件 / Third-party software in this bundle", ""]
    for part in sorted(parts, key=lambda part: part.name.lower()):
        lines.append(f"{part.name} {part.version}: {part.licence}" + ("" if part.texts else " (it comes with no text)"))
        for number, (name, text) in enumerate(part.texts):
            (own := folder / part.name).mkdir(exist_ok=True)
            (own / (f"{number}-{name}" if (own / name).exists() else name)).write_bytes(text)
    (folder / "INDEX.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
