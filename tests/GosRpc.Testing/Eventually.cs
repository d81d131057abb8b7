namespace GosRpc.Testing;

public static class Eventually
{
    /// <summary>For a state that announces itself by no event, such as another process's.</summary>
    public static async Task TrueAsync(Func<Task<bool>> condition)
    {
        using var patience = new CancellationTokenSource(ChildProcess.Patience);
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(25));
        while (!await condition())
        {
            await ticks.WaitForNextTickAsync(patience.Token);
        }
    }

    public static Task TrueAsync(Func<bool> condition) => TrueAsync(() => Task.FromResult(condition()));
}
