using System.Diagnostics.CodeAnalysis;

namespace GosRpc.Storage.Watching;

/// <summary>
/// News of one scheduler. It carries no data: a watcher reads the store, so a slow one costs nothing.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source with no timer holds nothing to release.")]
internal sealed class SchedulerSignal
{
    private readonly Lock _lock = new();
    private readonly CancellationTokenSource _deleted = new();
    private TaskCompletionSource _nextChange = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private (long After, Task<List<PlacedJob>> Jobs)? _readUnderWay;

    public CancellationToken Deleted => _deleted.Token;

    /// <summary>Take this before reading, so that no change falls between the read and the wait.</summary>
    public Task NextChange => Volatile.Read(ref _nextChange).Task;

    public void Pulse()
    {
        lock (_lock)
        {
            _readUnderWay = null;
            Interlocked.Exchange(ref _nextChange, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }
    }

    // The callbacks run elsewhere, since the caller may be the store's writer.
    public void MarkDeleted() => _ = _deleted.CancelAsync();

    /// <summary>A change wakes all watchers at the same sequence. This lets one query serve them.</summary>
    public Task<List<PlacedJob>> ShareRead(long after, Func<Task<List<PlacedJob>>> read)
    {
        lock (_lock)
        {
            if (_readUnderWay is not { Jobs.IsCompleted: false } underWay || underWay.After != after)
            {
                _readUnderWay = underWay = (after, Task.Run(read));
            }

            return underWay.Jobs;
        }
    }
}
