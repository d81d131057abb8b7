using System.Net;
using GosRpc.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GosRpc.Cli.Serving;

/// <summary>A server of private schedulers inside this process, on a free loopback port.</summary>
internal sealed class LocalServer(WebApplication app) : IAsyncDisposable
{
    public string Address => app.Urls.Single();

    public static async Task<LocalServer> StartAsync()
    {
        var builder = ServerHost.CreateBuilder(_ => { });
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        builder.Services.AddSingleton<IHostLifetime, LeaveSignalsAlone>();
        var app = builder.Build();
        app.MapGosScheduler();
        await app.StartAsync();
        return new LocalServer(app);
    }

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.DisposeAsync();
    }

    /// <summary>Ctrl-C is the command's to handle, not its server's.</summary>
    private sealed class LeaveSignalsAlone : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
