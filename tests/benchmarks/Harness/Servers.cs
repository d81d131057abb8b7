using System.Diagnostics;
using GosRpc.Testing;

namespace GosRpc.Benchmarks;

/// <summary>The servers of one section, each in a process of its own.</summary>
internal sealed class Servers : IAsyncDisposable
{
    private readonly Stack<IAsyncDisposable> _started = [];

    public TempDirectory Directory { get; } = new();

    public static long ResidentBytes(ServerProcess server)
    {
        using var process = Process.GetProcessById(server.Process.Id);
        return process.WorkingSet64;
    }

    public static TimeSpan ProcessorTime(ServerProcess server)
    {
        using var process = Process.GetProcessById(server.Process.Id);
        return process.TotalProcessorTime;
    }

    /// <summary>With its metrics on, as in production.</summary>
    public async Task<ServerProcess> GosAsync(params string[] flags) =>
        Keep(await ServerProcess.StartAsync(["--http", "127.0.0.1:0", .. flags]));

    public async Task<(string Grpc, string Tcp)> EchoAsync()
    {
        var echo = Keep(new ChildProcess(Repository.Program("tests/benchmarks/EchoServer", "EchoServer"), []));
        return (await echo.ReadLineAsync(), await echo.ReadLineAsync());
    }

    public async Task<string> RedisAsync(bool durable)
    {
        var port = $"{Loopback.FreePort()}";
        var redis = Keep(new ChildProcess(
            "redis-server",
            ["--bind", "127.0.0.1", "--port", port, "--dir", Directory.Path, "--save", "", "--appendfsync", "always",
             "--appendonly", durable ? "yes" : "no", "--auto-aof-rewrite-percentage", "0"]));
        while (!(await redis.ReadLineAsync()).Contains("Ready to accept"))
        {
        }

        return $"127.0.0.1:{port}";
    }

    public async Task<string> PostgresAsync() => await Keep(await PostgresServer.StartAsync()).CreateDatabaseAsync();

    public async ValueTask DisposeAsync()
    {
        while (_started.TryPop(out var server))
        {
            await server.DisposeAsync();
        }

        Directory.Dispose();
    }

    private T Keep<T>(T server)
        where T : IAsyncDisposable
    {
        _started.Push(server);
        return server;
    }
}
