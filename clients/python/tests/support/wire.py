"""Reads the requests of a Schedule stream from the bytes that a proxy recorded."""

from gosrpc._generated import scheduler_pb2 as pb

_PREFACE_SIZE = 24
_FRAME_HEADER_SIZE = 9
_MESSAGE_HEADER_SIZE = 5
_DATA_FRAME = 0


def requests(proxy):
    sent, stream = bytes(proxy.sent), bytearray()
    at = _PREFACE_SIZE
    while at + _FRAME_HEADER_SIZE <= len(sent):
        size, kind = int.from_bytes(sent[at:at + 3], "big"), sent[at + 3]
        at += _FRAME_HEADER_SIZE
        if kind == _DATA_FRAME:
            stream += sent[at:at + size]
        at += size

    found, at = [], 0
    while at + _MESSAGE_HEADER_SIZE <= len(stream):
        size = int.from_bytes(stream[at + 1:at + _MESSAGE_HEADER_SIZE], "big")
        at += _MESSAGE_HEADER_SIZE + size
        if at <= len(stream):
            found.append(pb.ScheduleRequest.FromString(bytes(stream[at - size:at])))
    return found


def submits(proxy):
    """The number of jobs in each submit so far."""
    return [len(request.submit.jobs) for request in requests(proxy) if request.HasField("submit")]
