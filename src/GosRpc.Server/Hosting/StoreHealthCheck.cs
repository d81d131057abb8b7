using GosRpc.Storage;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace GosRpc.Server.Hosting;

/// <summary>Healthy while the app is not stopping and its store, if it has one, works.</summary>
internal sealed class StoreHealthCheck(StoreHost host, IHostApplicationLifetime lifetime) : IHealthCheck
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        if (lifetime.ApplicationStopping.IsCancellationRequested)
        {
            return HealthCheckResult.Unhealthy("the server is shutting down");
        }

        try
        {
            await (host.Store?.CheckAsync().WaitAsync(Patience, cancellationToken) ?? Task.CompletedTask);
            return HealthCheckResult.Healthy();
        }
        catch (Exception error) when (error is StoreException or TimeoutException)
        {
            return HealthCheckResult.Unhealthy(error is StoreException ? error.Message : "the store does not answer");
        }
    }
}
