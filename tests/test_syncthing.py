"""A dispatcher and three stations, each a process with a Syncthing of its own, on loopback alone."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from xml.etree import ElementTree

import pytest
from dispatching import LINE
from helpers import PROGRAM, cli, replies, station_with

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("syncthing"), reason="needs Syncthing")]

OFF = {
    "globalAnnounceEnabled": "false", "localAnnounceEnabled": "false", "announceLANAddresses": "false",
    "relaysEnabled": "false", "natEnabled": "false", "stunKeepaliveStartS": "0", "autoUpgradeIntervalH": "0",
    "urAccepted": "-1", "crashReportingEnabled": "false", "startBrowser": "false",
}  # fmt: skip
# Left as they are, these would name hosts outside, although nothing that uses them is on.
BLANK = ("globalAnnounceServer", "stunServer", "urURL", "releasesURL", "crashReportingURL", "localAnnounceMCAddr")
PATIENCE_SECONDS = 90
XIPING = """
[station]
code = "XP"
name = "西坪"
[[sections]]
to = "QX"
name = "青溪"
direction = "up"
lines = 2
block = "automatic"
running_minutes = 9
[[tracks]]
number = 1
length_m = 1050
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def check_loopback_only(config):
    options = config.find("options")
    assert {name: options.findtext(name) for name in OFF} == OFF
    assert not any(each.text for name in BLANK for each in options.findall(name))
    addresses = [each.text for each in config.iter() if each.tag in ("address", "listenAddress")]
    assert addresses and all(each.removeprefix("tcp://").startswith("127.0.0.1:") for each in addresses)
    assert config.find("gui").get("enabled") == "false"


class Syncthing:
    def __init__(self, root):
        self.home, self.folder, self.port, self._process = root / "syncthing", root / "line", free_port(), None
        (self.folder / ".stfolder").mkdir(parents=True)
        self._environment = {"PATH": os.environ["PATH"], "HOME": str(root), "STNOUPGRADE": "1"}
        command = ["syncthing", "generate", f"--home={self.home}", "--no-default-folder", "--skip-port-probing"]
        subprocess.run(command, env=self._environment, check=True, capture_output=True)
        self._config = ElementTree.parse(self.home / "config.xml")
        self.id = self._config.find("device").get("id")

    def link(self, others):
        config = self._config.getroot()
        settings = OFF | dict.fromkeys(BLANK, "") | {"listenAddress": f"tcp://127.0.0.1:{self.port}"}
        for name, value in (settings | {"reconnectionIntervalS": "5"}).items():
            (element,) = config.findall(f"options/{name}")
            element.text = value
        config.find("gui").set("enabled", "false")
        config.find("gui/address").text = f"127.0.0.1:{free_port()}"
        for element in (*config.findall("device"), *config.findall("defaults")):
            config.remove(element)
        share = {"id": "line", "path": str(self.folder), "rescanIntervalS": "1", "fsWatcherEnabled": "false"}
        folder = ElementTree.SubElement(config, "folder", share)
        for each in (self, *others):
            ElementTree.SubElement(folder, "device", id=each.id)
            device = ElementTree.SubElement(config, "device", id=each.id)
            ElementTree.SubElement(device, "address").text = f"tcp://127.0.0.1:{each.port}"
        self._config.write(self.home / "config.xml", encoding="utf-8")

    def start(self):
        check_loopback_only(ElementTree.parse(self.home / "config.xml").getroot())
        command = ["syncthing", "serve", f"--home={self.home}", "--no-browser", "--no-restart", "--no-upgrade"]
        with (self.home / "log").open("ab") as log:
            self._process = subprocess.Popen(command, env=self._environment, stdout=log, stderr=log)

    def stop(self):
        if self._process:
            self._process.terminate()
            self._process.wait(30)
        self._process = None

    def files(self):
        try:
            return {file.relative_to(self.folder): file.read_bytes() for file in self.folder.glob("[A-Z]*/**/*.jsonl")}
        except OSError:
            return None  # one was replaced as it was read


