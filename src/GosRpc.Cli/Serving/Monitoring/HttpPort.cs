using GosRpc.Cli.Serving.Listening;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;

namespace GosRpc.Cli.Serving.Monitoring;

/// <summary>
/// The port of <c>--http</c>. Its connections are marked and take a pipeline of their own, so nothing that a request
/// says can lead from one port to what the other serves.
/// </summary>
internal sealed class HttpPort
{
    private readonly Listener _listener;

    public HttpPort(IWebHostBuilder host, ListenAddress address) => _listener = new Listener(host, address, listener =>
    {
        listener.Protocols = HttpProtocols.Http1;
        listener.Use(next => (ConnectionContext connection) =>
        {
            connection.Features.Set(this);
            return next(connection);
        });
    });

    public string Url => _listener.Url("http");

    public static void Map(IApplicationBuilder app) =>
        app.MapWhen(http => http.Features.Get<HttpPort>() is not null, Serve);

    private static void Serve(IApplicationBuilder port)
    {
        var gauges = port.ApplicationServices.GetRequiredService<SchedulerGauges>();
        port.UseHealthChecks("/healthz", new HealthCheckOptions { Predicate = _ => false });
        port.UseHealthChecks("/readyz");
        port.MapWhen(http => http.Request.Path == "/metrics", metrics => metrics
            .Use(async (http, next) =>
            {
                // Collecting takes a while, so it must leave the thread that serves sockets.
                await gauges.RefreshAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
                await next(http);
            })
            .UseOpenTelemetryPrometheusScrapingEndpoint(_ => true));
        port.Run(http =>
        {
            http.Response.StatusCode = StatusCodes.Status404NotFound;
            return http.Response.WriteAsync("This port serves /healthz, /readyz and /metrics.\n");
        });
    }
}
