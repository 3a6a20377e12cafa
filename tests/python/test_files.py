"""Rule files, searches of files, and the index."""

import gzip
import os
import pickle
import struct

import pytest

import statelane
from statelane import Index, Occurrence, Rules

SNORT = 'alert udp $HOME_NET any -> any 53 (msg:"evil"; content:"evil"; sid:7;)\n'
MAIL = b"From: a@example.com\nTo: b@example.com\nSubject: cheap pills\n\nhello\n"


def capture_of(payload):
    udp = struct.pack(">4H", 1024, 53, 8 + len(payload), 0) + payload
    ip = struct.pack(">BBHIBBH8B", 0x45, 0, 20 + len(udp), 0, 64, 17, 0, 10, 0, 0, 1, 10, 0, 0, 2)
    return (struct.pack("<IHH4I", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101)
            + struct.pack("<4I", 0, 0, len(ip + udp), len(ip + udp)) + ip + udp)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_database_scans_folders_and_archives(tmp_path, threads):
    odd = tmp_path / os.fsdecode(b"a\xff")
    odd.write_bytes(b"x\n key=12\n")
    (tmp_path / "b.gz").write_bytes(gzip.compress(b"key=3"))
    database = statelane.compile({"key": r"key=\d+"})
    first, second = database.scan_files(tmp_path, threads=threads)
    assert first[:7] == (str(odd), "key", 3, 9, 2, 2, b"key=12")
    assert (second.path, second.text) == (str(tmp_path / "b.gz"), b"key=3")
    passed = []
    assert database.scan_files([tmp_path], passed.append, threads=threads) == []
    assert passed == [first, second]


def test_sequences(tmp_path):
    (tmp_path / "a.fa").write_text(">one\nGGAA\nCTTT\n")
    results = statelane.compile("AAG").scan_files(tmp_path, both_strands=True)
    assert [(each.record, each.strand, each.start) for each in results] == [("one", "-", 4)]


def test_troubles_come_after_all_else(tmp_path):
    (tmp_path / "b").write_text("x")
    database = statelane.compile("x")
    paths = [tmp_path / "absent", tmp_path / "b"]
    with pytest.raises(statelane.ScanError, match="absent: No such file") as caught:
        database.scan_files(paths)
    with pytest.warns(statelane.ScanWarning, match="absent") as warned:
        assert database.scan_files(paths, strict=False) == caught.value.results != []
    assert warned[0].filename == __file__
    with pytest.raises(ValueError, match="NUL"):
        database.scan_files("a\0b")
    with pytest.raises(ValueError, match="threads must be from 1 to 1,024"):
        database.scan_files(paths, threads=1025)


@pytest.mark.parametrize("name,text,data,rule", [
    ("rules.txt", "ev.l\n", b"evil", "ev.l"),
    ("rules.txt", "5:/EVIL/i\n", b"evil", "5"),
    ("local.rules", SNORT, capture_of(b"so evil"), "7"),
    ("local.cf", "header PILLS Subject =~ /pills/\nscore PILLS 2.5\n", MAIL, "PILLS"),
    ("local.ndb", "Evil:0:*:6576696c21\n", b"so evil!", "Evil"),
    ("evil.pat", "evil\n^so evil\n", capture_of(b"so evil"), "evil")])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_pickled_rules_of_each_format_need_no_file(tmp_path, name, text, data, rule, encoding):
    (tmp_path / name).write_text(text, encoding)
    rules = Rules.load(tmp_path, variables={"HOME_NET": "10.0.0.0/8"})
    (tmp_path / name).unlink()
    results = pickle.loads(pickle.dumps(rules)).scan_bytes(data)
    assert results == rules.scan_bytes(data)
    assert len(rules) == 1 and results[0].rule.startswith(rule)


def test_results_of_conditional_rules():
    result, = Rules.parse(SNORT, variables={"HOME_NET": "10.0.0.1"}).scan_bytes(capture_of(b"evil"))
    assert (result.packet, result.source, result.text) == (1, "10.0.0.1:1024", b"evil")
    elsewhere = Rules.parse(SNORT, variables={"HOME_NET": "10.0.0.9"})
    assert elsewhere.scan_bytes(capture_of(b"evil")) == []
    assert Rules.parse("body HI /hello/\nscore HI 2.5\n").scan_bytes(MAIL)[0].fields["score"] == 2.5


def test_rule_options():
    rules = Rules.parse("a.b", ignore_case=True, fixed_strings=True, whole_words=True)
    assert [result.start for result in rules.scan_bytes(b"axb xa.b A.B")] == [9]
    result, = Rules.parse("kitten", errors=1).scan_bytes(b"a kiten")
    assert (result.text, result.distance) == (b"kiten", 1)


def test_bad_rules_name_file_place_and_cause(tmp_path):
    path = tmp_path / "rules.txt"
    path.write_text("good\nkey)\n(?R)\n")
    with pytest.raises(statelane.RuleError) as caught:
        Rules.load(path)
    assert str(pickle.loads(pickle.dumps(caught.value))) == f"{path}:2:4: this ) closes no group"
    with pytest.warns(statelane.ScanWarning, match="and 1 more"):
        rules = Rules.load(path, strict=False)
    assert (len(rules), [fault.kind for fault in rules.faults]) == (1, ["malformed", "unsupported"])
    with pytest.raises(statelane.Error, match="holds no rule"):
        Rules.parse("\n")
    with pytest.raises(statelane.Error, match="unknown format"):
        Rules.load(path, format="other")
    with pytest.raises(statelane.Error, match="absent: No such file"):
        Rules.load(tmp_path / "absent")


@pytest.mark.parametrize("layout", ["fast", "small"])
def test_index(tmp_path, layout):
    (tmp_path / "texts").mkdir()
    a, b = tmp_path / "texts/a", tmp_path / "texts/b"
    a.write_text("banana")
    b.write_text("é\nan", "utf-8")
    Index.build(tmp_path / "texts", tmp_path / "index", layout=layout).verify()
    index = Index(tmp_path / "index")
    assert "é" in index and b"aa" not in index
    assert (index.count("ana"), index.documents("an")) == (2, [str(a), str(b)])
    assert index.locate(b"an")[1:] == [Occurrence(str(a), 3, 1, 4), Occurrence(str(b), 3, 2, 1)]
    b.unlink()
    assert index.changed() == [str(b)]
    with pytest.raises(statelane.Error, match="empty"):
        index.count("")
    with pytest.raises(statelane.FormatError):
        Index(a)
    with pytest.raises(statelane.ScanError, match="texts/b"):
        Index.build([a, b], tmp_path / "index")


def test_matches_overlap_on_request(tmp_path):
    (tmp_path / "a").write_text("banana")
    database = statelane.compile("ana")
    assert [found.start for found in database.scan_files(tmp_path)] == [1]
    assert [found.start for found in database.scan_files(tmp_path, overlapping=True)] == [1, 3]


def test_a_packet_gives_its_alert_at_once():
    rules = statelane.Rules.parse('alert udp any any -> any 53 (content:"evil"; sid:7;)')
    headers = bytes.fromhex("4500002000000000401100000a0000010a000002" "04000035000c0000")
    traffic = rules.scan_packets(101)
    assert traffic.write(headers + b"good") == []
    [found] = traffic.write(headers + b"evil", 1700000000.25)
    assert (found.rule, found.packet, found.time) == ("7", 2, "2023-11-14T22:13:20.250000Z")
    assert traffic.close() == []
    with pytest.raises(statelane.Error, match="closed"):
        traffic.write(headers)
