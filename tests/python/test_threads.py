"""Threads, callbacks and signals. The scans that are stopped would take minutes, or never end."""

import mmap
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import statelane


class Stop(Exception):
    pass


def stop(_):
    raise Stop


@pytest.fixture
def zeros():
    """A terabyte that takes no memory."""
    with mmap.mmap(-1, 1 << 40, flags=mmap.MAP_PRIVATE, prot=mmap.PROT_READ) as memory:
        yield memory


def test_threads_share_a_database(tmp_path):
    database = statelane.compile([r"a(\d+)", "é"])

    def work(number):
        text = f"é a{number} " * 500
        (tmp_path / str(number)).write_text(text, "utf-8")
        return (database.scan(text), database.findall(text),
                database.scan_files(tmp_path / str(number), threads=2))

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(40))) == list(map(work, range(40)))


def test_a_callback_may_scan_but_not_resize_the_buffer():
    database = statelane.compile("a")
    data = bytearray(b"a" * 3000)
    inner = []
    assert database.scan(data, lambda end: inner.append((end, len(database.scan("aa"))))) == []
    assert inner == [(end, 2) for end in database.scan(data)]
    with pytest.raises(BufferError):
        database.scan(data, lambda _: data.clear())


def test_an_exception_in_a_callback_stops_the_scan(zeros):
    for many_or_one in rb"\0", rb"^\0":
        database = statelane.compile([many_or_one, b"never"])
        with pytest.raises(Stop):
            database.scan(zeros, stop)
        assert database.scan(b"\0") == [(0, 0, 1)]


@pytest.mark.parametrize("threads", [1, 3])
def test_an_exception_in_a_callback_stops_a_search(threads):
    database = statelane.compile(rb"\0{1000}")
    for _ in range(2):
        with pytest.raises(Stop):
            database.scan_files("/dev/zero", stop, threads=threads)


@pytest.mark.parametrize("work", [
    lambda database, zeros: database.scan(zeros),
    lambda database, zeros: database.search(zeros),
    lambda database, zeros: database.stream().write(zeros),
    lambda database, zeros: statelane.Rules.parse("never").scan_bytes(zeros),
    lambda database, zeros: database.scan_files("/dev/zero"),
    lambda database, zeros: database.scan_files("/dev/zero", threads=3)])
def test_ctrl_c_interrupts_a_scan_without_matches(zeros, work):
    database = statelane.compile(b"never")
    # The timer can run only if the scan has released the GIL.
    timer = threading.Timer(0.1, os.kill, [os.getpid(), signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            work(database, zeros)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert database.findall(b"never") == [b"never"]


def test_daemon_threads_do_not_spoil_the_exit():
    script = """if True:
        import statelane, threading, time
        database = statelane.compile(rb"\\0{1000}")
        def scan():
            while True:
                database.scan(bytes(5000), lambda end: None)
        def search():
            database.scan_files("/dev/zero", lambda result: time.sleep(0.001), threads=2)
        for work in scan, scan, search:
            threading.Thread(target=work, daemon=True).start()
        time.sleep(0.2)
        class Slow:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)
        time.slow = Slow()
    """
    run = subprocess.run([sys.executable, "-B", "-c", script], capture_output=True, timeout=100)
    assert (run.returncode, run.stderr) == (0, b"")
