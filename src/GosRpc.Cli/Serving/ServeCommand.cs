using System.CommandLine;
using System.Net;
using GosRpc.Server;
using GosRpc.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace GosRpc.Cli.Serving;

internal sealed class ServeCommand : Command
{
    private readonly Option<string> _listen = new("--listen") { DefaultValueFactory = _ => "127.0.0.1:7411" };
    private readonly Option<string> _data = new("--data");
    private readonly Option<string> _database = new("--database");

    public ServeCommand()
        : base("serve", "Run a server.")
    {
        Options.Add(_listen);
        Options.Add(_data);
        Options.Add(_database);
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult parsed)
    {
        var listen = parsed.GetRequiredValue(_listen);
        var builder = ServerHost.CreateBuilder(options =>
        {
            options.Database = parsed.GetValue(_database);
            options.DataDirectory = options.Database is not null ? null : parsed.GetValue(_data)
                ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData), "gosrpc");
        });
        var socket = listen.StartsWith("unix:", StringComparison.Ordinal) ? Path.GetFullPath(listen[5..]) : null;
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            if (socket is not null)
            {
                kestrel.ListenUnixSocket(socket);
            }
            else
            {
                kestrel.Listen(IPEndPoint.Parse(listen));
            }
        });
        builder.Logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .SetMinimumLevel(LogLevel.Warning);
        builder.Services.AddGrpcReflection().AddGrpcHealthChecks();

        await using var app = builder.Build();
        app.MapGosScheduler();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        try
        {
            await app.StartAsync();
        }
        catch (Exception error) when (error is StoreException or IOException)
        {
            throw new CommandException(error.Message);
        }

        Console.WriteLine($"Listening on {(socket is null ? app.Urls.Single() : $"unix:{socket}")}");
        await app.WaitForShutdownAsync();
    }
}
