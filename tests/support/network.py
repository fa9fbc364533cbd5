"""Stops the test process from resolving or reaching anything but loopback."""

import ipaddress
import sys

_refused = []


def _is_loopback(host):
    if isinstance(host, bytes):
        host = host.decode()
    try:
        return host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _audit(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if not _is_loopback(host):
        # Recorded as well as raised, since the product turns network errors into messages.
        _refused.append(host)
        raise OSError(f"tests may not reach {host}")


def install_guard():
    sys.addaudithook(_audit)


def take_refused():
    hosts, _refused[:] = list(_refused), []
    return hosts
