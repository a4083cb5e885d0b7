"""An OSRM server, asked over HTTP."""

import base64
import http.client
import json
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from itertools import count
from time import monotonic, sleep
from typing import Any, Self
from urllib.parse import quote as percent_encoded
from urllib.parse import unquote, urlsplit

from mdtsp.problem.errors import InputError, quote
from mdtsp.roads.engine import Engine, Progress, RefusedError, Reply, Waypoint

TIMEOUT_SECONDS = 20.0  # to connect, for the reply to begin, and again for it to end
RETRY_SECONDS = (0.5, 1.0, 2.0)
MAX_REPLY_BYTES = 50_000_000
_LONGEST_RETRY_AFTER = 20  # seconds
_LONGEST_TARGET = 8_000  # characters; common proxies stop at 8 KiB
_TOO_LONG = {413, 414, 431}
# OSRM ignores these, but a proxy may choose a server by them.
_PROFILES = {"car": "driving", "bicycle": "cycling", "foot": "walking"}
_PLAIN_IN_ADDRESS = "/%&=+,;:@"


@dataclass(frozen=True)
class Server:
    address: str = field(repr=False)  # may hold a password or a key

    @classmethod
    def at(cls, address: str) -> Self:
        try:
            parts = urlsplit(address)
            is_valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
            # After a slash in a password, part of the password would pass for the host.
            is_valid = is_valid and "@" not in parts.path + parts.query + parts.fragment
            is_valid = is_valid and " " not in parts.netloc and parts.netloc.isprintable()
            (parts.hostname or "").encode("idna")
        except ValueError:
            is_valid = False
        if not is_valid:
            raise InputError(
                "The address of an OSRM server must begin with http:// or https:// and a host, as "
                "in http://localhost:5000. In a password, write / as %2F and # as %23."
            )
        return cls(address)

    @property
    def name(self) -> str:
        """Without the user, the path and the query, any of which may be a secret."""
        parts = urlsplit(self.address)
        return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"

    @contextmanager
    def engine(self, kind: str, progress: Progress) -> Iterator[Engine]:
        with closing(_Client(self, kind, progress)) as client:
            yield client


class _Client:
    """Goes to the named host alone: it follows no redirect."""

    most_waypoints = 100  # OSRM's default limit is a table of 100 by 100

    def __init__(self, server: Server, kind: str, progress: Progress) -> None:
        self.name, self._kind, self._progress = server.name, kind, progress
        self._address = parts = urlsplit(server.address)
        self._headers = {"User-Agent": "mdtsp", "Accept": "application/json"}
        if parts.username is not None:
            login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
            self._headers["Authorization"] = f"Basic {base64.b64encode(login.encode()).decode()}"
        is_secure = parts.scheme == "https"
        connection = http.client.HTTPSConnection if is_secure else http.client.HTTPConnection
        port = parts.port or connection.default_port
        self._connection = connection(parts.hostname or "", port, timeout=TIMEOUT_SECONDS)

    def close(self) -> None:
        self._connection.close()

    def ask(self, service: str, waypoints: Sequence[Waypoint], **options: Any) -> Reply:
        target = self._target(service, waypoints, options)
        status, body = (414, b"") if len(target) > _LONGEST_TARGET else self._get(target)
        if status in _TOO_LONG:
            raise RefusedError(f"{self.name}: the request is too long for the server.", "TooBig")
        try:
            reply = json.loads(body)
        except (ValueError, RecursionError):
            reply = None
        code = reply.get("code") if isinstance(reply, dict) else None
        if status == 200 and code == "Ok":
            return reply
        if status in (200, 400) and isinstance(code, str) and code.isalpha():
            # Its message is left out, since it may repeat the address.
            raise RefusedError(
                f'{self.name}: the server refused a "{service}" request with {quote(code)}. '
                "Check that the address ends before /table/v1, and that its map covers the places.",
                code,
            )
        raise InputError(f"{self.name}: {_fault_of(status)}")

    def _target(self, service: str, waypoints: Sequence[Waypoint], options: dict[str, Any]) -> str:
        options = options | {"generate_hints": False}
        if any(each.radius for each in waypoints):
            options["radiuses"] = [each.radius or "" for each in waypoints]
        query = [f"{name}={_as_text(name, value)}" for name, value in options.items()]
        root, own_query = (
            percent_encoded(part, _PLAIN_IN_ADDRESS)
            for part in (self._address.path.rstrip("/"), self._address.query)
        )
        places = ";".join(f"{each.lon:.6f},{each.lat:.6f}" for each in waypoints)
        path = f"{root}/{service}/v1/{_PROFILES[self._kind]}/{places}"
        return f"{path}?{'&'.join(filter(None, [*query, own_query]))}"

    def _get(self, target: str) -> tuple[int, bytes]:
        pauses = list(RETRY_SECONDS)
        for tries in count(1):
            wish = ""
            try:
                self._connection.request("GET", target, headers=self._headers)
                with self._connection.getresponse() as response:
                    status, body = response.status, self._body(response)
                if status != 429 and status < 500:
                    return status, body
                fault, wish = f"answers with HTTP {status}", response.getheader("Retry-After", "")
            except (OSError, http.client.HTTPException) as error:
                fault = _connection_fault(error)
                if isinstance(error, TimeoutError):
                    del pauses[1:]  # such tries are slow
            self._connection.close()
            if tries > len(pauses):
                break
            self._progress(f"{self.name} {fault}; trying again")
            asked = int(wish) if wish.isdecimal() and len(wish) < 9 else 0
            sleep(max(pauses[tries - 1], min(asked, _LONGEST_RETRY_AFTER)))
        raise InputError(
            f"{self.name}: the server {fault}, after {tries} tries. Check the "
            "address and that the server is running, or give an extract instead."
        )

    def _body(self, response: http.client.HTTPResponse) -> bytes:
        body, deadline = bytearray(), monotonic() + TIMEOUT_SECONDS
        while chunk := response.read1(1 << 16):
            body += chunk
            if monotonic() > deadline:
                raise TimeoutError
            if len(body) > MAX_REPLY_BYTES:
                raise InputError(
                    f"{self.name}: the answer is larger than {MAX_REPLY_BYTES // 10**6} MB. "
                    "Check that this is an OSRM server."
                )
        if response.length:
            raise ConnectionResetError(0, "the answer broke off")
        return bytes(body)


def _as_text(option: str, value: Any) -> str:
    if isinstance(value, list):
        return ("," if option == "annotations" else ";").join(map(str, value))
    return str(value).lower()


def _connection_fault(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return f"does not answer within {TIMEOUT_SECONDS:g} s"
    if isinstance(error, OSError):
        return f"cannot be reached ({error.strerror or 'the connection was closed'})"
    return "does not answer in HTTP"


def _fault_of(status: int) -> str:
    if 300 <= status < 400:
        return (
            f"the server redirects (HTTP {status}), and places are sent only to the address that "
            "was given. Give the final address; it may begin with https://."
        )
    if status in (401, 403):
        return (
            f"the server denies access (HTTP {status}). Check the password or key in the address."
        )
    return (
        f"the answer (HTTP {status}) is not what OSRM gives. Check that this is an OSRM server, "
        "and that the address ends before /table/v1."
    )
