using System.Net;
using GosRpc.Cli.Serving;
using GosRpc.Server.Calls;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace GosRpc.Server.Tests.Support;

/// <summary>The host of <c>gos serve</c> inside the test's process, on a real socket and a real store.</summary>
internal sealed class TestServer(WebApplication app, TempDirectory data) : IAsyncDisposable
{
    public WebApplication App => app;

    public string Address => app.Urls.Single();

    public StockClient Client { get; } = new(app.Urls.Single());

    public int OpenStreams => app.Services.GetRequiredService<OpenStreams>().Count;

    public static async Task<TestServer> StartAsync(
        Action<GosSchedulerOptions>? configure = null, Action<WebApplicationBuilder>? adjust = null)
    {
        var data = new TempDirectory();
        var builder = ServerHost.CreateBuilder(options =>
        {
            options.DataDirectory = data.Path;
            configure?.Invoke(options);
        });
        builder.WebHost.ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        adjust?.Invoke(builder);
        var app = builder.Build();
        app.MapGosScheduler();
        await app.StartAsync();
        return new TestServer(app, data);
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await app.StopAsync();
        await app.DisposeAsync();
        data.Dispose();
    }
}
