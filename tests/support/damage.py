"""What mail, chat, editors, web pages and shells do to armor: each a function of the text."""

import base64
import html
import json
import quopri
import re
import textwrap
from urllib.parse import quote, quote_plus


def each_line(form):
    return lambda text: "".join(form.format(line, at) + "\n" for at, line in _numbered(text))


def _numbered(text):
    return enumerate(text.splitlines(), 8)


def swap(old, new):
    return lambda text: text.replace(old, new)


def then(*steps):
    def apply(text):
        for step in steps:
            text = step(text)
        return text

    return apply


def saved_as(encoding):
    return lambda text: text.encode(encoding)


def quoted_printable(text):
    return quopri.encodestring(text.encode()).decode()


def in_base64(text):
    return base64.encodebytes(text.encode()).decode()


def mojibake(text):
    return text.encode().decode("cp1252", "replace")


def in_midst(extra):
    def insert(text):
        lines = text.splitlines(keepends=True)
        return "".join([*lines[:-4], extra, *lines[-4:]])

    return insert


def in_data(change):
    return lambda text: re.sub(r"(?s)(?<=\n\n).*?(?=\n-----END)", lambda m: change(m[0]), text)


def _entities(text):
    return "".join(each if each.isalnum() else f"&#{ord(each)};" for each in text)


def _folded(width):
    return lambda text: "\n".join(text[at : at + width] for at in range(0, len(text), width))


joined, crlf, quoted = swap("\n", " "), swap("\n", "\r\n"), each_line("> {}")
typographic, no_break = swap("-----", "—–"), swap(" ", "\u00a0")
as_html = then(html.escape, swap("\n", "<br>\n"), "<html><body><p>{}</p></body></html>".format)

