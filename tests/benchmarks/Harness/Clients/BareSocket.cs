using System.Net;
using System.Net.Sockets;

namespace GosRpc.Benchmarks.Clients;

/// <summary>A blocking socket: the cheapest client there is, which favours the servers that it measures.</summary>
internal sealed class BareSocket : IDisposable
{
    private readonly Socket _socket =
        new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly byte[] _buffer = new byte[64 * 1024];

    public BareSocket(string address)
    {
        _socket.ReceiveTimeout = 30_000;
        _socket.Connect(IPEndPoint.Parse(address));
    }

    /// <summary>Sends the bytes, and reads an answer of so many lines.</summary>
    public ReadOnlySpan<byte> Exchange(ReadOnlySpan<byte> request, int lines)
    {
        _socket.Send(request);
        var length = 0;
        while (lines > 0)
        {
            var received = _socket.Receive(_buffer.AsSpan(length));
            lines -= received > 0
                ? _buffer.AsSpan(length, received).Count((byte)'\n')
                : throw new EndOfStreamException();
            length += received;
        }

        return _buffer.AsSpan(0, length);
    }

    public void Dispose() => _socket.Dispose();
}
