using GosRpc.Cli.Serving.Listening;
using GosRpc.Server;
using Microsoft.Extensions.Logging;

namespace GosRpc.Cli.Serving;

/// <summary>What <c>gos serve</c> was asked to do.</summary>
internal sealed class ServeSettings
{
    public required ListenAddress Listen { get; init; }

    public required ListenAddress? Http { get; init; }

    public required TlsFiles? Tls { get; init; }

    public required string? TokenFile { get; init; }

    public required Action<GosSchedulerOptions> ConfigureService { get; init; }

    public required bool LogsJson { get; init; }

    public required LogLevel LogLevel { get; init; }

    /// <summary>What the server lacks to be safe where it listens, as flags to add; null if nothing.</summary>
    public string? MissingProtection => (Tls, TokenFile) switch
    {
        _ when Listen.IsLocal => null,
        (null, null) => "--tls-cert and --tls-key, and --tokens or --client-ca",
        (null, _) => "--tls-cert and --tls-key",
        ({ ClientAuthority: null }, null) => "--tokens or --client-ca",
        _ => null,
    };
}
