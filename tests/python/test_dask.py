"""statelane.dask on a scheduler and two worker processes, all on loopback."""

import gzip
import os
import random
import signal
import subprocess
import sys

import distributed
import psutil
import pytest

import statelane
import statelane.dask

DATABASE = statelane.compile([r"key=\d+", b'"[^"]*"', r"(?m)^é"])


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    cluster = statelane.dask._local_cluster(distributed.Nanny, 2, nthreads=1,
                                            local_directory=str(tmp_path_factory.mktemp("dask")))
    with cluster, distributed.Client(cluster) as client:
        yield client


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    chance = random.Random(1)
    words = ["some plain words ", "key=1234567", '"', "é", "\n"]
    text = "".join(chance.choices(words, [60, 1, 0.2, 1, 6], k=25_000)).encode()
    (folder / "large.log").write_bytes(text)
    (folder / "large.log.gz").write_bytes(gzip.compress(text, 1))
    for number in range(12):
        (folder / f"{number}.log").write_text(f"key={number}" * number)
    return folder


def test_it_equals_a_local_scan_and_ships_the_database_once(client, folder, monkeypatch):
    monkeypatch.chdir(folder.parent)
    bag = statelane.dask.scan(folder.name, DATABASE, blocksize="20 kB")
    assert bag.npartitions > 18
    assert bag.compute() == DATABASE.scan_files(folder.name)

    def arrivals(dask_worker):
        return sum(event[0].startswith("statelane-database") and event[1] == "put-in-memory"
                   for event in dask_worker.state.log)

    assert list(client.run(arrivals).values()) == [1, 1]


def test_rules_and_no_paths(client, folder):
    rules = statelane.Rules.parse("Key:0:*:6b65793d3131\n", format="clamav")
    assert statelane.dask.scan(folder, rules, blocksize=10**5).compute() == rules.scan_files(folder)
    assert statelane.dask.scan([], rules).compute() == []


def test_bad_input(client, folder):
    paths = [folder / "absent", folder / "1.log"]
    with pytest.raises(statelane.ScanError, match="absent: No such file"):
        statelane.dask.scan(paths, DATABASE).compute()
    assert len(statelane.dask.scan(paths, DATABASE, strict=False).compute()) == 1
    with pytest.raises(ValueError, match="blocksize must be from 1,024"):
        statelane.dask.scan(paths, DATABASE, blocksize=1023)
    with pytest.raises(TypeError, match="Database or Rules"):
        statelane.dask.scan(paths, ["a"])


def test_with_no_cluster_it_starts_one_and_ends_quietly(folder):
    script = ("import sys, statelane.dask; "
              "print(len(statelane.dask.scan(sys.argv[1], statelane.compile('key')).compute()))")
    done = subprocess.run([sys.executable, "-B", "-c", script, folder / "3.log"],
                          capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (0, "3\n", "")


class DieHalfway(distributed.WorkerPlugin):
    """The first worker to start on that piece kills itself."""

    def __init__(self, piece, mark):
        self.piece, self.mark = piece, mark

    def transition(self, key, start, finish, **_):
        halfway = "statelane-guess" in str(key) and str(key).endswith(f" {self.piece})")
        if halfway and finish == "executing" and not self.mark.exists():
            self.mark.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)


def test_a_worker_is_killed_halfway(client, folder, tmp_path):
    workers = set(client.run(os.getpid).values())
    bag = statelane.dask.scan(folder / "large.log", DATABASE, blocksize=20_000)
    register = getattr(client, "register_plugin", None) or client.register_worker_plugin
    register(DieHalfway(bag.npartitions // 2, tmp_path / "killed"))
    assert bag.compute() == DATABASE.scan_files(folder / "large.log")
    assert len(workers) == 2 and int((tmp_path / "killed").read_text()) in workers


def test_nothing_listens_beyond_loopback(client):
    client.wait_for_workers(2)
    processes = [psutil.Process(pid) for pid in [os.getpid(), *client.run(os.getpid).values()]]
    assert {socket.laddr.ip for process in processes
            for socket in process.connections()} == {"127.0.0.1"}
