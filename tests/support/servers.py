"""Key servers and web sites on loopback, and made-up names that lead to them."""

import base64
import ipaddress
import json
import os
import shutil
import socket
import ssl
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, unquote, urlsplit

import pysequoia as sq
import truststore
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from pysequoia.packet import PacketPile, SignatureType

from pgpgui.operations.settings import change_setting
from pgpgui.store.fields import HKP_SERVERS, USE_WKD, VKS_SERVERS
from tests.support.peers import need_file, need_program, run, status
from tests.support.systems import IS_WINDOWS


class Request(NamedTuple):
    method: str
    target: str
    headers: dict
    body: bytes


class Response(NamedTuple):
    status: int
    body: object = b""  # Bytes, or an iterator over pieces.
    headers: tuple = ()


class _Handler(BaseHTTPRequestHandler):
    def handle(self):
        with suppress(OSError):  # The client may hang up, or refuse our certificate.
            super().handle()

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, self.path, dict(self.headers), body)
        self.server.requests.append(request)
        response = self.server.answer(request)
        self.send_response(response.status)
        for header in response.headers:
            self.send_header(*header)
        self.end_headers()
        for piece in [response.body] if isinstance(response.body, bytes) else response.body:
            self.wfile.write(piece)

    do_POST = do_CONNECT = do_GET

    def log_message(self, *_):
        pass


class Site(ThreadingHTTPServer):
    """`answer` takes a `Request` and gives a `Response`."""

    daemon_threads = False

    def __init__(self, answer, tls):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answer, self.requests, self.port = answer, [], self.server_address[1]
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.port}"
        if tls:
            self.socket = tls.wrap_socket(self.socket, True, do_handshake_on_connect=False)
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def server_bind(self):
        self.socket.bind(self.server_address)  # The base class would look up our own name.
        self.server_address = self.socket.getsockname()


def _certificate(name, key, issuer, issuer_key, extension, days=1):
    now = datetime.now(UTC)
    return (
        x509.CertificateBuilder()
        .subject_name(x509.Name.from_rfc4514_string(f"CN={name}"))
        .issuer_name(x509.Name.from_rfc4514_string(f"CN={issuer}"))
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=9))
        .not_valid_after(now + timedelta(days=days))
        .add_extension(extension, critical=False)
        .sign(issuer_key, hashes.SHA256())
        .public_bytes(serialization.Encoding.PEM)
    )


class Loopback:
    """Stands in for the resolver and the system's certificate store, and starts sites.

    Names under .test are answered from a table, with no look-up. Any other name goes on to the
    guard in `network`, which fails the test.
    """

    def __init__(self, context, folder, monkeypatch):
        self.context, self.folder, self.resolved = context, folder, []
        self.ending = threading.Event()  # For answers that stall.
        self._sites, self._ports, self._resolve = [], {}, socket.getaddrinfo
        self._key = ec.generate_private_key(ec.SECP256R1())
        root = _certificate("root", self._key, "root", self._key, x509.BasicConstraints(True, 0))
        (folder / "roots.pem").write_bytes(root)
        monkeypatch.setenv("SSL_CERT_FILE", str(folder / "roots.pem"))
        if IS_WINDOWS:  # Its own verifier does not read that variable.
            monkeypatch.setattr(truststore, "SSLContext", self._trusting_our_root)
        monkeypatch.setattr(socket, "getaddrinfo", self._look_up)
        self.use()

    def _trusting_our_root(self, protocol, make=truststore.SSLContext):
        tls = make(protocol)
        if roots := os.environ.get("SSL_CERT_FILE"):
            tls.load_verify_locations(roots)
        return tls

    def _look_up(self, host, port, *rest, **options):
        if host.endswith(".test"):
            self.resolved.append(host)
            if (host, port) not in self._ports:
                raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")
            host, port = "127.0.0.1", self._ports[host, port]
        return self._resolve(host, port, *rest, **options)

    def use(self, vks=(), hkp=(), wkd=True):
        change_setting(self.context, VKS_SERVERS, list(vks))
        change_setting(self.context, HKP_SERVERS, list(hkp))
        change_setting(self.context, USE_WKD, wkd)

    def tls(self, name, *, trusted=True, days=1):
        key, path = ec.generate_private_key(ec.SECP256R1()), self.folder / "site.pem"
        names = [x509.DNSName(name), x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]
        issuer = ("root", self._key) if trusted else (name, key)
        secret = key.private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        )
        extension = x509.SubjectAlternativeName(names)
        path.write_bytes(_certificate(name, key, *issuer, extension, days) + secret)
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(path)
        return tls

    def serve(self, answer, name=None, *, tls=None, port=443):
        """With a name it is at that name and port, with TLS on 443; without, at `url`."""
        respond = (lambda _: answer) if isinstance(answer, Response) else answer
        site = Site(respond, tls or (self.tls(name) if name and port == 443 else None))
        self._sites.append(site)
        self._ports[name, port] = site.port
        return site

    def stall(self, _request):
        self.ending.wait()
        return Response(404)

    def stop(self, site):
        site.shutdown()
        site.server_close()

    def close(self):
        self.ending.set()
        for site in self._sites:
            self.stop(site)


