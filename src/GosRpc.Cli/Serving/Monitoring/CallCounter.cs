using System.Diagnostics.Metrics;
using System.Text.Json;
using GosRpc.Server.Telemetry;
using GosRpc.V1;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace GosRpc.Cli.Serving.Monitoring;

/// <summary>Counts the service's calls by how they ended, including those refused before they reached it.</summary>
internal sealed class CallCounter(RequestDelegate next, SchedulerMetrics metrics)
{
    private static readonly Dictionary<string, string> CodeNames = Enum.GetValues<StatusCode>().ToDictionary(
        code => $"{(int)code}", code => JsonNamingPolicy.SnakeCaseUpper.ConvertName(code.ToString()));

    private readonly Counter<long> _ended = metrics.Meter.CreateCounter<long>(
        "gos.calls.ended", "{call}", "Calls that have ended, by method and status code.");

    public async Task InvokeAsync(HttpContext http)
    {
        await next(http);
        if (http.GetEndpoint()?.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method is { } method
            && method.ServiceName == SchedulerService.Descriptor.FullName)
        {
            string? status = http.Response.Headers.GrpcStatus;
            status ??= http.Features.Get<IHttpResponseTrailersFeature>()?.Trailers.GrpcStatus;
            var code = http.RequestAborted.IsCancellationRequested || status is null ? "CANCELLED" : CodeNames[status];
            _ended.Add(1, new("method", method.Name), new("code", code));
        }
    }
}
