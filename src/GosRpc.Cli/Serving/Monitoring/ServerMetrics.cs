using System.Diagnostics.Metrics;
using GosRpc.Server.Telemetry;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace GosRpc.Cli.Serving.Monitoring;

/// <summary>Chooses the instruments to collect, and where they go.</summary>
internal static class ServerMetrics
{
    private const string RuntimeMeter = "System.Runtime";

    private static readonly string[] RuntimeInstruments =
        ["dotnet.process.cpu.time", "dotnet.process.memory.working_set"];

    public static void AddServerMetrics(this WebApplicationBuilder builder, OtlpSettings otlp, bool isScraped)
    {
        builder.Configuration.AddInMemoryCollection(otlp.Variables);
        builder.Services.AddSingleton<SchedulerGauges>();
        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource
                .AddService("gos", serviceVersion: typeof(ServerMetrics).Assembly.GetName().Version?.ToString(3))
                .AddEnvironmentVariableDetector())
            .WithMetrics(metrics =>
            {
                metrics.AddInstruments();
                if (isScraped)
                {
                    metrics.AddPrometheusExporter(prometheus =>
                        (prometheus.ScrapeResponseCacheDurationMilliseconds, prometheus.ScopeInfoEnabled) = (0, false));
                }

                if (otlp.IsOn)
                {
                    metrics.AddOtlpExporter(exporter =>
                    {
                        if (otlp.MetricsEndpoint is { } endpoint)
                        {
                            exporter.Endpoint = endpoint;
                        }
                    });
                }
            });
        if (otlp.IsOn)
        {
            builder.Services.AddSingleton(otlp).AddHostedService<OtlpExport>();
        }
    }

    public static MeterProviderBuilder AddInstruments(this MeterProviderBuilder metrics) =>
        metrics.AddMeter(SchedulerMetrics.MeterName, SchedulerGauges.MeterName, RuntimeMeter).AddView(ViewOf);

    private static MetricStreamConfiguration? ViewOf(Instrument instrument) => instrument.Meter.Name switch
    {
        SchedulerGauges.MeterName => new MetricStreamConfiguration { CardinalityLimit = SchedulerGauges.MaxNamesEver },
        RuntimeMeter when !RuntimeInstruments.Contains(instrument.Name) => MetricStreamConfiguration.Drop,
        _ => null,
    };
}