# The exact inverse of these is known, so they may lie over signed text too.
# Each with a word from what the user is told.
WRAPPINGS = {
    "UTF-16": (saved_as("utf-16"), "UTF-16"),
    "UTF-16 BE without a mark": (saved_as("utf-16-be"), "UTF-16"),
    "UTF-32": (saved_as("utf-32"), "UTF-32"),
    "byte-order mark": (saved_as("utf-8-sig"), "byte-order"),
    "CR": (swap("\n", "\r"), "line endings"),
    "CR, then an LF": (then(swap("\n", "\r"), "{}\n".format), "line endings"),
    "line separators": (swap("\n", "\u2028"), "line endings"),
    "NEL": (swap("\n", "\x85"), "line endings"),
    "doubled line breaks": (swap("\n", "\n\n"), "line breaks"),
    "doubled CR LF": (swap("\n", "\r\n\r\n"), "line breaks"),
    "typographic dashes": (typographic, "dashes"),
    "fewer dashes": (swap("-----", "---"), "dashes"),
    "prose": ("Hi,\n\nhere it is:\n\n{}\nBye\n-- \nBob".format, "before or after"),
    "prose on the same line": (lambda text: f"Here: {text.strip()} Thanks!", "before or after"),
    "prose that names the line": (
        'Copy from "-----BEGIN PGP MESSAGE-----" to "-----END PGP MESSAGE-----".\n{}'.format,
        "before or after",
    ),
    "stray bytes": (lambda text: text.strip().encode() + b"\0\x1a\xff%", "stray bytes"),
    "code fence": ("```text\n{}```\n".format, "before or after"),
    "quoted": (quoted, "quoting"),
    "quoted thrice": (then(each_line("> >> {}"), "Bob wrote:\n{}".format), "quoting"),
    "quoted and trimmed": (then(quoted, swap("> \n", ">\n")), "quoting"),
    "initials": (each_line("  AB> {}"), "quoting"),
    "indented": (then(each_line("    {}"), "key: |\n{}".format), "indentation"),
    "tabs": (each_line("\t{}"), "indentation"),
    "commented": (each_line("// {}"), "quoting"),
    "in a patch": (each_line("+{}"), "quoting"),
    "quoted-printable": (then(crlf, quoted_printable), "quoted-printable"),
    "HTML": (as_html, "HTML"),
    "HTML entities": (_entities, "HTML"),
    "HTML in one line": (then(html.escape, swap("\n", "<br />")), "HTML"),
    "HTML blocks": (then(html.escape, each_line('<div dir="ltr">{}</div>')), "HTML"),
    "JSON": (lambda text: json.dumps({"key": text}), "escapes"),
    "JSON as PHP writes it": (then(crlf, json.dumps, swap("/", "\\/")), "escapes"),
    "JSON as .NET writes it": (then(json.dumps, swap("+", "\\u002B")), "escapes"),
    "JSON twice": (then(json.dumps, json.dumps), "escapes"),
    "Python bytes": (lambda text: repr(text.encode()), "escapes"),
    "URL": (then(quote, "https://example.org/add?key={}&x=1".format), "URL"),
    "web form": (then(crlf, quote_plus, "keytext={}".format), "URL"),
    "URL twice": (then(quote, quote), "URL"),
    "base64": (then(in_base64, "Content-Transfer-Encoding: base64\n\n{}\n--x--".format), "base64"),
    "base64 in JSON": (then("Hi\n{}".format, in_base64, swap("\n", ""), json.dumps), "base64"),
    "quoted HTML in JSON": (then(quoted, as_html, json.dumps), "HTML"),
    "quoted UTF-16": (then(quoted, crlf, saved_as("utf-16")), "quoting"),
}
# These lose something of a text, but nothing of base64.
ALTERATIONS = {
    "joined by spaces": (joined, "line breaks"),
    "joined": (swap("\n", ""), "line breaks"),
    "joined and wrapped again": (then(joined, lambda text: textwrap.fill(text, 50)), "line breaks"),
    "folded anywhere": (then(joined, _folded(23)), ""),
    "one long line": (in_data(lambda data: data.replace("\n", "") + " "), "line breaks"),
    "format=flowed": (then(_folded(90), swap("\n", " \r\n")), ""),
    "trailing blanks": (each_line("{} \t"), "blanks"),
    "no-break spaces": (then(each_line("{} "), no_break), "invisible"),
    "Windows-1252": (then(typographic, no_break, saved_as("cp1252")), "dashes"),
    "question marks": (then(typographic, lambda text: text.encode("ascii", "replace")), "dashes"),
    "mojibake": (then(typographic, each_line("{}\u200b"), no_break, mojibake), "dashes"),
    "mojibake twice": (then(typographic, no_break, mojibake, mojibake), "dashes"),
    "zero-width spaces": (lambda text: "\u200b".join(text), "invisible"),
    "soft hyphens and marks": (then(swap("A", "A\u00ad"), each_line("\u200e{}")), "invisible"),
    "ligatures": (
        in_data(then(swap("fi", "\ufb01"), swap("x", "×"), swap("A", "\uff21"))),
        "typographic",
    ),
    "no dashes": (swap("-----", ""), "dashes"),
    "dash-escaped": (lambda text: re.sub("(?m)^-", "- -", text), ""),
    "no blank line": (swap("\n\n", "\n"), "header"),
    "wrapped header": (swap("-----\nC", "-----\nComment: see the\nweb page\nC"), "header"),
    "header without a colon": (then(swap("Comment:", "Comment"), swap("\n\n", "\n")), "header"),
    "blank line before the headers": (swap("-----\nC", "-----\n\nC"), ""),
    "chat": (each_line("[12:{1:02}] bob: {0}"), "quoting"),
    "chat in JSON": (then(each_line("[12:{1:02}] bob: {0}"), json.dumps), "quoting"),
    "quoted base64": (then(typographic, in_base64, quoted), "base64"),
    "line numbers": (each_line("{1:6}\t{0}"), "quoting"),
    "cat -A": (each_line("{}^M$"), "escapes"),
    "echo": (each_line('echo "{}" >> key.asc'), "quoting"),
    "Java": (each_line('    "{}\\n" +'), "escapes"),
    "continuation lines": (each_line("{}\\"), ""),
    "syslog": (swap("\n", "#012"), "escapes"),
    "PowerShell": (swap("\n", "`r`n"), "escapes"),
    "RTF": (then(swap("\n", "\\par\n"), "{{\\rtf1\\ansi\\f0\\fs22 {}}}".format), "escapes"),
    "Markdown": (lambda text: re.sub("[-+=]", r"\\\g<0>", text), ""),
    "plus signs": (swap("+", " "), ""),
    "page footer": (in_midst("\nPage 1 of 2\n\fPrinted\n"), "other lines"),
    "joined, in quoted-printable": (then(joined, quoted_printable), "quoted-printable"),
    "HTML mail": (
        then(typographic, quoted, as_html, no_break, swap("\n", ""), quoted_printable),
        "HTML",
    ),
    "quoted quoted-printable": (then(each_line("{} "), quoted_printable, quoted), "quoting"),
    "escaped twice in HTML": (then(_entities, html.escape), "HTML"),
}
FORMS = WRAPPINGS | ALTERATIONS
# Within a signed message, nothing tells these from words that a forger has put there.
ADDING_WORDS = (
    *("initials", "JSON", "Python bytes", "URL", "web form", "chat", "chat in JSON"),
    *("line numbers", "echo", "RTF", "page footer"),
)


def damaged(name, text):
    result = FORMS[name][0](text)
    return result if isinstance(result, bytes) else result.encode()
