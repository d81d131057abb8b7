using Microsoft.Extensions.Time.Testing;

namespace GosRpc.Client.Tests.Support;

internal static class Waiting
{
    /// <summary>Turns a hang into a failure.</summary>
    public static Task<T> Soon<T>(this Task<T> task) => task.WaitAsync(ChildProcess.Patience);

    public static Task Soon(this Task task) => task.WaitAsync(ChildProcess.Patience);

    public static async Task<T> NextAsync<T>(this IAsyncEnumerator<T> items)
    {
        Assert.True(await items.MoveNextAsync().AsTask().Soon());
        return items.Current;
    }

    /// <summary>For what raises no event.</summary>
    public static async Task UntilAsync(Func<bool> condition)
    {
        using var patience = new CancellationTokenSource(ChildProcess.Patience);
        while (!condition())
        {
            await Task.Delay(20, patience.Token);
        }
    }

    /// <summary>Moves the clock in small steps, so that backoffs pass, until the task ends.</summary>
    public static async Task<T> RunUntilAsync<T>(this FakeTimeProvider time, Task<T> task)
    {
        await UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromMilliseconds(20));
            return task.IsCompleted;
        });
        return await task;
    }

    public static async Task<GosException> FailsAsync(this Task call, StatusCode code)
    {
        var error = await Assert.ThrowsAsync<GosException>(() => call.Soon());
        Assert.True(code == error.Code, $"Expected {code}, but got {error.Code}: {error.Message}");
        return error;
    }
}
