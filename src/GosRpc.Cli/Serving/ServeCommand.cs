using System.CommandLine;
using GosRpc.Cli.Serving.Access;
using GosRpc.Cli.Serving.Listening;
using GosRpc.Cli.Serving.Monitoring;
using GosRpc.Server;
using GosRpc.Server.Access;
using GosRpc.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GosRpc.Cli.Serving;

internal sealed class ServeCommand : Command
{
    public ServeCommand()
        : base("serve", "Run a server.")
    {
        var flags = new ServeFlags();
        foreach (var flag in flags.All)
        {
            Options.Add(flag.Option);
        }

        this.SetDiscreetAction(parsed => RunAsync(flags.Read(parsed, Environment.GetEnvironmentVariable)));
    }

    private static async Task RunAsync(ServeSettings settings)
    {
        var tls = settings.Tls is null ? null : new ServerTls(settings.Tls);
        var builder = ServerHost.CreateBuilder(settings.ConfigureService);
        builder.Logging.AddServerLog(settings.LogsJson, settings.LogLevel);
        builder.Services.Configure<SocketTransportOptions>(sockets => sockets.CreateBoundListenSocket = Listener.Bind);
        builder.Services.AddSingleton<RefusalLog>().AddGrpcReflection().AddGrpcHealthChecks();
        var grpc = new Listener(builder.WebHost, settings.Listen, listener => tls?.Secure(listener));
        if (settings.TokenFile is not null)
        {
            builder.Services.AddTokenAccess(settings.TokenFile);
        }

        await using var app = builder.Build();
        app.UseRouting();
        if (settings.TokenFile is not null)
        {
            app.UseAuthentication().UseAuthorization();
        }

        app.MapGosScheduler();
        app.MapGrpcHealthChecksService().AllowAnonymous();
        app.MapGrpcReflectionService().WithMetadata(new RequiredRole(Role.Read));
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is StoreException or IOException)
        {
            throw new CommandException(error.Message);
        }

        Console.WriteLine($"Listening on {grpc.Url(tls is null ? "http" : "https")}");
        await app.WaitForShutdownAsync();
    }
}
