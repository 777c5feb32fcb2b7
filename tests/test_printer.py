"""Printing through a real CUPS scheduler that the test starts on loopback, with discovery off."""

import os
import shutil
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import pytest
from helpers import TO_THE_TICKET, Bench, cli, pdf_pages, replies, station_with

from station_tui.messages import DeskError
from station_tui.printing import printer
from station_tui.settings.station_file import load_setup

SEARCHED = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
needs_cups = pytest.mark.skipif(
    not all(shutil.which(program, path=SEARCHED) for program in ("cupsd", "lp", "lpstat", "lpadmin", "cancel")),
    reason="CUPS is not installed (Debian: apt-get install cups)",
)


class Device:
    """A network printer: it keeps whatever it is sent. Switched off, it holds its port and answers nobody."""

    def __init__(self, switched_on=True):
        self.jobs = []
        self.socket = socket.socket()
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        if switched_on:
            self.socket.listen()
            threading.Thread(target=self._serve, daemon=True).start()

    def _serve(self):
        while True:
            try:
                connection, _ = self.socket.accept()
            except OSError:
                return
            with connection:
                self.jobs.append(b"".join(iter(lambda c=connection: c.recv(65536), b"")))


class Cups:
    def __init__(self, folder):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.server = f"127.0.0.1:{probe.getsockname()[1]}"
        self.folder = folder
        for name in ("spool", "spool/tmp", "cache", "state"):
            (folder / name).mkdir()
        (folder / "cupsd.conf").write_text(
            f"Listen {self.server}\nBrowsing Off\nBrowseLocalProtocols none\nWebInterface No\nDirtyCleanInterval 0\n"
            "<Location />\nOrder allow,deny\nAllow 127.0.0.1\n</Location>\n"
            "<Policy default>\nJobPrivateValues none\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
        )
        (folder / "cups-files.conf").write_text(
            f"ServerRoot {folder}\nRequestRoot {folder}/spool\nTempDir {folder}/spool/tmp\nCacheDir {folder}/cache\n"
            f"StateDir {folder}/state\nErrorLog {folder}/error.log\nAccessLog {folder}/access.log\n"
            f"PageLog {folder}/page.log\nPrintcap {folder}/printcap\n"
        )
        files = ["-c", folder / "cupsd.conf", "-s", folder / "cups-files.conf"]
        self.process = subprocess.Popen([shutil.which("cupsd", path=SEARCHED), "-f", *files])
        self.devices = {"white": Device(), "green": Device(), "off": Device(switched_on=False)}

    def start_queues(self):
        for _ in range(100):
            if "is running" in self.run("lpstat", "-r"):
                break
            time.sleep(0.1)
        for name, device in self.devices.items():
            # The socket backend would otherwise ask the printer for its supplies by SNMP.
            self.run("lpadmin", "-p", name, "-E", "-v", f"socket://127.0.0.1:{device.port}/?snmp=false&waiteof=false")

    def run(self, program, *arguments):
        command = [shutil.which(program, path=SEARCHED), "-h", self.server, *arguments]
        return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"LC_ALL": "C"}).stdout

    def last_job_attributes(self):
        return sorted((self.folder / "spool").glob("c0*"))[-1].read_bytes()

    def stop(self):
        self.process.terminate()
        self.process.wait(20)
        for device in self.devices.values():
            device.socket.close()


@pytest.fixture(scope="module")
def cups():
    # Its backends run as another user, who must be able to reach the spool.
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        service = Cups(Path(folder))
        try:
            service.start_queues()
            yield service
        finally:
            service.stop()


def desk_printing_to(tmp_path, settings):
    bench = Bench(tmp_path / "data", load_setup(station_with(tmp_path, f"[printing]\n{settings}")))
    bench.do("duty 值班甲")
    return bench


