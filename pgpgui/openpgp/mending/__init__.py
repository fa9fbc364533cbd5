"""Reading armor that `armor` refuses: what mail, chat, editors, web pages and shells made of it.

`mender` is the way in. Base64 may be guessed at, since a checksum or the packets' lengths confirm
the guess. Signed text never is: `signedtext` and `signature` account for each of its octets.
"""
