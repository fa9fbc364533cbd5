"""Mail as the standard library writes it, protected by GnuPG."""

from email import policy
from email.message import EmailMessage

HEADERS = (
    b"From: Bob <bob@example.org>\r\nTo: alice@example.org\r\n"
    b"Subject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=\r\n"
)


def part(text, *attachments, html=None, **options):
    message = EmailMessage(policy.SMTP)
    message.set_content(text, **{"cte": "quoted-printable", **options})
    if html:
        message.add_alternative(html, subtype="html")
    for name, content in attachments:
        message.add_attachment(content, "application", "octet-stream", filename=name)
    return message.as_bytes()


def multipart(kind, *parts):
    line = b"--=_%d" % sum(map(len, parts))
    head = b'Content-Type: multipart/%s;\r\n boundary="%s"\r\n\r\nPreamble\r\n' % (
        kind.encode(),
        line[2:],
    )
    return head + b"".join(line + b"\r\n" + each + b"\r\n" for each in parts) + line + b"--\r\n"


def signed(pair, content, *extra):
    signature = pair.gpg("-a", "--detach-sign", data=content).stdout
    second = b"Content-Type: application/pgp-signature\r\n\r\n" + signature
    return multipart('signed; protocol="application/pgp-signature"', content, second, *extra)


def encrypted(pair, content, *options, kind='encrypted; protocol="application/pgp-encrypted"'):
    control = b"Content-Type: application/pgp-encrypted\r\n\r\nVersion: 1\r\n"
    data = b"Content-Type: application/octet-stream\r\n\r\n" + pair.encrypted(content, *options)
    return multipart(kind, control, data)


def outline_of(pieces):
    """For each piece: its protection, and its texts."""
    found = []
    for piece in pieces:
        report, words = piece.report, ["problem"] * bool(piece.problem)
        words += ["encrypted"] * bool(report and report.encryption)
        words += [each.outcome.name.lower() for each in report.verdicts] if report else []
        texts = (each.string.replace("\r\n", "\n").strip() for each in piece.texts)
        found.append((" ".join(words), *texts))
    return found