@needs_cups
def test_each_colour_goes_to_its_printer_and_tray(cups, tmp_path):
    settings = f'server = "{cups.server}"\nprinter = "white"\ngreen = {{ printer = "green", tray = "tray 2" }}'
    with desk_printing_to(tmp_path, settings) as bench:
        ticket = bench.do(TO_THE_TICKET + "issue 41001").slips[0]
        permit = bench.do("place 21001 track=6\noffer 21001 XP\nroute-out 21001\nissue 21001 clear").slips[0]
        printer.send(bench.press, ticket)
        assert b"Custom.88x75mm" in cups.last_job_attributes()
        printer.send(bench.press, permit)
    assert b"tray 2" in cups.last_job_attributes()
    assert "电话记录第27号" in pdf_pages(cups.devices["white"].jobs[-1])[0]
    assert "21001" in pdf_pages(cups.devices["green"].jobs[-1])[0]


@needs_cups
def test_a_second_print_is_marked_and_recorded(cups, tmp_path):
    station = station_with(tmp_path, f'[printing]\nserver = "{cups.server}"\nprinter = "white"\na4 = true')
    lines = f"duty 值班甲{TO_THE_TICKET}issue 41001\nprint 1\nprint 000001\n"
    done = cli("run", "-", "--json", data=tmp_path / "data", station=station, stdin=lines)
    first, second = (pdf_pages(job)[0] for job in cups.devices["white"].jobs[-2:])
    assert [reply["warnings"] for reply in replies(done)[-2:]] == [[], []]
    assert "补打" not in first
    assert "补打（第1次）" in second
    assert b"A4" in cups.last_job_attributes()


@needs_cups
def test_a_printer_that_is_off_is_reported_and_its_job_taken_back(cups, tmp_path):
    with desk_printing_to(tmp_path, f'server = "{cups.server}"\nprinter = "off"\nwait_seconds = 2') as bench:
        ticket = bench.do(TO_THE_TICKET + "issue 41001").slips[0]
        with pytest.raises(DeskError, match="printer-off"):
            printer.send(bench.press, ticket)
    assert "off-" not in cups.run("lpstat", "-o")
    assert bench.press.path(ticket).is_file()


@needs_cups
def test_a_printer_name_is_only_ever_a_name(cups, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with desk_printing_to(tmp_path, f'server = "{cups.server}"\nprinter = "x; touch made"') as bench:
        ticket = bench.do(TO_THE_TICKET + "issue 41001").slips[0]
        with pytest.raises(DeskError, match=r"error\.printer'"):
            printer.send(bench.press, ticket)
    assert not (tmp_path / "made").exists()


def test_without_any_print_service_the_slip_is_given_to_copy(tmp_path):
    lines = f"duty 值班甲{TO_THE_TICKET}issue 41001\nprint 000001\nby-hand 000001 number=778899\n"
    done = cli("run", "-", "--json", data=tmp_path, stdin=lines, env=os.environ | {"PATH": str(tmp_path)})
    warnings = " ".join(replies(done)[-2]["warnings"])
    assert done.returncode == 0
    assert "no lp" in warnings
    assert "电话记录 第27号" in warnings


def test_windows_gets_pictures_at_true_size_and_names_only_as_data(tmp_path, monkeypatch):
    seen = {}

    def spooler(command, seconds, **environment):
        seen.update(
            environment, command=command, pages=[p.read_bytes() for p in Path(environment["SLIP_PAGES"]).iterdir()]
        )

    monkeypatch.setattr(printer, "_run", spooler)
    with desk_printing_to(tmp_path, 'green = { printer = "前台\'; $x", tray = "纸盒 2" }') as bench:
        permit = bench.do("place 21001 track=6\noffer 21001 XP\nroute-out 21001\nissue 21001 clear").slips[0]
        printer.send(bench.press, permit, platform="win32")
    assert (seen["SLIP_PRINTER"], seen["SLIP_TRAY"]) == ("前台'; $x", "纸盒 2")
    assert (seen["SLIP_WIDTH"], seen["SLIP_HEIGHT"]) == ("512", "354")
    assert [page[:4] for page in seen["pages"]] == [b"\x89PNG"] * 2
    assert "前台" not in " ".join(seen["command"])