class Place:
    """One desk, open in a process of its own for the whole test."""

    def __init__(self, root, subcommand, flags, stack):
        self.link = Syncthing(root)
        stack.callback(self.link.stop)
        self._subcommand, self._flags = subcommand, [*map(str, flags), "--data", str(root / "data")]
        command = [*PROGRAM, *subcommand, "run", "-", "--json", *self._flags]
        self._desk = stack.enter_context(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE))

    def say(self, line):
        self._desk.stdin.write(f"{line}\n".encode())
        self._desk.stdin.flush()
        return json.loads(self._desk.stdout.readline())

    def accepts(self, *lines):
        return [self.say(line)["ok"] for line in lines]

    def run(self, *arguments):
        return cli(*self._subcommand, *arguments, *self._flags, station=None)

    def sync(self):
        return replies(self.run("sync", self.link.folder, "--json"))[0]


def carry(senders, receivers):
    for place in senders:
        place.sync()
    deadline, links = time.monotonic() + PATIENCE_SECONDS, [place.link for place in (*senders, *receivers)]
    while (first := links[0].files()) is None or any(link.files() != first for link in links):
        assert time.monotonic() < deadline, (links[0].home / "log").read_text(errors="replace")
        time.sleep(0.5)
    for place in receivers:
        place.sync()


def test_the_check_refuses_a_configuration_as_syncthing_makes_it(tmp_path):
    with pytest.raises(AssertionError):
        check_loopback_only(ElementTree.parse(Syncthing(tmp_path).home / "config.xml").getroot())


def test_orders_and_receipts_cross_a_link_that_is_cut_and_restored(tmp_path):
    named = '[sync]\ndispatcher = "QXT"'
    files = {name: station_with(tmp_path / name, named, name=name) for name in ("qingxi", "nanwan")}
    files["xiping"] = tmp_path / "xiping.toml"
    files["xiping"].write_text(XIPING + named, encoding="utf-8")
    with ExitStack() as stack:
        office = Place(tmp_path / "office", ["dispatcher"], ["--line", LINE], stack)
        qx, nw, xp = stations = [Place(tmp_path / name, [], ["--station", file], stack) for name, file in files.items()]
        office.link.link([place.link for place in stations])
        for place in stations:
            place.link.link([office.link])
        for place in (office, *stations):
            place.link.start()
        key = office.sync()["fingerprint"]
        for place in stations:
            assert (place.run("trust", "QXT", key).returncode, place.accepts("duty 值班甲")) == (0, [True])

        def waiting():
            return [order["waiting"] for order in replies(office.run("orders", "--json"))[0]["orders"]]

        assert (
            office.accepts("duty 调度甲", "send close section=QX-NW", "send speed section=QX-XP kmh=45") == [True] * 3
        )
        carry([office], stations)
        assert qx.accepts("accept 41002 from=NW", "sign 1", "sign 2") == [False, True, True]
        assert (nw.accepts("sign 1"), xp.accepts("sign 2")) == ([True], [True])
        carry(stations, [office])
        assert waiting() == [[], []]

        nw.link.stop()
        assert office.accepts("send open section=QX-NW", "send close section=QX-NW") == [True] * 2
        assert nw.accepts("order 4 close section=QX by=调度甲") == [True]
        assert office.accepts("phoned 4 station=NW by=值班甲") == [True]
        carry([office], [qx, xp])
        nw.sync()
        assert (qx.accepts("sign 3", "sign 4"), nw.accepts("sign 3")) == ([True] * 2, [False])
        carry([qx], [office])
        assert waiting() == [[], [], ["NW"], []]

        nw.link.start()
        carry([office], [nw])
        assert nw.accepts("sign 4", "sign 3", "accept 41001 from=QX") == [True, True, False]
        carry([nw], [office])
        assert waiting() == [[]] * 4
        assert replies(cli("audit", office.link.folder, "--json", station=None))[0]["findings"] == []
