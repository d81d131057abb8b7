using System.Net;
using System.Net.Sockets;
using Grpc.Net.Client;

namespace GosRpc.Client.Connecting;

/// <summary>Turns an address and options into a channel that suits long streams.</summary>
internal static class Channels
{
    private const string UnixScheme = "unix:";
    private const int DefaultPort = 7411;

    /// <summary>The default of 64 KiB would stall a server that answers a few full requests in a row.</summary>
    private const int StreamWindowBytes = 1 << 20;

    private static readonly TimeSpan _connectTimeout = TimeSpan.FromSeconds(5);

    public static GrpcChannel Create(string address, GosClientOptions options)
    {
        var socketPath = address.StartsWith(UnixScheme, StringComparison.Ordinal) ? UnixEndPoint(address) : null;
        var uri = socketPath is null
            ? Parse(address, options.UsesTlsFiles)
            : new Uri(options.UsesTlsFiles ? "https://localhost" : "http://localhost");
        var usesTls = uri.Scheme == Uri.UriSchemeHttps;
        if (!usesTls && options.UsesTlsFiles)
        {
            throw new ArgumentException($"Certificates need an https:// address, not {address}.");
        }

        if (!usesTls && !uri.IsLoopback && options is { Token: not null, AllowInsecureToken: false })
        {
            throw new ArgumentException(
                $"The token would travel to {address} in clear. Use an https:// address, or allow an insecure token "
                + "if a mesh encrypts the traffic.");
        }

        // Pings must drop a dead connection before the response timeout, or the retry would be sent down it too.
        var ping = TimeSpan.FromSeconds(Math.Max(1, options.ResponseTimeout.TotalSeconds / 3));
        var handler = new SocketsHttpHandler
        {
            // With a callback the channel keeps no backoff of its own, which would grow to two minutes beneath ours.
            ConnectCallback = (context, token) => ConnectAsync(socketPath ?? (EndPoint)context.DnsEndPoint, token),
            ConnectTimeout = _connectTimeout,
            EnableMultipleHttp2Connections = true,
            InitialHttp2StreamWindowSize = StreamWindowBytes,
            KeepAlivePingDelay = ping,
            KeepAlivePingTimeout = ping,
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
            SslOptions = PemFiles.Load(options),
            UseProxy = usesTls && !uri.IsLoopback,
        };
        return GrpcChannel.ForAddress(uri, new GrpcChannelOptions { HttpHandler = handler, DisposeHttpClient = true });
    }

    private static Uri Parse(string address, bool defaultsToTls)
    {
        if (address.Contains('@', StringComparison.Ordinal))
        {
            throw new ArgumentException("A server address cannot hold a user name or password.");
        }

        var url = address.Contains("://", StringComparison.Ordinal)
            ? address
            : $"{(defaultsToTls ? "https" : "http")}://{WithPort(address)}";
        return Uri.TryCreate(url, UriKind.Absolute, out var uri)
            && uri is { Scheme: "http" or "https", PathAndQuery: "/" }
            ? uri
            : throw NotAnAddress(address);
    }

    private static string WithPort(string address)
    {
        if (address.EndsWith(':'))
        {
            throw NotAnAddress(address);
        }

        // The colons of an IPv6 address stand inside brackets.
        return address.LastIndexOf(':') > address.LastIndexOf(']') ? address : $"{address.TrimEnd('/')}:{DefaultPort}";
    }

    private static UnixDomainSocketEndPoint UnixEndPoint(string address)
    {
        var path = address[UnixScheme.Length..];
        try
        {
            return new UnixDomainSocketEndPoint(path.StartsWith("///", StringComparison.Ordinal) ? path[2..] : path);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw new ArgumentException($"The socket path in '{address}' is empty or too long.");
        }
    }

    private static ArgumentException NotAnAddress(string address) =>
        new($"'{address}' is not a server address. Use http://HOST:PORT, https://HOST:PORT, HOST:PORT or unix:PATH.");

    private static async ValueTask<Stream> ConnectAsync(EndPoint endPoint, CancellationToken cancellationToken)
    {
        var socket = endPoint is UnixDomainSocketEndPoint
            ? new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified)
            : new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(endPoint, cancellationToken).ConfigureAwait(false);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception error)
        {
            socket.Dispose();

            // .NET words a missing socket file as "Cannot assign requested address".
            if (endPoint is UnixDomainSocketEndPoint
                && error is SocketException { SocketErrorCode: SocketError.AddressNotAvailable })
            {
                throw new IOException("No such socket file");
            }

            throw;
        }
    }
}
