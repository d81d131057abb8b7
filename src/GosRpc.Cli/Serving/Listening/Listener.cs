using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;

namespace GosRpc.Cli.Serving.Listening;

/// <summary>One address that Kestrel listens on.</summary>
internal sealed class Listener
{
    private readonly ListenAddress _address;
    private ListenOptions? _options;

    public Listener(IWebHostBuilder host, ListenAddress address, Action<ListenOptions> configure)
    {
        _address = address;
        host.ConfigureKestrel(kestrel =>
        {
            if (address.EndPoint is DnsEndPoint localhost)
            {
                kestrel.ListenLocalhost(localhost.Port, configure);
            }
            else
            {
                kestrel.Listen(address.EndPoint, options => configure(_options = options));
            }
        });
    }

    /// <summary>Binds as Kestrel does, but past a stale Unix socket, and with errors that name the address.</summary>
    public static Socket Bind(EndPoint endPoint)
    {
        try
        {
            if (endPoint is UnixDomainSocketEndPoint socket)
            {
                SocketFile.MakeRoom(socket);
            }

            return SocketTransportOptions.CreateDefaultBoundListenSocket(endPoint);
        }
        catch (Exception error) when (error is SocketException or IOException or UnauthorizedAccessException)
        {
            var message = $"cannot listen on {new ListenAddress(endPoint)}: {error.Message.TrimEnd('.')}.";

            // For localhost, Kestrel goes on without one of the two addresses unless its failure is an IOException.
            throw error is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse }
                ? new IOException(message, error)
                : new CommandException(message);
        }
    }

    /// <summary>What a client dials. Once the server has started, it has the port that 0 stood for.</summary>
    public string Url(string scheme) => _address.EndPoint is UnixDomainSocketEndPoint
        ? $"{_address}"
        : $"{scheme}://{(object?)_options?.EndPoint ?? _address}";
}
