"""Undoing an answer's Content-Encoding (RFC 9110, 8.4). Some servers compress unasked."""

import gzip
import io
import zlib

from pgpgui.exchange.errors import BadAnswer
from pgpgui.language import tr

_LAYERS = 2  # A server's, and that of a cache in front of it.


def decoded(body: bytes, content_encoding: str, host: str, limit: int) -> bytes:
    """Stops as soon as it has more than `limit` octets, and returns those."""
    names = (each.strip().lower() for each in content_encoding.split(","))
    codings = [each for each in names if each not in ("", "identity")]
    if len(codings) > _LAYERS or not all(each in _DECODERS for each in codings):
        raise BadAnswer(
            tr(
                "The answer of {host} is in an encoding that cannot be read ({encoding}).",
                host=host,
                encoding=content_encoding[:40],
            )
        )
    for coding in reversed(codings):
        try:
            body = _DECODERS[coding](body, limit + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise BadAnswer(
                tr("The compressed answer of {host} is damaged or broke off.", host=host)
            ) from error
        if len(body) > limit:
            break
    return body


def _gunzip(data: bytes, most: int) -> bytes:
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        return file.read(most)


def _inflate(data: bytes, most: int) -> bytes:
    try:
        stream = zlib.decompressobj()
        inflated = stream.decompress(data, most)
    except zlib.error:  # Some servers leave out the zlib wrapper (RFC 9110, 8.4.1.2).
        stream = zlib.decompressobj(-zlib.MAX_WBITS)
        inflated = stream.decompress(data, most)
    if len(inflated) < most and not stream.eof:
        raise EOFError
    return inflated


_DECODERS = {"gzip": _gunzip, "x-gzip": _gunzip, "deflate": _inflate}
