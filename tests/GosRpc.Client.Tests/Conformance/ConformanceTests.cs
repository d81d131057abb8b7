namespace GosRpc.Client.Tests.Conformance;

public sealed class ConformanceTests(ConformanceTests.Server server) : IClassFixture<ConformanceTests.Server>
{
    public static TheoryData<string, string> Cases() =>
        [.. Case.All.SelectMany(@case => @case.Kinds.Select(kind => (@case.Title, kind)))];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task The_SDK_passes(string title, string kind)
    {
        using var run = new CaseRun(Case.All.Single(@case => @case.Title == title), server.Running);

        await run.RunAsync(shared: kind == "shared").Soon();

        Assert.Equal(0, server.Running.Proxy.QueuedFaults);
    }

    public sealed class Server : IAsyncLifetime
    {
        internal ReplaceableServer Running { get; private set; } = null!;

        public async ValueTask InitializeAsync() => Running = await ReplaceableServer.StartAsync();

        public ValueTask DisposeAsync() => Running.DisposeAsync();
    }
}
