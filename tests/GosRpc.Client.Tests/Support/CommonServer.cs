[assembly: AssemblyFixture(typeof(CommonServer))]

// Several tests spend their time waiting, so more can run at once than there are cores.
[assembly: Xunit.v3.Parallelization(MaxThreads = 4)]

namespace GosRpc.Client.Tests.Support;

/// <summary>One real server for all tests that do it no harm.</summary>
public sealed class CommonServer : IAsyncLifetime
{
    private ServerProcess _server = null!;

    public string Address => _server.Address;

    public GosClient Client { get; private set; } = null!;

    /// <summary>Creates a shared scheduler under an unused name.</summary>
    public async Task<string> CreateAsync(Machine[]? machines = null) =>
        (await Client.CreateAsync($"test-{Guid.NewGuid():N}", machines ?? Pools.Tiers)).Name;

    public async ValueTask InitializeAsync()
    {
        _server = await ServerProcess.StartAsync();
        Client = new GosClient(Address, new() { FirstResponseTimeout = ChildProcess.Patience });

        // On a busy machine a server's first calls are slow, and most tests' clients have the default patience.
        await using var shared = await Client.OpenSharedAsync(await CreateAsync());
        await using var @private = await Client.OpenAsync(Pools.Pair);
    }

    public async ValueTask DisposeAsync()
    {
        Client.Dispose();
        await _server.DisposeAsync();
    }
}
