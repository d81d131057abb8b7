"""TLS, client certificates and tokens, in both clients."""

import subprocess
import traceback
from types import SimpleNamespace

import pytest

from gosrpc import StatusError, UnavailableError
from support.bridge import in_background
from support.certificates import Authority
from support.pool import ONE_MACHINE, UNIT
from support.server import GOS, Server


def gos_token(tokens, *arguments):
    command = [GOS, "token", *arguments, "--tokens", tokens]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@pytest.fixture(scope="module")
def secured(tmp_path_factory):
    """A server that wants a client certificate and a token, and the options that satisfy it."""
    directory = tmp_path_factory.mktemp("secured")
    authority = Authority(directory)
    server_cert, server_key = authority.issue("server", "serverAuth")
    cert, key = authority.issue("client", "clientAuth")
    tokens = directory / "tokens"
    token = gos_token(tokens, "add", "admin", "--role", "admin")
    flags = ["--tls-cert", server_cert, "--tls-key", server_key, "--client-ca", authority.cert, "--tokens", tokens]
    with Server(directory, *flags) as server:
        options = {"ca": authority.cert, "cert": cert, "key": key, "token": token}
        yield SimpleNamespace(address=server.address, options=options, tokens=tokens)


def test_every_kind_of_call_presents_the_credentials(secured, connect, name):
    client = connect(secured.address, **secured.options)

    client.create(name, ONE_MACHINE)
    assignment = client.open_shared(name).assign(UNIT)

    assert next(client.watch(name)).assignment == assignment


def test_certificates_may_be_given_as_bytes_and_imply_tls(secured, connect):
    contents = {option: secured.options[option].read_bytes() for option in ("ca", "cert", "key")}
    client = connect(secured.address.removeprefix("https://"), **{**secured.options, **contents})

    assert client.open(ONE_MACHINE).assign(UNIT).sequence == 1


@pytest.mark.parametrize("missing", [{"ca": None}, {"cert": None, "key": None}], ids=["ca", "cert"])
def test_a_failed_handshake_names_the_address(secured, connect, missing):
    client = connect(secured.address, **{**secured.options, **missing}, give_up_after=3600)

    with pytest.raises(UnavailableError, match=secured.address):
        client.open(ONE_MACHINE)


@pytest.mark.parametrize("token", [None, "not-the-token"])
def test_a_missing_or_wrong_token_is_final_and_is_not_shown(secured, connect, token):
    client = connect(secured.address, **{**secured.options, "token": token})

    for call in (lambda: client.open(ONE_MACHINE), lambda: client.get("any"), lambda: next(client.watch("any"))):
        with pytest.raises(StatusError, match="^UNAUTHENTICATED") as raised:
            call()
        assert "not-the-token" not in "".join(traceback.format_exception(raised.value))


def test_a_token_can_do_only_what_its_role_allows_and_only_until_it_is_revoked(secured, connect, name):
    admin = connect(secured.address, **secured.options)
    admin.create(name, ONE_MACHINE)
    admin.open_shared(name).assign(UNIT)
    token = gos_token(secured.tokens, "add", name, "--role", "read")
    reader = connect(secured.address, **{**secured.options, "token": token})
    watch = reader.watch(name)

    assert next(watch).assignment.sequence == 1
    with pytest.raises(StatusError, match="^PERMISSION_DENIED"):
        reader.open_shared(name)

    gos_token(secured.tokens, "revoke", name)

    with pytest.raises(StatusError, match="^UNAUTHENTICATED"):
        in_background(next, watch)()
