"""Runs the installed rspamd on Hyperscan and on our library, and compares its verdicts.

Argument: our library's folder.
"""

import http.client
import json
import os
import re
import select
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from mail import message, real_messages

HERE = Path(__file__).resolve().parent
MESSAGES = 300
COMPILED = "compiled class"
FULL = r"full hyperscan database of \d+ regexps has been loaded"
# By the worker, or from the cache before the worker was forked.
LOADED = re.compile(rf"\(normal\).*{FULL}|{FULL}(?s:.*)starting normal process")


@dataclass
class Run:
    symbols: list[set[str]]  # of each message
    libraries: set[Path]  # each libhs that the worker has mapped
    log: str


@contextmanager
def rspamd(work: Path, cache: Path, library_path: str) -> Iterator["subprocess.Popen[bytes]"]:
    (work / "tlds.dat").write_text("com\nnet\norg\n")
    (work / "languages").mkdir()
    shutil.copy("/usr/share/rspamd/languages/en.json", work / "languages")
    with socket.socket(type=socket.SOCK_DGRAM) as name_server:
        name_server.bind(("127.0.0.1", 0))
        variables = {"TEST_FOLDER": HERE, "WORK": work, "CACHE": cache, "DBDIR": cache,
                     "CONFDIR": work, "LOCAL_CONFDIR": work, "RUNDIR": work, "LOGDIR": work,
                     "DNS_PORT": name_server.getsockname()[1]}
        command = ["rspamd", "--no-fork", "--insecure", "--config", str(HERE / "rspamd.conf"),
                   *(f"--var={name}={value}" for name, value in variables.items())]
        with subprocess.Popen(command, env={**os.environ, "LD_LIBRARY_PATH": library_path},
                              start_new_session=True) as process:
            try:
                yield process
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        assert not select.select([name_server], [], [], 0)[0], "rspamd made a DNS query"


def wait_until_loaded(process: "subprocess.Popen[bytes]", log: Path) -> None:
    deadline = time.monotonic() + 120
    text = ""
    while not LOADED.search(text):
        assert process.poll() is None and time.monotonic() < deadline, text
        time.sleep(0.05)
        text = log.read_text(errors="replace") if log.exists() else ""


def symbols_of(mail: bytes, address: Path) -> set[str]:
    with socket.socket(socket.AF_UNIX) as channel:
        channel.settimeout(60)
        channel.connect(str(address))
        channel.sendall(b"POST /checkv2 HTTP/1.0\r\nContent-Length: %d\r\n\r\n" % len(mail) + mail)
        response = http.client.HTTPResponse(channel)
        response.begin()
        return set(json.loads(response.read())["symbols"])


def run(mails: list[bytes], cache: Path, library_path: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        with rspamd(work, cache, library_path) as process:
            wait_until_loaded(process, work / "rspamd.log")
            symbols = [symbols_of(mail, work / "scan.sock") for mail in mails]
            log = (work / "rspamd.log").read_text(errors="replace")
            (worker,) = set(re.findall(r"#(\d+)\(normal\)", log))
            maps = Path("/proc", worker, "maps").read_text()
            return Run(symbols, set(map(Path, re.findall(r"/.*/libhs\.so.*", maps))), log)


def pcre_scans(log: str) -> int:
    counts = re.findall(r"(\d+) pcre regexps scanned", log)
    assert counts, log
    return sum(map(int, counts))


def check(name: str, ours: Run, expected: Run, library: Path) -> None:
    assert ours.libraries == {library}, (name, ours.libraries)
    # rspamd falls back to PCRE in silence for each rule that the library does not run.
    assert "cannot compile" not in ours.log, (name, ours.log)
    assert pcre_scans(ours.log) < pcre_scans(expected.log), name
    for number, (got, wanted) in enumerate(zip(ours.symbols, expected.symbols, strict=True)):
        assert got == wanted, f"{name}: message {number} differs in {got ^ wanted}"


def check_coverage(expected: Run, library: Path) -> None:
    assert expected.libraries and library not in expected.libraries, expected.libraries
    own_rules = set(re.findall(r"TEST_\w+", (HERE / "rules.lua").read_text()))
    ever, always = set.union(*expected.symbols), set.intersection(*expected.symbols)
    assert own_rules <= ever - always, own_rules - (ever - always)
    assert len(ever - own_rules) >= 5, ever


def main(folder: Path) -> int:
    library = (folder / "libhs.so.5").resolve()
    if shutil.which("rspamd") is None:
        print("skipped: rspamd is not installed")
        return 77
    if re.search(rb"__[at]san_init", library.read_bytes()):
        print("skipped: rspamd cannot load a library that is built with a sanitizer")
        return 77
    mails = [message(seed) for seed in range(MESSAGES)] + real_messages(MESSAGES // 2)
    with tempfile.TemporaryDirectory() as their_cache, tempfile.TemporaryDirectory() as cache:
        # A start is mostly rspamd's own pauses, so the two overlap.
        with ThreadPoolExecutor() as pool:
            first_start = pool.submit(run, mails, Path(cache), str(folder))
            expected = run(mails, Path(their_cache), "")
        check_coverage(expected, library)
        check("first start", first_start.result(), expected, library)
        restart = run(mails, Path(cache), str(folder))
        check("restart", restart, expected, library)
        assert COMPILED in first_start.result().log and COMPILED not in restart.log, restart.log
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
