"""Printing through a real CUPS scheduler that the test starts on loopback, with discovery off."""

import ctypes
import os
import shutil
import signal
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path

import pytest
from helpers import TO_THE_TICKET, Bench, cli, keys_of, pdf_pages, pdf_size_mm, replies, station_with
from pseudo_terminal import Terminal

from station_tui.printing import printer, windows
from station_tui.printing.job import Job, JobState
from station_tui.railway.messages import DeskError
from station_tui.settings.station_file import load_setup

SEARCHED = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
needs_cups = pytest.mark.skipif(
    not all(shutil.which(program, path=SEARCHED) for program in ("cupsd", "lp", "lpstat", "lpadmin", "cancel")),
    reason="CUPS is not installed (Debian: apt-get install cups)",
)


OFF = "运转室打印机"
POINTS = {"A4": "595 842", "A5": "420 595"}
DRIVERS = {"office": (["A4", "A5"], False), "small": (["A5", "A4"], False), "any": (["A4"], True)}


def driver_for(sizes, takes_custom):
    """A driver that passes PDF on as it is. Its first size is the one loaded."""
    lines = ['*PPD-Adobe: "4.3"', '*NickName: "Test"', '*cupsFilter2: "application/pdf application/pdf 0 -"']
    lines += ["*OpenUI *PageSize: PickOne", f"*DefaultPageSize: {sizes[0]}"]
    lines += [*(f'*PageSize {size}: ""' for size in sizes), "*CloseUI: *PageSize"]
    lines += [f'*PaperDimension {size}: "{POINTS[size]}"' for size in sizes]
    lines += [f'*ImageableArea {size}: "0 0 {POINTS[size]}"' for size in sizes]
    if takes_custom:
        lines += ['*CustomPageSize True: ""', "*ParamCustomPageSize Width: 1 points 100 600"]
        lines += ["*ParamCustomPageSize Height: 2 points 100 900"]
    return "\n".join(lines) + "\n"


