using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using GosRpc.Testing;
using Grpc.Net.Client;

namespace GosRpc.Benchmarks.Clients;

/// <summary>Servers that are reached another way than plain TCP, each with a stock channel to it.</summary>
internal static class Routes
{
    public static async Task<GrpcChannel> TlsAsync(Servers servers)
    {
        using var authority = new CertificateAuthority();
        var (certificate, key) = authority.IssueServer();
        var server = await servers.GosAsync("--tls-cert", certificate, "--tls-key", key);
        var handler = new SocketsHttpHandler();
        handler.SslOptions.CertificateChainPolicy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { X509CertificateLoader.LoadCertificateFromFile(authority.CaFile) },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        return GrpcChannel.ForAddress(server.Address, new() { HttpHandler = handler });
    }

    public static async Task<GrpcChannel> UnixAsync(Servers servers)
    {
        var path = servers.Directory.PathOf("gos.sock");
        await servers.GosAsync("--listen", $"unix:{path}");
        return GrpcChannel.ForAddress(
            "http://localhost", new() { HttpHandler = new SocketsHttpHandler { ConnectCallback = ConnectAsync } });

        async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancellation)
        {
            var socket = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
            await socket.ConnectAsync(new UnixDomainSocketEndPoint(path), cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
    }
}
