"""The man page."""

from helps import Command

ENDING = r""".SH EXIT STATUS
0 if something was found, accepted or done; 1 if nothing was found or accepted; 2 on trouble.
Trouble is a malformed rule, an input that could not be read whole, or a limit that may have hidden
a match.
.SH ENVIRONMENT
.TP
.B STATELANE_ISA
Forces an instruction set: avx512, avx2, sse4, neon or portable.
.TP
.B NO_COLOR
Turns colour off.
.SH SEE ALSO
.BR grep (1),
.BR pcre2pattern (3),
and the manual in share/doc/statelane under the installation's prefix.
"""


def escape(text: str) -> str:
    """Keeps quotes, hyphens and carets ASCII, so that examples can be pasted."""
    marks = {"\\": r"\e", "-": r"\-", "'": r"\(aq", "`": r"\(ga", "^": r"\(ha", "~": r"\(ti"}
    text = "".join(marks.get(c, c if c.isascii() else rf"\[u{ord(c):04X}]") for c in text)
    return "\n".join(r"\&" + line if line.startswith(".") else line for line in text.split("\n"))


def section(command: Command) -> list[str]:
    lines = [f".SS {' '.join(command.words)}", escape(command.summary) + ".", ".PP",
             rf"\fB{escape(command.usage)}\fR"]
    heading = ""
    for flag in command.flags:
        if flag.section != heading:
            heading = flag.section
            lines += [".PP", escape(heading) + ":"]
        names = ", ".join(rf"\fB{escape(name)}\fR" for name in flag.names)
        lines += [".TP", names + (rf" \fI{escape(flag.value)}\fR" if flag.value else ""),
                  escape(flag.help)]
    if command.footer.strip():
        lines += [".PP", ".nf", escape(command.footer.strip()), ".fi"]
    return lines


def page(root: Command, version: str) -> str:
    lines = [f'.TH STATELANE 1 "" "Statelane {version}" "User Commands"', ".SH NAME",
             r"statelane \- " + escape(root.summary[0].lower() + root.summary[1:]),
             ".SH SYNOPSIS", r"\fBstatelane\fR \fICOMMAND\fR [\fIFLAG\fR]...", ".br",
             r"\fBstatelane \-\-version\fR", ".SH COMMANDS"]
    for command in root.family():
        if not command.kinds:
            lines += section(command)
    return "\n".join(lines) + "\n" + ENDING
