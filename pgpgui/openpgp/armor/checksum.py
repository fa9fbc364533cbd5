"""The CRC-24 below armored data (section 6.1), for which nothing may be rejected."""

import binascii


class Checksum:
    def __init__(self, data: bytes = b"") -> None:
        import anycrc  # Takes 3 ms, which the reading of a message need not pay.

        self._model = anycrc.Model("CRC24-OPENPGP")
        self._crc: int = self._model.calc(data)

    def update(self, data: bytes) -> None:
        self._crc = self._model.calc(data, self._crc)

    @property
    def letters(self) -> bytes:
        """As they stand after the "=" of the checksum's line."""
        return binascii.b2a_base64(self._crc.to_bytes(3), newline=False)