def files_in(root, prefix="/.well-known/openpgpkey/"):
    def answer(request):
        path = urlsplit(request.target).path
        file = root / path.removeprefix(prefix)
        is_there = path.startswith(prefix) and file.is_file()
        return Response(200, file.read_bytes()) if is_there else Response(404)

    return answer


def wkd_tree(gpg, root, *pairs):
    """Has GnuPG's own tool file each (fingerprint, address) under `root`, by domain."""
    tool = need_file(
        f"{run('gpgconf', '--list-dirs', 'libexecdir').stdout.decode().strip()}/gpg-wks-client"
    )
    root.mkdir(exist_ok=True)
    for pair in pairs:
        run(tool, "-C", root, "--install-key", *pair, env={"GNUPGHOME": str(gpg.home)})
    return root


class Onak:
    """Debian's HKP server, which is a set of CGI programs. It has no peers, and sends no mail."""

    def __init__(self, folder):
        need_program("onak")
        self._folder = folder
        # The installed ones run as another user, who cannot read our settings, and would fall
        # back to the machine's own database. Plain copies run as we do.
        for name in ("add", "lookup"):
            shutil.copyfile(need_file(f"/usr/lib/cgi-bin/pks/{name}"), folder / name)
            (folder / name).chmod(0o700)
        (folder / "onak").mkdir()
        backends = next(need_file("/usr/lib").glob("*/onak/backends"))
        (folder / "onak.ini").write_text(
            f"[main]\nbackend=here\nbackends_dir={backends}\nlogfile={folder}/onak.log\n"
            "use_keyd=false\nmax_reply_keys=128\n[mail]\nmta=/bin/false\n"
            f"[backend:here]\ntype=db4\nlocation={folder}/onak\n"
        )

    def _run(self, *arguments, env=(), **options):
        return run(*arguments, env={"XDG_CONFIG_HOME": str(self._folder), **dict(env)}, **options)

    def add(self, armored):
        self._run("onak", "-c", self._folder / "onak.ini", "add", data=armored)

    def get(self, fingerprint):
        return self._run("onak", "-c", self._folder / "onak.ini", "get", f"0x{fingerprint}").stdout

    def __call__(self, request):
        url = urlsplit(request.target)
        if url.path not in ("/pks/lookup", "/pks/add"):
            return Response(404)
        env = {
            "REQUEST_METHOD": request.method,
            "QUERY_STRING": url.query,
            "CONTENT_TYPE": request.headers.get("Content-Type", ""),
            "CONTENT_LENGTH": str(len(request.body)),
        }
        done = self._run(self._folder / os.path.basename(url.path), data=request.body, env=env)
        head, _, body = done.stdout.partition(b"\n\n")
        return Response(200, body, [line.split(": ", 1) for line in head.decode().splitlines()])


class Hockeypuck:
    """After hkp/handler.go and openpgp/io.go of its source. Sequoia holds and merges the keys.

    Every key revocation counts as hard. With `has_v2` off it is as before version 2.4.
    """

    def __init__(self):
        self.has_v2, self.blocked, self.invalid, self._certs = True, set(), set(), {}

    def add(self, data):
        """Returns the report on it."""
        cert = sq.Cert.from_bytes(data)
        name, version = cert.fingerprint, _version(cert)
        if name.upper() in self.blocked or (version == 6 and not self.has_v2):
            return {}  # Its reader skips such a key, and so the report does not name it.
        if name.upper() in self.invalid:
            entry = {"version": version, "fingerprint": name, "comment": "no valid self-signatures"}
            return {"invalid": [entry]}
        old = self._certs.get(name)
        new = self._certs[name] = old.merge(cert) if old else cert
        heading = "inserted" if not old else "ignored" if bytes(old) == bytes(new) else "updated"
        if self.has_v2:
            return {heading: [{"version": version, "fingerprint": name}]}
        return {"inserted": None, "updated": None, "ignored": None, heading: [f"eddsa263/{name}"]}

    def __call__(self, request):
        url = urlsplit(request.target)
        if url.path == "/pks/add":
            (keytext,) = parse_qs(request.body.decode())["keytext"]
            return Response(200, json.dumps(self.add(keytext.encode())).encode())
        if url.path == "/pks/lookup":
            return self._get_v1(parse_qs(url.query)["search"][0])
        if self.has_v2 and url.path == "/pks/v2/certs":
            if not request.body[0] & 0x80:
                return Response(422)  # It takes no armor here.
            return Response(200, json.dumps(self.add(request.body)).encode())
        if self.has_v2 and url.path.startswith("/pks/v2/certs/"):
            return self._get_v2(*map(unquote, url.path.split("/")[4:]))
        return Response(404, b"404 page not found\n")

    def _with(self, field, value):
        def has(cert):
            return any(getattr(packet, field) == value for packet in _packets(cert))

        return list(filter(has, self._certs.values()))

    def _get_v1(self, search):
        if search.startswith("0x"):
            field = {16: "key_id", 40: "fingerprint"}.get(len(search) - 2)
            certs = self._with(field, search[2:].lower()) if field else []
        else:
            certs = self._with("user_id_email", search)
        if not certs:
            return Response(404, b"Not Found\n")
        old = [cert for cert in certs if _version(cert) < 6]  # This can leave the armor empty.
        bare = [_revocation(cert) for cert in old if cert.is_revoked]
        whole = [bytes(cert) for cert in old if not cert.is_revoked]
        return Response(200, public_armor(b"".join(bare + whole)))

    def _get_v2(self, kind, term):
        if kind == "by-vfingerprint":
            certs = [c for c in self._certs.values() if term == f"{_version(c):02}{c.fingerprint}"]
        else:
            certs = self._with({"by-keyid": "key_id", "by-identity": "user_id_email"}[kind], term)
        served = (  # A revoked key has lost its user IDs.
            bytes(_packets(cert)[0]) + _revocation(cert) if cert.is_revoked else bytes(cert)
            for cert in certs
        )
        return Response(200, b"".join(served)) if certs else Response(404, b"Not Found\n")


