namespace GosRpc.Client.Tests.Support;

/// <summary>A server that keeps its address and its data when it is killed and replaced.</summary>
internal sealed class ReplaceableServer : IAsyncDisposable
{
    private readonly TempDirectory _data;
    private ServerProcess _server;

    private ReplaceableServer(TempDirectory data, ServerProcess server) =>
        (_data, _server, Proxy) = (data, server, new TcpProxy(server.Address));

    public TcpProxy Proxy { get; }

    public string Address => Proxy.Address;

    public static async Task<ReplaceableServer> StartAsync()
    {
        var data = new TempDirectory();
        return new ReplaceableServer(data, await ServerProcess.StartAsync("--data", data.Path));
    }

    public Task KillAndReplaceAsync() => ReplaceAsync(Signal.Kill);

    public async Task ReplaceAsync(Signal signal)
    {
        _server.Process.Send(signal);
        await _server.Process.WaitAsync();
        await _server.DisposeAsync();
        _server = await ServerProcess.StartAsync("--data", _data.Path);
        Proxy.Target = _server.Address;
    }

    public async ValueTask DisposeAsync()
    {
        await Proxy.DisposeAsync();
        await _server.DisposeAsync();
        _data.Dispose();
    }
}
