"""Where the server is, and how to open a channel to it."""

import ipaddress
import os
import re
from pathlib import Path
from types import ModuleType
from typing import Any, TypeAlias
from urllib.parse import urlsplit

import grpc

Pem: TypeAlias = str | os.PathLike[str] | bytes
"""The path of a PEM file, or its contents as bytes."""

_DEFAULT_PORTS = {"": 7411, "http": 80, "https": 443}
_ADDRESS_FORMS = "http://HOST:PORT, https://HOST:PORT, HOST:PORT or unix:PATH"
_CONNECT_TIMEOUT_MS = 5000


class Endpoint:
    """A checked address with its credentials."""

    def __init__(
        self, address: str, token: str | None, ca: Pem | None, cert: Pem | None, key: Pem | None, insecure: bool
    ) -> None:
        self.address = address
        self._options: dict[str, int | str] = {
            # Channels would otherwise share connections, and a new one could inherit a dead connection.
            "grpc.use_local_subchannel_pool": 1,
            # Despite its name, this bounds the time that connecting may take.
            "grpc.min_reconnect_backoff_ms": _CONNECT_TIMEOUT_MS,
            "grpc.enable_retries": 0,
            "grpc.service_config_disable_resolution": 1,
        }
        if address.startswith("unix:") and address != "unix:":
            scheme, self._target, local = "", address, True
            # gRPC's default is the socket's path, which Kestrel refuses.
            self._options["grpc.default_authority"] = "localhost"
        else:
            scheme, host, port = _split(address)
            self._target = f"dns:///[{host}]:{port}" if ":" in host else f"dns:///{host}:{port}"
            local = _is_loopback(host)
        if local:
            # An http_proxy variable would carry the token off this machine.
            self._options["grpc.enable_http_proxy"] = 0

        has_certificates = any(pem is not None for pem in (ca, cert, key))
        if scheme == "http" and has_certificates:
            raise ValueError(f"{address} does not use TLS, so it takes no ca, cert or key; use https://")
        uses_tls = scheme == "https" or has_certificates
        self._credentials = _credentials(ca, cert, key) if uses_tls else None

        if token is not None and not (uses_tls or local or insecure):
            raise ValueError(
                f"the token would go to {address} in clear; use https://, or insecure=True where a mesh encrypts it"
            )
        self.metadata = () if token is None else (("authorization", _bearer(token)),)

    def channel(self, api: ModuleType) -> Any:
        """Makes a channel with a connection of its own. `api` is grpc or grpc.aio."""
        options = list(self._options.items())
        if self._credentials is None:
            return api.insecure_channel(self._target, options)
        return api.secure_channel(self._target, self._credentials, options)


def _split(address: str) -> tuple[str, str, int]:
    if "@" in address:
        raise ValueError("the address must not hold credentials; pass token= instead")
    malformed = ValueError(f"the address {address!r} is not {_ADDRESS_FORMS}")
    try:
        url = urlsplit(address if "://" in address else f"//{address}")
        port = url.port
    except ValueError:
        raise malformed from None
    has_extras = url.path not in ("", "/") or url.query or url.fragment or url.netloc.endswith(":")
    if url.scheme not in _DEFAULT_PORTS or not url.hostname or port == 0 or has_extras:
        raise malformed
    return url.scheme, url.hostname, port or _DEFAULT_PORTS[url.scheme]


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _bearer(token: str) -> str:
    token = token.strip()
    # gRPC's own check would put the token into its error.
    if not re.fullmatch(r"[!-~]+", token):
        raise ValueError("the token must be printable ASCII without spaces, and not empty")
    return f"Bearer {token}"


def _credentials(ca: Pem | None, cert: Pem | None, key: Pem | None) -> object:
    if (cert is None) != (key is None):
        raise ValueError("a client certificate needs both cert and key")
    return grpc.ssl_channel_credentials(
        root_certificates=_read("ca", ca, b"CERTIFICATE"),
        private_key=_read("key", key, b"PRIVATE KEY"),
        certificate_chain=_read("cert", cert, b"CERTIFICATE"),
    )


def _read(option: str, pem: Pem | None, label: bytes) -> bytes | None:
    if pem is None:
        return None
    if isinstance(pem, str) and "-----BEGIN" in pem:
        # Taken for a path, a private key would end up in FileNotFoundError's message.
        pem = pem.encode()
    contents = pem if isinstance(pem, bytes) else Path(pem).read_bytes()
    if label + b"-----" not in contents:
        raise ValueError(f"{option} holds no {label.decode().lower()} in PEM format")
    return contents