def _packets(cert):
    return list(PacketPile.from_bytes(bytes(cert)))


def _version(cert):
    return _packets(cert)[0].body[0]


def _revocation(cert):
    return next(bytes(p) for p in _packets(cert) if p.signature_type == SignatureType.KeyRevocation)


def public_armor(packets):
    text = base64.encodebytes(packets)
    return b"-----BEGIN PGP PUBLIC KEY BLOCK-----\n\n%b-----END PGP PUBLIC KEY BLOCK-----\n" % text


class Verifying:
    """keys.openpgp.org, after vks.rs and vks_api.rs of Hagrid's source. GnuPG holds the keys."""

    def __init__(self, gpg):
        self._gpg, self._states, self.mailed = gpg, {}, []
        self.is_in_maintenance = False

    def follow_link(self, address):
        for states in self._states.values():
            if states.get(address) == "pending":
                states[address] = "published"

    def add(self, armored, *published):
        name = status(self._gpg("--import", data=armored))["IMPORT_OK"][1]
        states = self._states.setdefault(name, {})
        for row in self._gpg.colons("--list-keys", name):
            if row[0] == "uid":
                states.setdefault(row[9].partition("<")[2][:-1], "unpublished")
        states.update(dict.fromkeys(published, "published"))
        return name

    def __call__(self, request):
        verb, _, rest = request.target.removeprefix("/vks/v1/").partition("/")
        return self._get(verb, rest) if request.method == "GET" else self._post(verb, request)

    def _get(self, verb, term):
        if verb == "by-email":
            names = [
                n for n, each in self._states.items() if each.get(unquote(term)) == "published"
            ]
        elif len(term) == {"by-fingerprint": 40, "by-keyid": 16}.get(verb):
            rows = self._gpg("--with-colons", "--list-keys", term, check=False).stdout.decode()
            names = [name for name in self._states if name in rows]
        else:
            return Response(400, b"Invalid request")
        if not names:
            return Response(404, b"No key found")
        public = [each for each, state in self._states[names[0]].items() if state == "published"]
        keep = " || ".join(f"mbox = {each}" for each in public or ["none"])
        armored = self._gpg(
            "--export-filter", f"keep-uid={keep}", "-a", "--export", names[0]
        ).stdout
        return Response(200, armored, [("Content-Type", "application/pgp-keys")])

    def _post(self, verb, request):
        def reply(code, **fields):
            return Response(code, json.dumps(fields).encode())

        if self.is_in_maintenance:
            return reply(503, error="Database maintenance")
        if request.headers["Content-Type"] != "application/json":
            return reply(400, error="Expected JSON")
        fields = json.loads(request.body)
        if verb == "upload" and set(fields) == {"keytext"}:
            name = self.add(fields["keytext"])
        elif verb == "request-verify" and (name := fields["token"][::-1]) in self._states:
            states = self._status(name)
            unasked = [each for each in fields["addresses"] if states.get(each) == "unpublished"]
            self.mailed += unasked
            self._states[name].update(dict.fromkeys(unasked, "pending"))
        else:
            return reply(400, error="Invalid request")
        return reply(200, key_fpr=name, status=self._status(name), token=name[::-1])

    def _status(self, name):
        """It lists no address of a revoked key."""
        primary = next(row for row in self._gpg.colons("--list-keys", name) if row[0] == "pub")
        return {} if primary[1] == "r" else self._states[name]


def saved_revocation(gpg, fingerprint):
    """The certificate that GnuPG keeps ready."""
    saved = (gpg.home / "openpgp-revocs.d" / f"{fingerprint}.rev").read_bytes()
    return saved[saved.index(b"-----BEGIN") :]


def revoke(gpg, fingerprint):
    gpg.add(saved_revocation(gpg, fingerprint))
