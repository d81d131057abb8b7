using System.Runtime.InteropServices;
using GosRpc.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GosRpc.Cli.Serving;

/// <summary>A web host set up for streams that stay open for days. It reads no settings files or variables.</summary>
internal static class ServerHost
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static PosixSignalRegistration? _fileTooLarge;

    public static WebApplicationBuilder CreateBuilder(Action<GosSchedulerOptions> configure)
    {
        // Reaching a limit on file size must fail the write, as a full disk does, and not kill the process.
        _fileTooLarge ??= OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);

        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.ConfigureEndpointDefaults(endpoint => endpoint.Protocols = HttpProtocols.Http2);
            SetLimits(kestrel.Limits);
        });
        builder.Services.AddRoutingCore().AddGosScheduler(configure);

        // Streams end within 2 seconds of the signal, and the store closes within 1 after this.
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(3));
        return builder;
    }

    private static void SetLimits(KestrelServerLimits limits)
    {
        // The service has its own limit on streams, which refuses. At this one, clients would wait in silence.
        limits.Http2.MaxStreamsPerConnection = int.MaxValue;

        // A stream that stalls holds its window of unread input. That must not use up its connection's.
        limits.Http2.InitialStreamWindowSize = 256 * 1024;
        limits.Http2.InitialConnectionWindowSize = 1024 * 1024 * 1024;

        // Kestrel would drop the whole connection of a caller that pauses its reading of one stream.
        limits.MinResponseDataRate = null;

        // Frees the streams of a client that vanished without closing its connection.
        limits.Http2.KeepAlivePingDelay = TimeSpan.FromSeconds(20);
        limits.Http2.KeepAlivePingTimeout = TimeSpan.FromSeconds(20);
    }
}
