"""Uses the package as release 0.1 had it. It has to print the same for ever; do not change it."""

import os
import pickle
import re
import warnings
from pathlib import Path

import statelane
from statelane import Flag, Pattern

NAMES = """compile Database Pattern Flag Match Ends Stream Rules Fault Result Index Occurrence
    instruction_set Error PatternError RuleError FormatError LimitError ScanError ScanWarning ASCII
    IGNORECASE MULTILINE DOTALL VERBOSE LITERAL CRLF FIRST_ONLY STARTS QUIET COMBINATION PREFILTER
    EXACT_NEWLINES __version__""".split()
print([name for name in NAMES if not hasattr(statelane, name)])

database = statelane.compile({"mail": r"(?P<user>\w+)@(x)?\w+", "year": re.compile(r"\d{4}"),
                              "near": Pattern("colour", Flag.IGNORECASE, id=9, errors=1)})
TEXT = "zoë@home, 2019, Color"
for match in database.finditer(TEXT):
    print(match.name, match.id, match.index, match.span(), match.start(), match.end(), match[0],
          match.groups("-"), match.groupdict(), match.expand(r"<\g<0>>"), match.distance,
          match.string == TEXT, match.pattern.text)
print(len(database), database[1].text, database.search(TEXT).group("user"), database.match(" a"),
      database.findall(TEXT.encode()), database.sub("_", TEXT, count=2))
database.save("python.db")
print(list(statelane.Database.load("python.db").scan(bytearray(b"12345"))))

stream = statelane.compile([rb"\bsecret\b"], statelane.STARTS).stream()
print(stream.write(b"a sec"), stream.offset, stream.write(b"ret"), stream.close())

rules = statelane.Rules.load("examples/network/web.rules", variables={"HOME_NET": "any"})
for result in rules.scan_files(["examples/network/traffic.pcap"], threads=2):
    print(*result)
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    rules = statelane.Rules.parse("key\nb)", format="plain", ignore_case=True, fixed_strings=False,
                                  whole_words=True, errors=0, mismatches=0, strict=False)
    print(len(rules), rules.faults, rules.scan_files("absent", strict=False))
    print([each.category.__name__ for each in caught])
print(rules.scan_bytes(b"a KEY", print, raw=True))
print(*statelane.compile("GAATTC").scan_files("examples/dna/reads.fq", both_strands=True), sep="\n")

index = statelane.Index.build("examples/demo/app.log", "python.index", layout="small", threads=1)
index.verify()
print("shop" in index, index.count("GET /"), index.documents("ERROR"), index.locate(b"shop"),
      statelane.Index("python.index").changed())

for attempt in (lambda: statelane.compile(["a", "b)"]), lambda: statelane.Rules.parse("("),
                lambda: database.scan_files("absent"),
                lambda: statelane.Database.load("python.index")):
    try:
        attempt()
    except statelane.Error as error:
        print(type(error).__name__, error)

# Release 0.1 pickled a database, a stream that had read "a sec", and Snort rules.
database, stream, rules = pickle.loads(Path(os.environ["RELEASE"], "objects.pickle").read_bytes())
print(database.findall("a1 22"), stream.write(b"ret."),
      [result.rule for result in rules.scan_files("examples/network/traffic.pcap")])
