using System.Data.Common;
using System.Diagnostics;
using GosRpc.Storage.Watching;
using GosRpc.Storage.Writing;

namespace GosRpc.Storage;

/// <summary>Hears how commits go, for logs and metrics.</summary>
internal interface ICommitObserver
{
    void Committed(TimeSpan elapsed);

    void Failed(StoreException failure);
}

/// <summary>What a <see cref="Store"/> needs of SQLite or PostgreSQL.</summary>
internal abstract class Database(ICommitObserver observer) : IAsyncDisposable
{
    private volatile bool _isFailing;

    public ChangeSignals Signals { get; } = new();

    /// <summary>Whether the last attempt to write failed.</summary>
    public bool IsFailing
    {
        get => _isFailing;
        set => _isFailing = value;
    }

    /// <summary>Runs queries that see committed rows only, and never hold up a write.</summary>
    public abstract Task<T> ReadAsync<T>(Func<DbConnection, Task<T>> read);

    /// <summary>Runs statements in a transaction, one such at a time across all servers.</summary>
    public abstract Task<T> WriteAsync<T>(Func<DbConnection, Task<T>> write);

    /// <summary>Queues a command. A scheduler's commands commit in order, as many together as are waiting.</summary>
    public abstract void Enqueue(Command command);

    /// <summary>Tells the other servers, inside the deleting transaction.</summary>
    public virtual Task AnnounceDeletionAsync(DbConnection connection, string uid) => Task.CompletedTask;

    /// <summary>Finishes what is queued.</summary>
    public abstract ValueTask DisposeAsync();

    protected void OnCommitted(IEnumerable<Batch> batches, bool hasWritten, long startTimestamp)
    {
        if (hasWritten)
        {
            IsFailing = false;
            observer.Committed(Stopwatch.GetElapsedTime(startTimestamp));
        }

        foreach (var batch in batches)
        {
            batch.Complete();
            if (batch.HasPlacedJobs)
            {
                Signals.Changed(batch.Target.Uid);
            }
        }
    }

    protected void OnFailed(IEnumerable<Batch> batches, Exception cause)
    {
        var failure = StoreException.From(cause);
        if (failure.Fault != StoreFault.Deleted)
        {
            IsFailing |= failure.Fault == StoreFault.Unavailable;
            observer.Failed(failure);
        }

        foreach (var batch in batches)
        {
            batch.Fail(failure);
        }
    }
}