def eventually(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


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
        self.devices = {name: Device() for name in ("white", "green", *DRIVERS)} | {OFF: Device(switched_on=False)}

    def start(self):
        files = ["-c", self.folder / "cupsd.conf", "-s", self.folder / "cups-files.conf"]
        self.process = subprocess.Popen([shutil.which("cupsd", path=SEARCHED), "-f", *files])
        eventually(lambda: "is running" in self.run("lpstat", "-r"))

    def halt(self):
        self.process.terminate()
        self.process.wait(20)

    def start_queues(self):
        self.start()
        for name, device in self.devices.items():
            driver = []
            if name in DRIVERS:
                (self.folder / "driver.ppd").write_text(driver_for(*DRIVERS[name]))
                driver = ["-P", self.folder / "driver.ppd"]
            # The socket backend would otherwise ask the printer for its supplies by SNMP.
            address = f"socket://127.0.0.1:{device.port}/?snmp=false&waiteof=false"
            self.run("lpadmin", "-p", name, "-E", "-v", address, *driver)

    def waiting(self):
        return self.run("lpstat", "-o").splitlines()

    def run(self, program, *arguments):
        command = [shutil.which(program, path=SEARCHED), "-h", self.server, *arguments]
        return subprocess.run(command, capture_output=True, text=True, env=os.environ | {"LC_ALL": "C.UTF-8"}).stdout

    def last_job_attributes(self):
        return sorted((self.folder / "spool").glob("c0*"))[-1].read_bytes()

    def stop(self):
        self.halt()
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
    with desk_printing_to(tmp_path, f'server = "{cups.server}"\nprinter = "{OFF}"\nwait_seconds = 2') as bench:
        ticket = bench.do(TO_THE_TICKET + "issue 41001").slips[0]
        with pytest.raises(DeskError, match="printer-off"):
            printer.send(bench.press, ticket)
    assert cups.waiting() == []
    assert bench.press.path(ticket).is_file()


@needs_cups
@pytest.mark.parametrize(
    ("queue", "paper", "size"),
    [("office", "auto", (210, 297)), ("small", "auto", (148, 210)), ("any", "auto", (88, 75)),
     ("office", "exact", (88, 75)), ("any", "a5", (148, 210))],
)  # fmt: skip
def test_the_page_is_one_that_the_printer_takes(cups, tmp_path, queue, paper, size):
    with desk_printing_to(tmp_path, f'server = "{cups.server}"\nprinter = "{queue}"\npaper = "{paper}"') as bench:
        ticket = bench.do(TO_THE_TICKET + "issue 41001").slips[0]
        notes = printer.send(bench.press, ticket)
    assert pdf_size_mm(cups.devices[queue].jobs[-1]) == size
    assert keys_of(notes) == ["on-a-sheet"] * (paper == "auto" and queue != "any")


@needs_cups
def test_the_test_page_goes_the_way_of_a_slip(cups, tmp_path):
    station = station_with(tmp_path, f'[printing]\nserver = "{cups.server}"\nred = {{ printer = "office" }}')
    assert cli("test-page", "red", "--lang", "zh", data=tmp_path / "data", station=station).returncode == 0
    page = cups.devices["office"].jobs[-1]
    assert (pdf_size_mm(page), "100毫米" in pdf_pages(page)[0]) == ((210, 297), True)


@pytest.fixture
def printing(cups, tmp_path):
    """The program in a Chinese locale, with the job of ticket 000001 waiting for a printer that is off."""
    station = station_with(tmp_path, f'[printing]\nserver = "{cups.server}"\nprinter = "{OFF}"\nwait_seconds = 300')
    cli("run", "-", data=tmp_path / "data", station=station, stdin=f"duty 值班甲{TO_THE_TICKET}issue 41001")
    flags = "--station", station, "--data", tmp_path / "data"

    def desk():
        return Terminal(*flags, columns=160, LC_ALL="zh_CN.UTF-8", LANGUAGE="zh_CN")

    with desk() as terminal:
        terminal.expect("41001")
        terminal.send("print 000001\r")
        terminal.until(cups.waiting)
        terminal.another = desk
        yield terminal
    cups.run("cancel", "-a")


@needs_cups
@pytest.mark.parametrize("line", ["withdraw 41001", "depart 41001"])
def test_a_job_is_taken_back_once_its_slip_is_void_or_its_train_gone(cups, printing, line):
    printing.send(f"{line}\r")
    printing.expect("已从队列撤回")
    assert cups.waiting() == []


@needs_cups
@pytest.mark.parametrize("how", ["quit", "SIGHUP", "SIGTERM"])
def test_no_job_outlives_the_desk(cups, printing, how):
    printing.send("\x11") if how == "quit" else printing.process.send_signal(getattr(signal, how))
    printing.until(lambda: printing.process.poll() is not None)
    assert cups.waiting() == []


@needs_cups
def test_the_next_desk_takes_back_what_a_killed_one_left(cups, printing):
    printing.process.kill()
    printing.process.wait()
    assert cups.waiting()
    with printing.another() as terminal:
        terminal.expect("已从队列撤回")
    assert cups.waiting() == []


@needs_cups
def test_a_job_out_of_reach_is_an_alarm_until_the_scheduler_is_back(cups, printing):
    cups.halt()
    try:
        printing.send("withdraw 41001\r")
        printing.expect("仍可能印出")
    finally:
        cups.start()
    printing.expect("已从队列撤回")
    assert cups.waiting() == []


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

    monkeypatch.setattr(windows, "run", spooler)
    with desk_printing_to(tmp_path, 'green = { printer = "前台\'; $x", tray = "纸盒 2" }') as bench:
        permit = bench.do("place 21001 track=6\noffer 21001 XP\nroute-out 21001\nissue 21001 clear").slips[0]
        printer.send(bench.press, permit, platform="win32")
    assert (seen["SLIP_PRINTER"], seen["SLIP_TRAY"]) == ("前台'; $x", "纸盒 2")
    assert (seen["SLIP_WIDTH"], seen["SLIP_HEIGHT"]) == ("512", "354")
    assert [page[:4] for page in seen["pages"]] == [b"\x89PNG"] * 2
    assert "前台" not in " ".join(seen["command"])


class Winspool:
    """Answers as Microsoft documents it. Wine has no queue of jobs, so this shows our side of the calls only."""

    def __init__(self, **jobs):
        self.jobs = jobs

    def OpenPrinterW(self, name, *_):
        return name == OFF

    def ClosePrinter(self, _):
        return True

    def EnumJobsW(self, printer, first, most, level, buffer, room, needed, count):
        needed._obj.value = len(self.jobs) * ctypes.sizeof(windows.JobInfo)
        if room < needed._obj.value:
            return False
        self.kept = infos = (windows.JobInfo * len(self.jobs)).from_buffer(buffer)
        for number, (info, (title, status)) in enumerate(zip(infos, self.jobs.items(), strict=True)):
            info.id, info.document, info.status = number, title, status
        count._obj.value = len(infos)
        return True

    def SetJobW(self, printer, number, level, info, command):
        assert command == 5
        return self.jobs.pop(list(self.jobs)[number]) is not None


def test_windows_finds_its_own_job_and_takes_back_no_other(monkeypatch):
    spool = Winspool(other=0, waiting=0x10, printed=0x80)
    monkeypatch.setattr(windows, "_winspool", lambda: spool)
    spooler, jobs = windows.Windows(), [Job("000001", title, OFF) for title in ("waiting", "printed", "unknown")]
    assert [spooler.state(job) for job in jobs] == [JobState.WAITING, JobState.PRINTED, JobState.GONE]
    spooler.cancel(jobs[0])
    spooler.cancel(jobs[2])
    assert list(spool.jobs) == ["other", "printed"]
    with pytest.raises(OSError, match="OpenPrinter"):
        spooler.state(Job("000001", "waiting", "no such printer"))
