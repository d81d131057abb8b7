namespace GosRpc.Client.Tests.Support;

/// <summary>A test whose client reaches the common server through a <see cref="Support.Relay"/> of its own.</summary>
public abstract class RelayTest(CommonServer server) : IAsyncLifetime
{
    private GosClient? _client;

    private protected Relay Relay { get; private set; } = null!;

    private protected GosClient Client => _client!;

    public async ValueTask InitializeAsync() => Relay = await Relay.StartAsync(server.Address);

    public async ValueTask DisposeAsync()
    {
        _client?.Dispose();
        await Relay.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    protected async Task<GosScheduler> OpenAsync(GosClientOptions? options = null, bool shared = false)
    {
        options ??= new();
        options.FirstResponseTimeout = ChildProcess.Patience;
        _client = new GosClient(Relay.Address, options);
        return await (shared ? _client.OpenSharedAsync(await server.CreateAsync()) : _client.OpenAsync(Pools.Tiers));
    }
}
