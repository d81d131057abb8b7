using System.Diagnostics.Tracing;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace GosRpc.Cli.Serving.Monitoring;

/// <summary>Keeps the exporter's gauges fresh, logs its failures, and bounds its last export.</summary>
internal sealed partial class OtlpExport(
    OtlpSettings settings, SchedulerGauges gauges, MeterProvider provider, ILogger<OtlpExport> logger)
    : BackgroundService
{
    // Left alone, the library would wait 5 seconds for a collector that is down.
    private const int LastExportMilliseconds = 800;

    private static readonly TimeSpan OldestGauge = TimeSpan.FromSeconds(10);

    private readonly LogThrottle _throttle = new();

    public override void Dispose()
    {
        provider.Shutdown(LastExportMilliseconds);
        base.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var failures = new ExporterEvents();
        failures.EventWritten += (_, failure) =>
        {
            // The event's name alone: its text has the endpoint, which may hold a password.
            if (_throttle.IsDue(""))
            {
                LogFailed(failure.EventName);
            }
        };

        using var timer = new PeriodicTimer(settings.Interval < OldestGauge ? settings.Interval : OldestGauge);
        do
        {
            await gauges.RefreshAsync().WaitAsync(stoppingToken);
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    [LoggerMessage(LogLevel.Warning, "Metrics did not reach the OTLP collector: {Cause}")]
    private partial void LogFailed(string? cause);

    private sealed class ExporterEvents : EventListener
    {
        protected override void OnEventSourceCreated(EventSource eventSource)
        {
            if (eventSource.Name == "OpenTelemetry-Exporter-OpenTelemetryProtocol")
            {
                EnableEvents(eventSource, EventLevel.Warning);
            }
        }
    }
}
