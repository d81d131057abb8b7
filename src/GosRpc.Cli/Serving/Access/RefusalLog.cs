using System.Diagnostics.Metrics;
using System.Net;
using System.Text.Json;
using GosRpc.Server.Telemetry;
using Microsoft.Extensions.Logging;

namespace GosRpc.Cli.Serving.Access;

internal enum Refusal
{
    NoToken,
    UnknownToken,
    Role,
    Certificate,
}

/// <summary>Counts every refused caller, and logs one a minute of each kind, so that nobody can flood the log.</summary>
internal sealed partial class RefusalLog(SchedulerMetrics metrics, TimeProvider time, ILogger<RefusalLog> logger)
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(1);

    private readonly Dictionary<Refusal, long> _lastLogged = [];

    private readonly Counter<long> _refused = metrics.Meter.CreateCounter<long>(
        "gos.access.refused", "{refusal}", "Calls and connections refused for their credentials, by reason.");

    public void Add(Refusal refusal, IPAddress? peer, string detail)
    {
        var reason = JsonNamingPolicy.SnakeCaseLower.ConvertName(refusal.ToString());
        _refused.Add(1, new KeyValuePair<string, object?>("reason", reason));
        var (level, from) = (IsDue(refusal) ? LogLevel.Warning : LogLevel.Debug, peer?.ToString() ?? "the Unix socket");
        LogRefused(level, from, detail);
    }

    private bool IsDue(Refusal refusal)
    {
        lock (_lastLogged)
        {
            if (_lastLogged.TryGetValue(refusal, out var last) && time.GetElapsedTime(last) < Quiet)
            {
                return false;
            }

            _lastLogged[refusal] = time.GetTimestamp();
            return true;
        }
    }

    [LoggerMessage("Refused a caller from {Peer}: {Detail}")]
    private partial void LogRefused(LogLevel level, string peer, string detail);
}
